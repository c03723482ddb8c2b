# A sample of version 2, which every later release must read as this one does.
version: 2
profile: amdgpu-dcn2
strict: false
crtcs:
  crtc1: {ctm: false}
  crtc5: remove
planes:
  primary5: remove
  cursor5: remove
connectors:
  monitor1: {status: connected, edid: sdr}
