# The hardware of a vckms device, for 'vckmsctl create NAME --from FILE'.
# An object has only what is listed. With 'like', it first takes all the keys of another.
# 'rules' are what the atomic check refuses, and how colour departs from the usual.
version: 1
cursor_size: 512x512

crtcs:
  crtc0:
    gamma_lut: 256
    legacy_gamma: 256
    background: true

planes:
  primary0:
    type: primary
    possible_crtcs: [crtc0]
    formats: [ARGB8888, ABGR8888, BGRA8888, RGBA8888, XRGB8888, XBGR8888, RGB888, BGR888,
      XRGB16161616, XBGR16161616, ARGB16161616, ABGR16161616, RGB565, BGR565, NV12, NV16, NV24,
      NV21, NV61, NV42, YUV420, YUV422, YUV444, YVU420, YVU422, YVU444, P010, P012, P016, R1, R2,
      R4, R8]
    rotations: [rotate-0, rotate-90, rotate-180, rotate-270, reflect-x, reflect-y]
    encodings: [bt601, bt709, bt2020]
    initial_range: full
    pipelines:
      - curve:srgb+srgb_inv matrix matrix curve:srgb+srgb_inv
  overlay0:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  overlay1:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  overlay2:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  overlay3:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  overlay4:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  overlay5:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  overlay6:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  overlay7:
    like: primary0
    type: overlay
    possible_crtcs: [crtc0]
  cursor0:
    like: primary0
    type: cursor
    possible_crtcs: [crtc0]

encoders:
  encoder0:
    possible_crtcs: [crtc0]
  encoder1:
    possible_crtcs: [crtc0]

connectors:
  monitor0:
    possible_encoders: [encoder0]
  writeback0:
    type: Writeback
    possible_encoders: [encoder1]
    formats: [ARGB8888, XRGB8888, ABGR8888, XRGB16161616, ARGB16161616, RGB565]
