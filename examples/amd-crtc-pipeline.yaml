# SPDX-License-Identifier: GPL-2.0
# AMD's card with the pipeline after blending that is proposed for it, as on a Steam Deck in
# version 3 of "drm/drm_colorop: add post-blend colorop support to AMD display driver".
#
#   vckmsctl create deck --from examples/amd-crtc-pipeline.yaml
version: 2
profile: amdgpu-dcn3

crtcs:
  all:
    pipelines:
      - matrix curve:srgb_inv+pq125_inv+bt2020_oetf+gamma22_inv+gamma24_inv+gamma26_inv lut1d:4096

# The planes of that kernel have Gamma 2.4 and 2.6 too.
planes:
  primaries: &plane
    pipelines:
      - fixed_matrix
        curve:srgb+pq125+bt2020_inv_oetf+gamma22+gamma24+gamma26 multiplier matrix
        curve:srgb_inv+pq125_inv+bt2020_oetf+gamma22_inv+gamma24_inv+gamma26_inv lut1d:4096 lut3d:17
        curve:srgb+pq125+bt2020_inv_oetf+gamma22+gamma24+gamma26 lut1d:4096
  overlays: *plane

rules:
  # The proposed driver refuses this of the CRTC's matrix. Here it holds for every operation.
  colorops_need_data: when_selected
