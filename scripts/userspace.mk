# SPDX-License-Identifier: GPL-2.0
# What the makefiles of the userspace programs share. They run from the top of
# the tree (make -f DIR/Makefile) and put all that they make below $(O).

O ?= build
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wno-sign-compare -Werror
USER_CFLAGS = -std=gnu2x -D_GNU_SOURCE $(WARNINGS) -Iinclude $(CFLAGS)
DRM_CFLAGS = $(shell pkg-config --cflags libdrm)
DRM_LIBS = $(shell pkg-config --libs libdrm)

.DELETE_ON_ERROR:
.SECONDARY:
