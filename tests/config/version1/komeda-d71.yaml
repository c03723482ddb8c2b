# The hardware of a vckms device, for 'vckmsctl create NAME --from FILE'.
# An object has only what is listed. With 'like', it first takes all the keys of another.
# 'rules' are what the atomic check refuses, and how colour departs from the usual.
version: 1

crtcs:
  crtc0:
    ctm: true
    gamma_lut: 4096
    legacy_gamma: 256
    rules:
      unique_zpos: true
      scalers: 2
      borrowed_below: true
      scaler_max_source: 2048x0
      scaler_max_output: 2048x0
      max_split_width: 4032
      split_overlap: 8
  crtc1:
    like: crtc0

planes:
  primary0:
    type: primary
    possible_crtcs: [crtc0, crtc1]
    owner: crtc0
    zpos_property: mutable
    formats: [ARGB2101010, ABGR2101010, RGBA1010102, BGRA1010102, ARGB8888, ABGR8888, RGBA8888,
      BGRA8888, XRGB8888, XBGR8888, RGBX8888, BGRX8888, RGB888, BGR888, RGBA5551, ABGR1555, RGB565,
      BGR565, YUYV, UYVY, NV12, YUV420, P010]
    rotations: [rotate-0, rotate-180, reflect-x, reflect-y]
    alpha: true
    blend_modes: [premultiplied, coverage, pixel_none]
    encodings: [bt601, bt709, bt2020]
    max_downscale: 6
    max_upscale: 64
    rules:
      partner: overlay1
      whole_chroma: [rows, packed_columns, planar_columns]
  overlay0:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0, crtc1]
    formats: [ARGB2101010, ABGR2101010, RGBA1010102, BGRA1010102, ARGB8888, ABGR8888, RGBA8888,
      BGRA8888, XRGB8888, XBGR8888, RGBX8888, BGRX8888, RGB888, BGR888, RGBA5551, ABGR1555, RGB565,
      BGR565, R8]
    rules:
      partner: overlay2
  overlay1:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0, crtc1]
    rules:
      partner: default
  overlay2:
    like: overlay0
    type: overlay
    possible_crtcs: [crtc0, crtc1]
    rules:
      partner: default
  primary1:
    like: primary0
    type: primary
    possible_crtcs: [crtc0, crtc1]
    owner: crtc1
    rules:
      partner: overlay4
  overlay3:
    like: overlay0
    type: overlay
    possible_crtcs: [crtc0, crtc1]
    owner: crtc1
    rules:
      partner: overlay5
  overlay4:
    like: overlay1
    type: overlay
    possible_crtcs: [crtc0, crtc1]
    owner: crtc1
  overlay5:
    like: overlay2
    type: overlay
    possible_crtcs: [crtc0, crtc1]
    owner: crtc1

encoders:
  encoder0:
    possible_crtcs: [crtc0]
  encoder1:
    possible_crtcs: [crtc1]
  encoder2:
    possible_crtcs: [crtc0]
  encoder3:
    possible_crtcs: [crtc1]

connectors:
  monitor0:
    possible_encoders: [encoder0]
    edid: sdr
  monitor1:
    possible_encoders: [encoder1]
    edid: sdr
  writeback0:
    type: Writeback
    possible_encoders: [encoder2]
    formats: [ARGB2101010, ABGR2101010, RGBA1010102, BGRA1010102, ARGB8888, ABGR8888, RGBA8888,
      BGRA8888, XRGB8888, XBGR8888, RGBX8888, BGRX8888, NV12]
    max_downscale: 6
    max_upscale: 64
    scaling: by_default
    rules:
      attaches_live: true
  writeback1:
    type: Writeback
    possible_encoders: [encoder3]
    formats: [ARGB2101010, ABGR2101010, RGBA1010102, BGRA1010102, ARGB8888, ABGR8888, RGBA8888,
      BGRA8888, XRGB8888, XBGR8888, RGBX8888, BGRX8888, NV12]
    max_downscale: 6
    max_upscale: 64
    scaling: by_default
    rules:
      attaches_live: true
