# SPDX-License-Identifier: GPL-2.0
# How programs that use tests/kms/lib are compiled: link $(KMS_LIB) and $(KMS_LIBS).
include scripts/userspace.mk

KMS_OBJ := $(O)/tests/kms/obj
kms_objects = $(patsubst tests/%.c,$(KMS_OBJ)/%.o,$(1))
KMS_LIB := $(call kms_objects,tests/harness.c $(wildcard tests/kms/lib/*.c))
JSON_CFLAGS := $(shell pkg-config --cflags json-c)
KMS_LIBS = $(DRM_LIBS) $(shell pkg-config --libs json-c) -lz -lm -pthread

define kms_link
@mkdir -p $(@D)
$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(KMS_LIBS)
endef

$(KMS_OBJ)/%.o: tests/%.c
	@mkdir -p $(@D)
	$(CC) $(USER_CFLAGS) $(DRM_CFLAGS) $(JSON_CFLAGS) -Itests -Itests/kms/lib \
		-MMD -MP -c -o $@ $<

-include $(wildcard $(KMS_OBJ)/*.d $(KMS_OBJ)/*/*.d $(KMS_OBJ)/*/*/*.d)
