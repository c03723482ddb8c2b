# SPDX-License-Identifier: GPL-2.0
# A laptop with a dock. It has two CRTCs for three monitors, and the dock's two share one link.
#
#   vckmsctl create laptop --from examples/dock.yaml
#   vckmsctl -d laptop -m dock unplug     # both ports disappear
#   vckmsctl -d laptop -m dock plug       # they return, with new object IDs
#   vckmsctl -d laptop -m port2 unplug    # the port stays, without its monitor
version: 2

crtcs:
  pipe-a: {gamma_lut: 1024, legacy_gamma: 256, ctm: true}
  pipe-b: {like: pipe-a}

planes:
  primary-a: {type: primary, possible_crtcs: [pipe-a], formats: [XRGB8888, ARGB8888, XRGB2101010]}
  cursor-a: {type: cursor, possible_crtcs: [pipe-a], formats: [ARGB8888]}
  primary-b: {like: primary-a, possible_crtcs: [pipe-b]}
  cursor-b: {like: cursor-a, possible_crtcs: [pipe-b]}

encoders:
  edp: {type: TMDS, possible_crtcs: [pipe-a, pipe-b], possible_clones: none}
  dp: {like: edp}
  stream1: {like: edp, type: DPMST}
  stream2: {like: stream1}

connectors:
  panel:
    type: eDP
    possible_encoders: [edp]
    edid: sdr
    rules: {real_link: true}
    panel_orientation: normal
  dock:
    type: DP
    possible_encoders: [dp]
    link: dp-hbr2x4
  port1:
    type: DP
    possible_encoders: [stream1]
    dock: dock
    edid: hdr
    colorspaces: [BT2020_RGB]
    hdr_metadata: true
    max_bpc: 8-12
  port2: {like: port1, possible_encoders: [stream2]}
