// SPDX-License-Identifier: GPL-2.0
/*
 * This file writes a description into a device's directory in configfs, and undoes a write
 * that fails.
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "internal.h"

/* This is far more than the hardware of all devices takes, each with the largest EDIDs. */
#define MAX_HARDWARE_TEXT (256 << 20)

/**
 * struct writer - a device that is being written
 * @device: its directory
 * @compiled: what it is to become, or NULL
 * @at: what is being written, for the line of a refusal
 * @diag: gets the refusal
 */
struct writer {
	const char *device;
	const struct compiled *compiled;
	struct vckms_fault at;
	struct diagnostic *diag;
};

/**
 * struct past - what a device was before a load
 * @description: its hardware; NULL if it had neither a profile nor objects
 * @profile: what the device's "profile" file held
 * @strict: what its "strict" file held
 * @identity: what its "identity" file held
 * @enabled: what its "enabled" file held
 */
struct past {
	json_object *description;
	const char *profile, *strict, *identity, *enabled;
};

static bool refused(struct writer *writer, const char *reason)
{
	return diagnose(writer->diag,
			writer->compiled ? line_of_fault(writer->compiled, writer->at) : 0,
			"the driver refuses this: %s", reason);
}

/* Reports an operation on @path that has failed with errno. */
static bool failed(struct writer *writer, const char *path)
{
	int error = errno;
	const char *reason = read_line(writer->device, "refusal");

	/* These errors come before the driver is asked, so its last refusal is not about them. */
	if (error == EACCES || error == EPERM || error == EROFS || error == ENOENT || !reason ||
	    !*reason)
		return diagnose(writer->diag, 0, "%s: %s%s", path, strerror(error),
				error == EACCES && geteuid() ? "; run as root" : "");
	return refused(writer, reason);
}

static bool put_data(struct writer *writer, const char *directory, const char *file,
		     const void *data, size_t size)
{
	const char *reason;

	if (!write_file(directory, file, data, size))
		return failed(writer, format("%s/%s", directory, file));
	reason = binary_refusal(directory, file);
	return !reason || refused(writer, reason);
}

static bool put(struct writer *writer, const char *directory, const char *file, const char *text)
{
	return put_data(writer, directory, file, text, strlen(text));
}

static bool put_field(struct writer *writer, const char *directory,
		      const struct vckms_field_spec *field, const void *settings)
{
	char text[VCKMS_VALUE_SIZE];
	struct vckms_printer out = { text, sizeof(text) };

	writer->at.key = field->name;
	vckms_field_print(field, settings, &out);
	return put(writer, directory, field->name, text);
}

/* Writes every field, because mkdir gives an object other defaults than a description does. */
static bool put_fields(struct writer *writer, const char *directory, const void *settings)
{
	vckms_for_each_field(field, writer->at.kind)
		if (!(field->flags & VCKMS_FIELD_VKMS_ABI) &&
		    vckms_field_applies(field, settings) &&
		    !put_field(writer, directory, field, settings))
			return false;
	return true;
}

static bool put_modes(struct writer *writer, const char *directory,
		      const struct vckms_monitor *monitor)
{
	static char text[VCKMS_MAX_MODES * 256];
	struct vckms_printer out = { text, sizeof(text) };

	writer->at.key = "modes";
	for (unsigned int i = 0; i < monitor->n_modes; i++) {
		vckms_modeline_print(&monitor->modes[i], &out);
		vckms_print(&out, "\n");
	}
	return !monitor->n_modes || put_data(writer, directory, "modes", text, out.length);
}

static bool put_edid(struct writer *writer, const char *directory,
		     const struct vckms_monitor *monitor)
{
	char modes[VCKMS_MODE_LIST_TEXT_SIZE];

	vckms_mode_list_print(&monitor->preferred, modes);
	writer->at.key = "edid";
	if (monitor->kind == VCKMS_EDID_CUSTOM)
		return put_data(writer, directory, "edid_data", monitor->edid, monitor->edid_size);
	return put(writer, directory, "edid", vckms_edid_kind_name(monitor->kind)) &&
	       (monitor->kind == VCKMS_EDID_NONE || put(writer, directory, "preferred_mode", modes));
}

static bool put_monitor(struct writer *writer, const char *directory,
			const struct vckms_connector_config *connector)
{
	const struct vckms_monitor *monitor = &connector->monitor;

	return put_field(writer, directory, find_field(VCKMS_CONNECTORS, "type"), connector) &&
	       put(writer, directory, "status", format("%u", monitor->status)) &&
	       put_field(writer, directory, &vckms_physical_size_field, monitor) &&
	       put_field(writer, directory, &vckms_link_field, monitor) &&
	       put_field(writer, directory, &vckms_orientation_field, monitor) &&
	       put_edid(writer, directory, monitor) && put_modes(writer, directory, monitor);
}

static const char *path_of(const struct writer *writer, enum vckms_kind kind, unsigned int index)
{
	return format("%s/%s/%s", writer->device, vckms_kind_words[kind].key,
		      writer->compiled->names.of[kind][index]);
}

static bool put_links(struct writer *writer, const char *directory,
		      const struct vckms_field_spec *field, const void *settings)
{
	writer->at.key = field->name;
	for (u32 mask = *(const u32 *)(settings + field->offset); mask; mask &= mask - 1) {
		const char *target = path_of(writer, field->target, __ffs(mask));
		const char *link = format("%s/%s/%s", directory, field->name, basename(target));

		if (symlink(target, link))
			return failed(writer, link);
	}
	return true;
}

/* configfs gives no errno for a binary file, so only the device's refusal tells. */
static bool put_inert(struct writer *writer, const char *directory, struct vckms_inert_list list)
{
	const char *reason;

	if (!list.size)
		return true;
	writer->at.key = VCKMS_INERT_KEY;
	if (!put_data(writer, directory, VCKMS_INERT_KEY, list.data, list.size))
		return false;
	reason = read_line(writer->device, "refusal");
	return reason ? !*reason || refused(writer, reason) : failed(writer, writer->device);
}

static bool put_object(struct writer *writer, enum vckms_kind kind, unsigned int index)
{
	const struct vckms_config *config = &writer->compiled->config;
	const void *settings = vckms_config_object(config, kind, index);
	const char *path = path_of(writer, kind, index);

	writer->at = (struct vckms_fault){ kind, index };
	if (mkdir(path, 0755))
		return failed(writer, path);

	if (kind == VCKMS_PLANES &&
	    !put(writer, path, "type", format("%u", config->planes[index].type)))
		return false;
	if (kind == VCKMS_CONNECTORS &&
	    !(vckms_is_writeback(settings) ? put(writer, path, "writeback", "1") :
					     put_monitor(writer, path, settings)))
		return false;

	vckms_for_each_field(field, kind)
		if (field->flags & VCKMS_FIELD_VKMS_ABI && field->type == VCKMS_FIELD_OBJECTS &&
		    !put_links(writer, path, field, settings))
			return false;
	return put_fields(writer, path, settings) && put_inert(writer, path, config->inert[kind][index]);
}

/* The target of a symlink is made before the object that links to it. */
static const enum vckms_kind making_order[] = {
	VCKMS_CRTCS, VCKMS_PLANES, VCKMS_ENCODERS, VCKMS_CONNECTORS,
};

static bool put_hardware(struct writer *writer)
{
	const struct vckms_config *config = &writer->compiled->config;

	writer->at = (struct vckms_fault){ VCKMS_DEVICE };
	if (!put_fields(writer, writer->device, &config->device))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(making_order); i++)
		for (unsigned int n = 0; n < vckms_config_count(config, making_order[i]); n++)
			if (!put_object(writer, making_order[i], n))
				return false;
	return true;
}

/* The hardware has passed the driver's checks, so a refusal is of the name or for lack of room. */
static bool enable(struct writer *writer)
{
	writer->at = (struct vckms_fault){ VCKMS_DEVICE };
	if (put(writer, writer->device, "enabled", "1"))
		return true;
	writer->diag->line = 0;
	return false;
}

/* The description has been compiled, so @item is a failure. */
static struct vckms_failure failure_of(json_object *item, bool monitor)
{
	const char *line = json_object_get_string(item);
	struct vckms_failure failure = {};
	char unused[VCKMS_REASON_SIZE];

	vckms_failure_read(&failure, monitor, line, strlen(line), unused);
	return failure;
}

/* Finds what the driver would refuse only once it has enabled the hardware. */
static bool check_failures(const struct compiled *compiled, struct diagnostic *diag)
{
	const struct vckms_config *config = &compiled->config;
	char reason[VCKMS_REASON_SIZE];
	json_object *item;

	for (unsigned int i = 0; i < config->n_connectors; i++) {
		const struct vckms_connector_config *connector = &config->connectors[i];
		bool plugged = connector->monitor.status != connector_status_disconnected &&
			       (!connector->dock || config->connectors[connector->dock - 1].monitor.status ==
						    connector_status_connected);
		bool gone = false;

		for_each_item(item, failures_of(compiled->nodes[VCKMS_CONNECTORS][i])) {
			struct vckms_failure failure = failure_of(item, true);

			if (vckms_failure_check(&failure, vckms_config_socket(config, i),
						plugged && !gone, reason))
				return diagnose(diag, line_of(item), "%s", reason);
			gone = failure.kind == VCKMS_FAIL_SILENT_UNPLUG ||
			       (gone && failure.kind != VCKMS_FAIL_CLEAR);
		}
	}
	return true;
}

static bool inject(struct writer *writer, enum vckms_kind kind, unsigned int index,
		   json_object *item)
{
	writer->at = (struct vckms_fault){ kind, index, "inject" };
	return put(writer, kind == VCKMS_DEVICE ? writer->device : path_of(writer, kind, index),
		   "inject", json_object_get_string(item));
}

/* Bursts start last, since a link cannot go bad while one has its monitor or its dock away. */
static bool inject_into_monitors(struct writer *writer)
{
	const struct compiled *compiled = writer->compiled;
	json_object *bursts[VCKMS_MAX_OBJECTS] = {}, *item;

	for (unsigned int i = 0; i < compiled->config.n_connectors; i++) {
		for_each_item(item, failures_of(compiled->nodes[VCKMS_CONNECTORS][i])) {
			enum vckms_failure_kind kind = failure_of(item, true).kind;

			if (kind == VCKMS_FAIL_CLEAR)
				bursts[i] = NULL;
			if (kind == VCKMS_FAIL_HOTPLUG_BURST)
				bursts[i] = item;
			else if (!inject(writer, VCKMS_CONNECTORS, i, item))
				return false;
		}
	}
	for (unsigned int i = 0; i < compiled->config.n_connectors; i++)
		if (bursts[i] && !inject(writer, VCKMS_CONNECTORS, i, bursts[i]))
			return false;
	return true;
}

/* Only an enabled device takes failures. Its own go first, since "clear" covers the monitors. */
static bool bring_up(struct writer *writer)
{
	json_object *item;

	if (!put_hardware(writer) || !enable(writer))
		return false;
	for_each_item(item, failures_of(writer->compiled->nodes[VCKMS_DEVICE][0]))
		if (!inject(writer, VCKMS_DEVICE, 0, item))
			return false;
	return inject_into_monitors(writer);
}

static const char *remove_object(const char *path)
{
	for (char **links = entries(path, DT_DIR); *links; links++) {
		const char *directory = format("%s/%s", path, *links);

		for (char **link = entries(directory, DT_LNK); *link; link++)
			if (unlink(format("%s/%s", directory, *link)))
				return directory;
	}
	return rmdir(path) ? path : NULL;
}

const char *remove_objects(const char *device)
{
	for (size_t i = ARRAY_SIZE(making_order); i--;) {
		const char *directory = format("%s/%s", device, vckms_kind_words[making_order[i]].key);

		for (char **name = entries(directory, DT_DIR); *name; name++) {
			const char *stuck = remove_object(format("%s/%s", directory, *name));

			if (stuck)
				return stuck;
		}
	}
	return NULL;
}

bool description_create(json_object *description, const char *device, struct diagnostic *diag)
{
	struct compiled *compiled = compile(description, diag);
	struct writer writer = { device, compiled, { VCKMS_DEVICE }, .diag = diag };
	bool good;

	if (!compiled || !check_compiled(compiled, diag) || !check_failures(compiled, diag)) {
		free(compiled);
		return false;
	}

	if (mkdir(device, 0755))
		die_at(device);
	good = bring_up(&writer);
	if (!good && (remove_objects(device) || rmdir(device)))
		diagnose(diag, diag->line, "%s; %s is left, because removing it gave: %s",
			 format("%s", diag->text), device, strerror(errno));
	free(compiled);
	return good;
}

json_object *description_of_device(const char *device, struct diagnostic *diag)
{
	const char *path = format("%s/hardware", device);
	json_object *description = NULL;
	const char *start;
	ssize_t size;
	char *text;
	int fd;

	if (!exists(format("%s/refusal", device)))
		path = format("%s/../../vckms/vkms_hardware", device);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	text = fd < 0 ? NULL : read_all(fd, MAX_HARDWARE_TEXT, &size);
	if (!text)
		diagnose(diag, 0, "%s: %s", path, strerror(errno));
	if (fd >= 0)
		close(fd);
	if (!text)
		return NULL;

	start = strcmp(basename(path), "hardware") ?
		strstr(text, format("[device %s]\n", basename(device))) : text;
	if (start)
		description = parse_hardware(start, diag);
	else
		diagnose(diag, 0, "with that name, it can be neither enabled nor described");
	free(text);
	return description;
}

/* Leaves the device disabled, with @profile and no objects. */
static bool reset(struct writer *writer, const char *profile, const char *strict,
		  const char *identity)
{
	const char *device = writer->device, *stuck;

	writer->at = (struct vckms_fault){ VCKMS_DEVICE };
	if (!put(writer, device, "enabled", "0"))
		return false;
	stuck = remove_objects(device);
	if (stuck)
		return diagnose(writer->diag, 0, "%s: %s", stuck, strerror(errno));
	return put(writer, device, "strict", strict) && put(writer, device, "identity", identity) &&
	       put(writer, device, "profile", profile);
}

/*
 * Returns false if the profile and the monitors do not give the old hardware, as after
 * enable_cursor=0.
 */
static bool restore_profile(struct writer *writer, const struct past *past)
{
	const struct vckms_config *config = &writer->compiled->config;
	json_object *now;
	bool good = reset(writer, past->profile, past->strict, past->identity);

	for (unsigned int i = 0; good && i < config->n_connectors; i++)
		if (!vckms_is_writeback(&config->connectors[i]))
			good = put_monitor(writer, format("%s/monitor%u", writer->device, i),
					   &config->connectors[i]);

	now = good ? description_of_device(writer->device, writer->diag) : NULL;
	good = json_object_equal(now, past->description);
	json_object_put(now);
	return good;
}

static bool restore(const char *device, const struct past *past, struct diagnostic *diag)
{
	struct compiled *compiled = past->description ? compile(past->description, diag) : NULL;
	struct writer writer = { device, compiled, .diag = diag };
	bool good;

	if (!compiled)
		return !past->description &&
		       reset(&writer, past->profile, past->strict, past->identity);

	good = (strcmp(past->profile, "none") && restore_profile(&writer, past)) ||
	       (reset(&writer, "none", past->strict, past->identity) && put_hardware(&writer));
	good = good && put(&writer, device, "enabled", past->enabled);
	free(compiled);
	return good;
}

static bool has_objects(const char *device)
{
	for_each_kind(kind)
		if (*entries(format("%s/%s", device, vckms_kind_words[kind].key), DT_DIR))
			return true;
	return false;
}

static bool remember(const char *device, struct past *past, struct diagnostic *diag)
{
	past->profile = read_line(device, "profile");
	past->strict = read_line(device, "strict");
	past->identity = read_line(device, "identity");
	past->enabled = read_line(device, "enabled");
	if (!past->profile || !past->strict || !past->identity || !past->enabled)
		return diagnose(diag, 0,
				"a device in the vkms tree has only VKMS's settings; use 'vckmsctl create'");
	if (access(format("%s/enabled", device), W_OK))
		die_at(format("%s/enabled", device));

	if (!strcmp(past->profile, "none") && !has_objects(device))
		return true;
	past->description = description_of_device(device, diag);
	return past->description ||
	       diagnose(diag, 0, "%s could not be put back after a failure, so it is left alone: %s",
			basename(device), format("%s", diag->text));
}

bool description_load(json_object *description, const char *device, struct diagnostic *diag)
{
	struct compiled *compiled = compile(description, diag);
	struct writer writer = { device, compiled, .diag = diag };
	struct past past = {};
	struct diagnostic second;
	bool good;

	good = compiled && check_compiled(compiled, diag) && check_failures(compiled, diag) &&
	       remember(device, &past, diag);
	if (good) {
		good = reset(&writer, "none", "1", "auto") && bring_up(&writer);
		if (!good && !restore(device, &past, &second))
			diagnose(diag, diag->line, "%s; putting the device back failed too: %s",
				 format("%s", diag->text), second.text);
	}
	json_object_put(past.description);
	free(compiled);
	return good;
}
