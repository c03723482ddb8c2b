// SPDX-License-Identifier: GPL-2.0
/* This file prints a whole configuration as text, from which vckmsctl makes a description. */
#include "fields.h"
#include "inert.h"

static void print_field(const struct vckms_field_spec *field, const void *object,
			struct vckms_printer *out)
{
	vckms_print(out, "%s ", field->name);
	vckms_field_print(field, object, out);
	vckms_print(out, "\n");
}

static void print_hex(const char *key, const u8 *data, size_t size, struct vckms_printer *out)
{
	vckms_print(out, "%s ", key);
	for (size_t i = 0; i < size; i++)
		vckms_print(out, "%02x", data[i]);
	vckms_print(out, "\n");
}

static void print_monitor(const struct vckms_monitor *monitor, struct vckms_printer *out)
{
	static const struct vckms_mode_list usual = VCKMS_DEFAULT_MODES_INIT;
	char modes[VCKMS_MODE_LIST_TEXT_SIZE];

	if (monitor->status != connector_status_connected)
		print_field(&vckms_status_field, monitor, out);

	if (monitor->kind == VCKMS_EDID_CUSTOM) {
		print_hex("edid", monitor->edid, monitor->edid_size, out);
	} else if (monitor->kind != VCKMS_EDID_NONE) {
		vckms_print(out, "edid %s\n", vckms_edid_kind_name(monitor->kind));
		vckms_mode_list_print(&monitor->preferred, modes);
		if (memcmp(&monitor->preferred, &usual, sizeof(usual)))
			vckms_print(out, "preferred_mode %s", modes);
	}

	if (monitor->size_mm.width || monitor->size_mm.height)
		print_field(&vckms_physical_size_field, monitor, out);
	if (monitor->link != VCKMS_LINK_AUTO)
		print_field(&vckms_link_field, monitor, out);
	if (monitor->orientation != VCKMS_ORIENTATION_NONE)
		print_field(&vckms_orientation_field, monitor, out);
	for (unsigned int i = 0; i < monitor->n_modes; i++) {
		vckms_print(out, "modes ");
		vckms_modeline_print(&monitor->modes[i], out);
		vckms_print(out, "\n");
	}
}

static void print_object(const void *object, enum vckms_kind kind, const char *name,
			 struct vckms_printer *out)
{
	const struct vckms_connector_config *connector = object;

	/* mkdir takes names that would break the line. */
	vckms_print(out, "[%s ", vckms_kind_words[kind].key);
	for (; *name; name++)
		vckms_print(out, "%c", strchr(VCKMS_NAME_CHARACTERS, *name) ? *name : '_');
	vckms_print(out, "]\n");

	vckms_for_each_field(field, kind)
		if (vckms_field_applies(field, object) && !vckms_field_is_bare(field, kind, object))
			print_field(field, object, out);
	if (kind == VCKMS_CONNECTORS && !vckms_is_writeback(connector))
		print_monitor(&connector->monitor, out);
}

void vckms_config_print(const struct vckms_config *config, const struct vckms_config_names *names,
			const char *device, struct vckms_printer *out)
{
	print_object(&config->device, VCKMS_DEVICE, device, out);
	for (enum vckms_kind kind = 0; kind < VCKMS_KINDS; kind++) {
		for (unsigned int i = 0; i < vckms_config_count(config, kind); i++) {
			struct vckms_inert_list inert = config->inert[kind][i];

			print_object(vckms_config_object(config, kind, i), kind, names->of[kind][i],
				     out);
			if (inert.size)
				print_hex(VCKMS_INERT_KEY, inert.data, inert.size, out);
		}
	}
}
