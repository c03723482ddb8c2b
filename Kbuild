# SPDX-License-Identifier: GPL-2.0

obj-m := vckms.o

vckms-y := src/module.o
vckms-y += $(addprefix src/kms/, atomic.o color.o colorop.o connector.o crc.o crtc.o crtc_check.o \
	debugfs.o device.o fence.o formats.o framebuffer.o plane.o plane_check.o routing.o \
	scaler.o signal.o surface.o units.o writeback.o)
vckms-y += $(addprefix src/composer/, access.o buffer.o clock.o composer.o crew.o frame.o tables.o)

ccflags-y := -I$(src)/include -I$(src)/src -include $(src)/src/compat.h
CFLAGS_src/module.o := -DVCKMS_VERSION='"$(file < $(src)/VERSION)"'

include $(src)/src/config/Kbuild.inc
include $(src)/src/pixel/Kbuild.inc
