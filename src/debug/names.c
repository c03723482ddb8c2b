// SPDX-License-Identifier: GPL-2.0
/* These functions name processes, formats and errors, for sentences and for debugfs. */

#include <linux/ctype.h>
#include <linux/seq_file.h>

#include "debug.h"

struct drm_property *vckms_property_named(const struct drm_mode_object *object, const char *name)
{
	for (int i = 0; i < object->properties->count; i++)
		if (!strcmp(object->properties->properties[i]->name, name))
			return object->properties->properties[i];
	return NULL;
}

/* A process chooses its own name, which must not end a line or speak to a terminal. */
static struct vckms_name vckms_printable(const char *text, size_t size)
{
	struct vckms_name name = {};

	for (size_t i = 0; i < size && text[i]; i++)
		name.text[i] = isascii(text[i]) && isprint(text[i]) ? text[i] : '?';
	return name;
}

struct vckms_name vckms_process_name(const struct vckms_process *process)
{
	struct vckms_name name = vckms_printable(process->name, sizeof(process->name));
	size_t length = strlen(name.text);

	snprintf(name.text + length, sizeof(name.text) - length, "[%d]", process->pid);
	return name;
}

struct vckms_name vckms_format_name(u32 fourcc)
{
	__le32 letters = cpu_to_le32(fourcc);
	struct vckms_name name = vckms_printable((const char *)&letters, sizeof(letters));

	strim(name.text);
	return name;
}

#define NAMED(error) { error, #error }

/* The kernel's own names for errors depend on its configuration. These are all that DRM gives. */
static const struct {
	int number;
	const char *name;
} vckms_errors[] = {
	NAMED(EACCES), NAMED(EAGAIN), NAMED(EBADF), NAMED(EBUSY), NAMED(EFAULT), NAMED(EINTR),
	NAMED(EINVAL), NAMED(EIO), NAMED(EMFILE), NAMED(ENODEV), NAMED(ENOENT), NAMED(ENOMEM),
	NAMED(ENOSPC), NAMED(ENOSYS), NAMED(ENOTTY), NAMED(ENXIO), NAMED(EOPNOTSUPP), NAMED(EPERM),
	NAMED(ERANGE), NAMED(ERESTARTSYS), NAMED(ETIMEDOUT), NAMED(E2BIG),
};

/* Names an error, as in "EINVAL" or "errno 75". */
struct vckms_name vckms_error_name(int error)
{
	struct vckms_name name;

	snprintf(name.text, sizeof(name.text), "errno %d", -error);
	for (int i = 0; i < ARRAY_SIZE(vckms_errors); i++)
		if (vckms_errors[i].number == -error)
			strscpy(name.text, vckms_errors[i].name);
	return name;
}

/* Prints ' KEY="VALUE"', with an octal escape for each byte that could end the value. */
void vckms_print_string(struct seq_file *file, const char *key, const char *value)
{
	seq_printf(file, " %s=\"", key);
	seq_escape(file, value, "\"\\\n");
	seq_putc(file, '"');
}

void vckms_print_process(struct seq_file *file, const struct vckms_process *process)
{
	seq_printf(file, " pid=%d", process->pid);
	vckms_print_string(file, "process",
			   vckms_printable(process->name, sizeof(process->name)).text);
}
