# The hardware of a vckms device, for 'vckmsctl create NAME --from FILE'.
# An object has only what is listed. With 'like', it first takes all the keys of another.
# 'rules' are what the atomic check refuses, and how colour departs from the usual.
version: 1
cursor_size: 256x256
sync_objects: true

crtcs:
  crtc0:
    degamma_lut: 4096
    ctm: true
    gamma_lut: 4096
    legacy_gamma: 256
    rules:
      needs_primary: true
      exact_lut_sizes: true
      degamma_excludes_pipelines: true

planes:
  primary0:
    type: primary
    possible_crtcs: [crtc0]
    zpos_property: immutable
    zpos: 2
    formats: [XRGB8888, ARGB8888, RGBA8888, XRGB2101010, XBGR2101010, ARGB2101010, ABGR2101010,
      XRGB16161616, XBGR16161616, ARGB16161616, ABGR16161616, XBGR8888, ABGR8888, RGB565, NV12,
      P010, XRGB16161616F, ARGB16161616F, XBGR16161616F, ABGR16161616F]
    rotations: [rotate-0, rotate-90, rotate-180, rotate-270]
    blend_modes: [premultiplied, coverage, pixel_none]
    encodings: [bt601, bt709, bt2020]
    initial_encoding: bt709
    max_downscale: 5.98802
    max_upscale: 16
    async_flips: true
    async_formats: true
    pipelines:
      - curve:srgb+pq125+bt2020_inv_oetf+gamma22 multiplier matrix curve:srgb_inv+pq125_inv+bt2020_oetf+gamma22_inv lut1d:4096 lut3d:17 curve:srgb+pq125+bt2020_inv_oetf+gamma22 lut1d:4096
    rules:
      min_visible: 1x1
      unusable_rotations: [rotate-90, rotate-270]
      async_keeps: [format, colorops]
  overlay0:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
    zpos_property: mutable
    zpos: 3
    zpos_range: 0-254
    alpha: true
  overlay1:
    like: overlay0
    type: overlay
    possible_crtcs: [crtc0]
    zpos: 4
  cursor0:
    type: cursor
    possible_crtcs: [crtc0]
    zpos_property: immutable
    zpos: 255
    formats: [ARGB8888]
    async_formats: true
    rules:
      cursor_widths: [64, 128, 256]
      cursor_uncropped: true

encoders:
  encoder0:
    possible_crtcs: [crtc0]
  encoder1:
    possible_crtcs: [crtc0]

connectors:
  monitor0:
    possible_encoders: [encoder0]
    colorspaces: [BT709_YCC, opRGB, BT2020_RGB, BT2020_YCC]
    hdr_metadata: true
    max_bpc: 8-16
    vrr: true
    edid: hdr
    rules:
      signal_needs_modeset: true
  writeback0:
    type: Writeback
    possible_encoders: [encoder1]
    formats: [XRGB2101010]
