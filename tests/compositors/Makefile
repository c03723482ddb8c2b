# SPDX-License-Identifier: GPL-2.0
include scripts/userspace.mk

out := $(O)/tests/compositors

.PHONY: all
all: $(addprefix $(out)/,sdr.mkv sdr.nv12 hdr.mkv hdr.p010 gstreamer)
	@$(MAKE) -f check/Makefile
	@$(MAKE) -f examples/Makefile $(O)/examples/mistakes

# bars sdr|hdr, MATRIX, PRIMARIES, TRANSFER: one frame of those colours, as YCbCr.
# zscale rounds, where ffmpeg's default scaler would dither.
bars = python3 -B $< $(1) | ffmpeg -v error -y -f ppm_pipe -i - -c:v ffv1 \
	-vf 'format=gbrp16le, \
		setparams=color_primaries=$(3):color_trc=$(4), zscale=matrix=$(2):range=limited'

$(out)/sdr.mkv: tests/compositors/bars.py | $(out)
	$(call bars,sdr,bt709,bt709,bt709) -pix_fmt yuv420p $@

$(out)/hdr.mkv: tests/compositors/bars.py | $(out)
	$(call bars,hdr,bt2020nc,bt2020,smpte2084) -pix_fmt yuv420p10le $@

$(out)/sdr.nv12: $(out)/sdr.mkv
	ffmpeg -v error -y -i $< -pix_fmt nv12 -f rawvideo $@

$(out)/hdr.p010: $(out)/hdr.mkv
	ffmpeg -v error -y -i $< -pix_fmt p010le -f rawvideo $@

# Under emulation GStreamer would take minutes to examine all of its plugins.
$(out)/gstreamer: | $(out)
	mkdir $@
	ln -s $(wildcard $(patsubst %,/usr/lib/*/gstreamer-1.0/libgst%.so,coreelements multifile kms)) $@

$(out):
	mkdir -p $@
