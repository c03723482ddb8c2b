# Arm's Mali-D71 with image enhancement. Its own filter is secret, so the profile has none.
# This gives its planes the filter of vckms whenever they are enlarged at least twice.
#
#   vckmsctl create sharp --from examples/sharpening.yaml
version: 2
profile: komeda-d71
planes:
  all: {upscale_sharpness: 128}
