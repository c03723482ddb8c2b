# SPDX-License-Identifier: GPL-2.0
vckms-y += $(addprefix src/config/, afbc.o config.o failure.o fields.o inert.o link.o \
	modeline.o pipelines.o print.o text.o values.o)
vckms-y += $(addprefix src/config/edid/, build.o cta.o displayid.o mode_list.o range.o read.o \
	repair.o timing.o)
vckms-y += $(addprefix src/config/profiles/, amdgpu.o expand.o intel.o komeda.o nvidia.o \
	profiles.o rockchip.o vc4.o)
vckms-y += $(addprefix src/config/validate/, caps.o validate.o)
vckms-y += $(addprefix src/config/configfs/, binary.o connector.o device.o field.o hardware.o \
	inert.o monitor.o object.o params.o registry.o)
