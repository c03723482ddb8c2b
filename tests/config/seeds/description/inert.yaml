version: 2
cursor_hotspot: true
crtcs:
  crtc:
    gamma_lut: 256
    legacy_gamma: 256
    inert_properties:
      VENDOR_LUT: {type: blob}
      VENDOR_LUT_SIZE: {type: range, max: 0xffffffff, value: 33, flags: [immutable]}
planes:
  primary:
    type: primary
    possible_crtcs: [crtc]
    formats: [XRGB8888]
    zpos_property: immutable
    zpos_range: 0-3
    inert_properties:
      VENDOR_TF: {type: enum, values: {Default: 0, PQ EOTF: 3, "4:3": -1}, flags: [atomic]}
      VENDOR_GAIN: {type: range, max: 18446744073709551615, value: 4294967296}
      VENDOR_LUT: {type: blob}
      zpos: {type: blob}
      COLOR_ENCODING: {type: blob}
  overlay:
    possible_crtcs: [crtc]
    formats: [ARGB8888, NV12]
    zpos_property: mutable
    alpha: true
    max_alpha: 255
    blend_modes: [coverage]
    encodings: [bt601]
    color_ranges: [limited]
  cursor: {type: cursor, possible_crtcs: [crtc], formats: [ARGB8888], zpos_property: immutable}
encoders:
  tmds: {possible_crtcs: [crtc]}
  mst: {possible_crtcs: [crtc]}
connectors:
  monitor0:
    possible_encoders: [tmds]
    inert_properties:
      name: {type: signed_range, min: -50, max: 50, value: -7}
      sides: {type: bitmask, values: {left: 0, right: 63}}
  dock: {type: DP, possible_encoders: [tmds]}
  port:
    type: DP
    dock: dock
    possible_encoders: [mst]
    inert_properties:
      VENDOR_KEY: {type: blob}
      audio: {type: enum, values: {"off": -1, auto: 0, "on": 1}, value: 0}
