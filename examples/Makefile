# SPDX-License-Identifier: GPL-2.0
include scripts/userspace.mk

out := $(O)/examples
demo := $(patsubst %.c,$(O)/%.o,$(wildcard examples/*.c))
art := $(patsubst %.c,$(O)/%.o,$(wildcard examples/art/*.c))
shared := $(out)/kms.o $(out)/pipeline.o
video := $(addprefix $(out)/video/,player.o render.o)
calibrate := $(addprefix $(out)/calibrate/,calibrate.o cube.o)
pictures := $(addprefix $(out)/,video.p010 subtitles.argb controls.nv12)

$(out)/hdr-demo: $(demo)
	$(CC) $(LDFLAGS) -o $@ $^ $(DRM_LIBS) $(shell pkg-config --libs libpng zlib) -lm

$(out)/mistakes: examples/mistakes/mistakes.c $(out)/kms.o
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) $(LDFLAGS) -o $@ $^ $(DRM_LIBS)

$(out)/srgb-on-p3: examples/guide/srgb-on-p3.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) $(LDFLAGS) -o $@ $< $(DRM_LIBS) -lz -lm

# The clients of the guide, and the files that they show.
.PHONY: guide
guide: $(addprefix $(out)/,srgb-on-p3 hdr-video clip/pq.png calibrate-monitor wide.icc)

$(out)/hdr-video: $(video) $(shared)
	$(CC) $(LDFLAGS) -o $@ $^ $(DRM_LIBS) $(shell pkg-config --libs libdisplay-info) -lm

$(out)/clip/pq.png: examples/video/make-clip
	$< $(@D)

$(out)/calibrate-monitor: $(calibrate) $(shared)
	$(CC) $(LDFLAGS) -o $@ $^ $(DRM_LIBS) $(shell pkg-config --libs lcms2 json-c) -lm

$(out)/make-profile: $(out)/calibrate/make-profile.o
	$(CC) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs lcms2) -lm

$(out)/wide.icc $(out)/wide.cube &: $(out)/make-profile
	$< $(out)/wide.icc >$(out)/wide.cube

$(out)/draw-scene: $(art)
	$(CC) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs cairo) -lm

$(pictures): $(out)/draw-scene
	$< $(@F) >$@

$(out)/hdr-demo.o: $(pictures)
$(demo): private includes = $(DRM_CFLAGS) $(shell pkg-config --cflags libpng) --embed-dir=$(out)
$(video) $(calibrate): private includes = $(DRM_CFLAGS) $(shell pkg-config --cflags json-c)
$(art): private includes = $(shell pkg-config --cflags cairo)

$(out)/%.o: examples/%.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(includes) -MMD -MP -c -o $@ $<

-include $(wildcard $(out)/*.d $(out)/*/*.d)
