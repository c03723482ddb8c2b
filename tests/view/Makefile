# SPDX-License-Identifier: GPL-2.0
# What tests/view/run and tests/bench/view.sh use.
.DEFAULT_GOAL := all
include tests/kms/lib/lib.mk

OUT := $(O)/tests/view
FLAGS := $(USER_CFLAGS) -Wno-missing-field-initializers

.PHONY: all
all: $(OUT)/client $(OUT)/scene $(OUT)/view_stream

$(OUT)/scene: $(KMS_OBJ)/view/scene.o $(KMS_LIB)
	$(kms_link)

$(OUT)/client: tests/view/client.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -o $@ $< $$(pkg-config --cflags --libs libvncclient libpng)

$(OUT)/view_stream: tests/view/fuzz.c tests/harness.c tools/view/picture.c $(wildcard tools/view/*.h)
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -fsanitize=address,undefined -fno-sanitize-recover -Itests -Itools -o $@ \
		$(filter %.c,$^) $$(pkg-config --cflags --libs libvncserver)
