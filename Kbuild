# SPDX-License-Identifier: GPL-2.0

obj-m := vckms.o

vckms-y := src/module.o src/device.o
vckms-y += $(addprefix src/request/, names.o request.o)
vckms-y += $(addprefix src/kms/, afbc.o async.o atomic.o color.o console.o fence.o formats.o \
	framebuffer.o import.o inert.o pipeline.o properties.o scaler.o signal.o units.o writeback.o)
vckms-y += $(addprefix src/kms/plane/, blend.o check.o cursor.o frame.o load.o plane.o)
vckms-y += $(addprefix src/kms/crtc/, check.o crc.o crtc.o)
vckms-y += $(addprefix src/kms/standin/, colorop.o crtc.o ioctl.o rules.o)
vckms-y += $(addprefix src/kms/output/, connector.o dock.o fitter.o link.o port.o properties.o \
	protection.o routing.o)
vckms-y += $(addprefix src/inject/, buffer.o commit.o monitor.o)
vckms-y += $(addprefix src/debug/, authors.o call.o changes.o debugfs.o ioctls.o log.o \
	names.o reset.o samples.o screenshot.o snapshot.o trace.o)
vckms-y += $(addprefix src/debug/explain/, atomic.o buffer.o client.o explain.o legacy.o \
	property.o query.o state.o syncobj.o)
vckms-y += $(addprefix src/composer/, access.o buffer.o canvas.o clock.o composer.o frame.o \
	gem.o pass.o pool.o program.o recording.o tear.o watch.o)

ccflags-y := -I$(src)/include -I$(src)/src
CFLAGS_src/module.o := -DVCKMS_VERSION='"$(file < $(src)/VERSION)"'

include $(src)/src/config/Kbuild.inc
include $(src)/src/pixel/Kbuild.inc
# After the others: it needs all of the driver's objects in vckms-y.
include $(src)/src/probes/Kbuild.inc

ifdef VCKMS_COVERAGE
include $(src)/tests/stress/coverage/Kbuild.inc
endif
