# SPDX-License-Identifier: GPL-2.0
vckms-y += $(addprefix src/config/, \
	edid_read.o edid_repair.o edid_cta.o edid_build.o edid_range.o \
	edid_timing.o edid_displayid.o mode_list.o text.o pipelines.o modes.o \
	link.o failure.o config.o fields.o values.o print.o validate.o validate_caps.o \
	profiles.o expand.o profile_amdgpu.o profile_intel.o profile_komeda.o \
	registry.o params.o configfs_device.o configfs_object.o configfs_monitor.o \
	configfs_field.o configfs_hardware.o)
