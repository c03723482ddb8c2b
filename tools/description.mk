# SPDX-License-Identifier: GPL-2.0
# A program that uses tools/description/ needs these. It shares the driver's profiles, its table
# of fields and its checks: all of src/config/ except configfs/.

CONFIG_SOURCES := src/pixel/format.c src/pixel/layouts.c \
	$(filter-out src/config/configfs/%,$(wildcard src/config/*.c src/config/*/*.c))
DESCRIPTION_SOURCES := $(wildcard tools/description/*.c) tools/files.c tools/text.c $(CONFIG_SOURCES)
DESCRIPTION_CFLAGS := -Isrc -Itools -Wno-missing-field-initializers
DESCRIPTION_PACKAGES := json-c yaml-0.1
# libunistring has no file for pkg-config. Unlike glibc's iconv, it works in a static program.
DESCRIPTION_LIBS := -lunistring -lm
