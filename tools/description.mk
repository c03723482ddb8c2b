# SPDX-License-Identifier: GPL-2.0
# What a program needs to use tools/description.h. It shares the driver's profiles, its table
# of settings and its checks.

CONFIG_SOURCES := src/pixel/format.c $(addprefix src/config/, \
	edid_read.c edid_repair.c edid_cta.c edid_build.c edid_range.c \
	edid_timing.c edid_displayid.c mode_list.c text.c pipelines.c modes.c \
	link.c failure.c config.c fields.c values.c print.c validate.c validate_caps.c \
	profiles.c expand.c profile_amdgpu.c profile_intel.c profile_komeda.c)
DESCRIPTION_SOURCES := $(wildcard tools/description/*.c) tools/files.c $(CONFIG_SOURCES)
DESCRIPTION_CFLAGS := -Isrc -Itools -Wno-missing-field-initializers
DESCRIPTION_PACKAGES := json-c yaml-0.1
