// SPDX-License-Identifier: GPL-2.0
/* These checks refuse each inert property that the DRM core would warn of, or debugfs misprint. */
#include "inert.h"

static bool is_good_name(const char *name, const char *forbidden)
{
	if (!*name || !memchr(name, '\0', VCKMS_INERT_NAME_SIZE))
		return false;
	for (; *name; name++)
		if (*name < ' ' || *name > '~' || strchr(forbidden, *name))
			return false;
	return true;
}

static int check_entries(const struct vckms_inert_property *property, char *reason)
{
	const struct vckms_inert_entry *entries = property->entries;

	for (unsigned int i = 0; i < property->n_entries; i++) {
		if (!is_good_name(entries[i].name, "\"\\"))
			return vckms_config_refuse(reason,
				"a value of '%s' needs a name of 1 to %u ASCII characters, without \" or \\",
				property->name, VCKMS_INERT_NAME_SIZE - 1);
		if (property->flags & DRM_MODE_PROP_BITMASK && entries[i].value > 63)
			return vckms_config_refuse(reason, "'%s' is a bitmask, so its values are bits 0 to 63",
						   property->name);
		for (unsigned int j = 0; j < i; j++)
			if (entries[j].value == entries[i].value ||
			    !strcmp(entries[j].name, entries[i].name))
				return vckms_config_refuse(reason,
					"the values '%s' and '%s' of '%s' must differ in name and in number",
					entries[j].name, entries[i].name, property->name);
	}
	return 0;
}

static int check_type(const struct vckms_inert_property *property, char *reason)
{
	bool good;

	switch (vckms_inert_type(property->flags)) {
	case DRM_MODE_PROP_RANGE:
		good = !property->n_entries && property->min <= property->max;
		break;
	case DRM_MODE_PROP_SIGNED_RANGE:
		good = !property->n_entries && (s64)property->min <= (s64)property->max;
		break;
	case DRM_MODE_PROP_ENUM:
	case DRM_MODE_PROP_BITMASK:
		good = property->n_entries && !property->min && !property->max;
		break;
	case DRM_MODE_PROP_BLOB:
		good = !property->n_entries && !property->min && !property->max && !property->value;
		break;
	default:
		good = false;
	}
	if (!good)
		return vckms_config_refuse(reason,
			"'%s' must be a range whose min is at most its max, an enum or a bitmask with values, or a blob with none of these",
			property->name);
	return check_entries(property, reason);
}

/* The records @before this one have passed. */
static int check_name(const char *name, struct vckms_inert_list before, char *reason)
{
	/* The log has each property as a key, beside these two of its own. */
	if (!is_good_name(name, "\"\\=") || !strcmp(name, "id") || !strcmp(name, "kind"))
		return vckms_config_refuse(reason,
			"a property needs a name of 1 to %u ASCII characters, without \", \\ or =, other than id and kind",
			VCKMS_INERT_NAME_SIZE - 1);
	vckms_for_each_inert(other, before)
		if (!strcmp(other->name, name))
			return vckms_config_refuse(reason, "there are two properties named '%s'", name);
	return 0;
}

int vckms_inert_check(struct vckms_inert_list list, char *reason)
{
	struct vckms_inert_list done = { list.data };
	unsigned int count = 0, entries = 0;

	while (done.size < list.size) {
		const struct vckms_inert_property *property = list.data + done.size;
		size_t left = list.size - done.size;

		if (left < sizeof(*property) ||
		    property->n_entries > (left - sizeof(*property)) / sizeof(*property->entries))
			return vckms_config_refuse(reason, "the record at byte %zu is cut short",
						   done.size);
		entries += property->n_entries;
		if (++count > VCKMS_MAX_INERT || entries > VCKMS_MAX_INERT_ENTRIES)
			return vckms_config_refuse(reason,
				"an object has at most %u inert properties, with %u named values in all",
				VCKMS_MAX_INERT, VCKMS_MAX_INERT_ENTRIES);
		if (check_name(property->name, done, reason) || check_type(property, reason))
			return -EINVAL;
		done.size += sizeof(*property) + property->n_entries * sizeof(*property->entries);
	}
	return 0;
}
