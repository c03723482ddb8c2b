# A sample of version 1. Every later release must read it as the tests say; do not edit it.
version: 1
cursor_size: 128x64
min_framebuffer: 0x0
max_framebuffer: 4096x2160
rules: {pitch_alignment: 64}

crtcs:
  left: {gamma_lut: 1024, legacy_gamma: 512, ctm: true}
  right:
    like: left
    ctm: default
  unwired: {spare: true}

planes:
  second:
    type: primary
    possible_crtcs: &both [left, right]
    owner: right
    formats: [XRGB8888, RGB565]
    blend_modes: none
  first:
    type: primary
    possible_crtcs: *both
    owner: left
    formats: [XRGB8888, ARGB8888, NV12]
    rotations: [rotate-0, rotate-180]
    encodings: [bt709, bt2020]
    initial_encoding: bt709
    max_downscale: 2.5
    pipelines:
      - curve:srgb+pq125 matrix! lut3d:17
    rules:
      min_source: 4x4
      max_factor: 3.9921875
  third: {type: primary, possible_crtcs: [unwired]}
  pointer: {type: cursor, possible_crtcs: *both, owner: left, zpos: 200}
  all: {zpos_property: mutable, zpos_range: 0-255}

encoders:
  tmds: {type: TMDS, possible_crtcs: *both, possible_clones: [tmds, memory]}
  memory: {possible_crtcs: *both}
  mst: {type: DPMST, possible_crtcs: [right], possible_clones: none}

connectors:
  monitor0:
    type: HDMI-A
    possible_encoders: [tmds]
    max_bpc: 8-12
    initial_bpc: 10
    edid: sdr
    physical_size: 350x190
    modes:
      - 25175 640 656 752 800 480 490 492 525 nhsync nvsync preferred driver
      - 13500 640 656 752 800 400 402 404 450 interlace driver
  capture:
    type: Writeback
    possible_encoders: [memory]
    formats: [XRGB8888]
  monitor1:
    type: DP
    possible_encoders: [mst]
    colorspaces: [BT2020_RGB]
    status: disconnected
