# SPDX-License-Identifier: GPL-2.0
# The benchmark of src/pixel/ on the host: make -f tests/bench/host.mk [run]
include scripts/userspace.mk

OUT := $(O)/bench-host
PIXEL_OUT := $(OUT)/pixel
PEER_CFLAGS = $(shell pkg-config --cflags pixman-1 lcms2 zimg)
PEER_LIBS = $(shell pkg-config --libs pixman-1 lcms2 zimg) -lyuv
OBJS := $(patsubst tests/%.c,$(OUT)/%.o,$(wildcard tests/bench/host*.c) tests/loops/loops.c)

.PHONY: all run
all: $(OUT)/host

include src/pixel/host.mk
PIXEL_CFLAGS += -DWITH_LIBDEFLATE

run: $(OUT)/host
	$<

$(OUT)/host: $(OBJS) $(PIXEL_OBJS)
	$(CC) $(USER_CFLAGS) -pthread -o $@ $^ $(PEER_LIBS) -ldeflate -lm

$(OUT)/%.o: tests/%.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(PIXEL_CFLAGS) $(PEER_CFLAGS) -Itests -MMD -MP -c -o $@ $<

-include $(OBJS:.o=.d)
