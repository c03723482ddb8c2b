# The hardware of a vckms device, for 'vckmsctl create NAME --from FILE'.
# An object has only what is listed. With 'like', it first takes all the keys of another.
# 'rules' are what the atomic check refuses, and how colour departs from the usual.
version: 1
cursor_size: 256x256
sync_objects: true

crtcs:
  crtc0:
    degamma_lut: 129
    ctm: true
    gamma_lut: 1024
    legacy_gamma: 256
    background: true
    rules:
      exact_lut_sizes: true
      opaque_background: true
      luma_planes: 2
      first_async_waits: true
      async_planes_only: true
      scalers: 2
      scaler_max_source: 4096x0

planes:
  primary0:
    type: primary
    possible_crtcs: [crtc0]
    zpos_property: immutable
    formats: [RGB565, XRGB8888, XBGR8888, ARGB8888, ABGR8888, XRGB2101010, XBGR2101010, ARGB2101010,
      ABGR2101010, YUYV, YVYU, UYVY, VYUY, Y210, Y212, Y216, XYUV8888, XVYU2101010, XRGB16161616F,
      XBGR16161616F, ARGB16161616F, ABGR16161616F, NV12, P010, P012, P016, XVYU12_16161616,
      XVYU16161616]
    rotations: [rotate-0, rotate-180, reflect-x]
    alpha: true
    blend_modes: [premultiplied, coverage, pixel_none]
    encodings: [bt601, bt709, bt2020]
    initial_encoding: bt709
    max_downscale: 3
    max_upscale: 64
    scaling_filter: true
    async_flips: true
    async_formats: true
    pipelines:
      - lut1d:128 matrix lut3d:17 lut1d:32
    rules:
      clips: true
      min_alpha: 256
      whole_chroma: [rows, packed_columns]
      async_keeps: [format, pitch]
      async_not_planar: true
  overlay0:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
    async_flips: default
    pipelines:
      - lut1d:128 matrix lut1d:32
    rules:
      async_keeps: default
      async_not_planar: default
  overlay1:
    like: overlay0
    type: overlay
    possible_crtcs: [crtc0]
  overlay2:
    like: overlay0
    type: overlay
    possible_crtcs: [crtc0]
    formats: [RGB565, XRGB8888, XBGR8888, ARGB8888, ABGR8888, XRGB2101010, XBGR2101010, ARGB2101010,
      ABGR2101010, YUYV, YVYU, UYVY, VYUY, Y210, Y212, Y216, XYUV8888, XVYU2101010]
    pipelines: default
    rules:
      holds_luma: true
  overlay3:
    like: overlay2
    type: overlay
    possible_crtcs: [crtc0]
  cursor0:
    type: cursor
    possible_crtcs: [crtc0]
    zpos_property: immutable
    formats: [ARGB8888]
    rotations: [rotate-0, rotate-180]
    async_formats: true
    rules:
      cursor_widths: [64, 128, 256]
      cursor_square: true
      cursor_alignment: 4096

encoders:
  encoder0:
    possible_crtcs: [crtc0]

connectors:
  monitor0:
    possible_encoders: [encoder0]
    colorspaces: [BT709_YCC, opRGB, BT2020_RGB, BT2020_YCC, DCI-P3_RGB_D65]
    hdr_metadata: true
    max_bpc: 8-12
    vrr: true
    edid: hdr
    rules:
      signal_needs_modeset: true
