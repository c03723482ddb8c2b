# SPDX-License-Identifier: GPL-2.0
# The card of the proofs is "full" with a second monitor.
version: 2
profile: full
crtcs:
  crtc1: {like: crtc0}
planes:
  primary1: {like: primary0, possible_crtcs: [crtc1]}
encoders:
  second: {like: encoder0, possible_crtcs: [crtc1]}
connectors:
  monitor1: {like: monitor0, possible_encoders: [second]}
