# SPDX-License-Identifier: GPL-2.0
include scripts/userspace.mk

out := $(O)/examples
demo := $(patsubst %.c,$(O)/%.o,$(wildcard examples/*.c))
art := $(patsubst %.c,$(O)/%.o,$(wildcard examples/art/*.c))
pictures := $(addprefix $(out)/,video.p010 subtitles.argb controls.nv12)

$(out)/hdr-demo: $(demo)
	$(CC) $(LDFLAGS) -o $@ $^ $(DRM_LIBS) $(shell pkg-config --libs libpng zlib) -lm

$(out)/mistakes: examples/mistakes/mistakes.c $(out)/kms.o
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) $(LDFLAGS) -o $@ $^ $(DRM_LIBS)

$(out)/srgb-on-p3: examples/guide/srgb-on-p3.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) $(LDFLAGS) -o $@ $< $(DRM_LIBS) -lz -lm

$(out)/draw-scene: $(art)
	$(CC) $(LDFLAGS) -o $@ $^ $(shell pkg-config --libs cairo) -lm

$(pictures): $(out)/draw-scene
	$< $(@F) >$@

$(out)/hdr-demo.o: $(pictures)
$(demo): private includes = $(DRM_CFLAGS) $(shell pkg-config --cflags libpng) --embed-dir=$(out)
$(art): private includes = $(shell pkg-config --cflags cairo)

$(out)/%.o: examples/%.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(includes) -MMD -MP -c -o $@ $<

-include $(demo:.o=.d) $(art:.o=.d)
