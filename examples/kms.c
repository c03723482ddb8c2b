// SPDX-License-Identifier: GPL-2.0
#include <drm_fourcc.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>
#include <unistd.h>

#include <uapi/vckms.h>

#include "kms.h"

#define TIMEOUT_MS 60000

static void open_first_device(struct kms *kms)
{
	for (int minor = 0; minor < 64; minor++) {
		drmVersion *version;
		char path[32];
		bool ours;

		snprintf(path, sizeof(path), "/dev/dri/card%d", minor);
		kms->fd = open(path, O_RDWR | O_CLOEXEC);
		if (kms->fd < 0)
			continue;

		version = drmGetVersion(kms->fd);
		/* A device may go by another driver's name, but keeps this description. */
		ours = version && !strcmp(version->desc, "Virtual colour-managed KMS");
		drmFreeVersion(version);
		if (ours)
			return;
		close(kms->fd);
	}
	errx(1, "no vckms device can be opened: is the module loaded, and are you root?");
}

static void find_name(struct kms *kms)
{
	char link[64], target[PATH_MAX];
	struct stat node;

	if (fstat(kms->fd, &node))
		err(1, "cannot identify the device");
	snprintf(link, sizeof(link), "/sys/dev/char/%u:%u/device", major(node.st_rdev),
		 minor(node.st_rdev));
	if (!realpath(link, target))
		err(1, "%s", link);
	snprintf(kms->name, sizeof(kms->name), "%s", basename(target));
}

static void find_connectors(struct kms *kms, const drmModeRes *resources)
{
	for (int i = 0; i < resources->count_connectors; i++) {
		drmModeConnector *connector = drmModeGetConnector(kms->fd, resources->connectors[i]);

		if (connector && drmModeConnectorGetPossibleCrtcs(kms->fd, connector) & 1) {
			if (connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK)
				kms->writeback = connector->connector_id;
			else if (!kms->monitor && connector->connection == DRM_MODE_CONNECTED)
				kms->monitor = connector->connector_id;
		}
		drmModeFreeConnector(connector);
	}
	if (!kms->monitor)
		errx(1, "the first CRTC has no monitor");
}

static void find_planes(struct kms *kms, const drmModePlaneRes *resources)
{
	for (uint32_t i = 0; i < resources->count_planes && kms->n_planes < MAX_PLANES; i++) {
		drmModePlane *plane = drmModeGetPlane(kms->fd, resources->planes[i]);
		uint64_t type;

		if (plane && plane->possible_crtcs & 1 &&
		    kms_get(kms, plane->plane_id, "type", &type) && type != DRM_PLANE_TYPE_CURSOR)
			kms->planes[kms->n_planes++] = plane->plane_id;
		drmModeFreePlane(plane);
	}
}

bool kms_cap(struct kms *kms, uint64_t cap, bool on)
{
	return !drmSetClientCap(kms->fd, cap, on);
}

void kms_open(struct kms *kms, const char *path)
{
	drmModePlaneRes *planes;
	drmModeRes *resources;

	*kms = (struct kms){ .request = drmModeAtomicAlloc() };
	if (path)
		kms->fd = open(path, O_RDWR | O_CLOEXEC);
	else
		open_first_device(kms);
	if (kms->fd < 0 || !kms_cap(kms, DRM_CLIENT_CAP_ATOMIC, true))
		err(1, "%s", path ?: "cannot enable atomic commits");
	if (!drmIsMaster(kms->fd))
		errx(1, "another program is driving the device");
	kms_cap(kms, DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, true);
	find_name(kms);

	resources = drmModeGetResources(kms->fd);
	planes = drmModeGetPlaneResources(kms->fd);
	if (!resources || !planes || !kms->request)
		err(1, "cannot list the device's objects");
	kms->crtc = resources->crtcs[0];
	find_connectors(kms, resources);
	find_planes(kms, planes);
	drmModeFreePlaneResources(planes);
	drmModeFreeResources(resources);
}

/* What a property is never changes, so the kernel is asked only once. */
static const drmModePropertyRes *describe(struct kms *kms, uint32_t id)
{
	for (size_t i = 0; i < kms->n_properties; i++)
		if (kms->properties[i]->prop_id == id)
			return kms->properties[i];

	kms->properties = reallocarray(kms->properties, kms->n_properties + 1, sizeof(*kms->properties));
	if (!kms->properties)
		errx(1, "out of memory");
	kms->properties[kms->n_properties] = drmModeGetProperty(kms->fd, id);
	if (!kms->properties[kms->n_properties])
		err(1, "cannot read property %u", id);
	return kms->properties[kms->n_properties++];
}

static const drmModePropertyRes *lookup(struct kms *kms, uint32_t object, const char *name,
					uint64_t *value)
{
	const drmModePropertyRes *property = NULL;
	drmModeObjectProperties *list;

	list = drmModeObjectGetProperties(kms->fd, object, DRM_MODE_OBJECT_ANY);
	if (!list)
		err(1, "cannot list the properties of object %u", object);

	for (uint32_t i = 0; i < list->count_props && !property; i++) {
		if (strcmp(describe(kms, list->props[i])->name, name))
			continue;
		property = describe(kms, list->props[i]);
		if (value)
			*value = list->prop_values[i];
	}
	drmModeFreeObjectProperties(list);
	return property;
}

const drmModePropertyRes *kms_property(struct kms *kms, uint32_t object, const char *name)
{
	return lookup(kms, object, name, NULL);
}

bool kms_get(struct kms *kms, uint32_t object, const char *name, uint64_t *value)
{
	return lookup(kms, object, name, value);
}

/* A plane may have a format only with modifiers that a dumb buffer cannot have. */
bool kms_has_format(struct kms *kms, uint32_t plane, uint32_t format)
{
	drmModeFormatModifierIterator at = {};
	drmModePropertyBlobRes *formats;
	uint64_t id = 0;
	bool found = false;

	kms_get(kms, plane, "IN_FORMATS", &id);
	formats = drmModeGetPropertyBlob(kms->fd, id);
	while (formats && !found && drmModeFormatModifierBlobIterNext(formats, &at))
		found = at.fmt == format && at.mod == DRM_FORMAT_MOD_LINEAR;
	drmModeFreePropertyBlob(formats);
	return found;
}

bool kms_find_enum(struct kms *kms, uint32_t object, const char *name, const char *choice,
		   uint64_t *value)
{
	const drmModePropertyRes *property = kms_property(kms, object, name);
	bool found = false;

	for (int i = 0; property && i < property->count_enums && !found; i++) {
		found = !strcmp(property->enums[i].name, choice);
		if (found && value)
			*value = property->enums[i].value;
	}
	return found;
}

void kms_set(struct kms *kms, uint32_t object, const char *name, uint64_t value)
{
	const drmModePropertyRes *property = kms_property(kms, object, name);

	if (!property)
		errx(1, "object %u has no property \"%s\"", object, name);
	if (drmModeAtomicAddProperty(kms->request, object, property->prop_id, value) < 0)
		errx(1, "out of memory");
}

void kms_set_optional(struct kms *kms, uint32_t object, const char *name, uint64_t value)
{
	const drmModePropertyRes *property = kms_property(kms, object, name);

	if (property && !(property->flags & DRM_MODE_PROP_IMMUTABLE))
		kms_set(kms, object, name, value);
}

void kms_set_enum(struct kms *kms, uint32_t object, const char *name, const char *choice)
{
	uint64_t value;

	if (!kms_find_enum(kms, object, name, choice, &value))
		errx(1, "object %u does not offer \"%s\" as its \"%s\"", object, choice, name);
	kms_set(kms, object, name, value);
}

void kms_set_blob(struct kms *kms, uint32_t object, const char *name, const void *data,
		  size_t size)
{
	uint32_t blob;

	if (drmModeCreatePropertyBlob(kms->fd, data, size, &blob))
		err(1, "cannot create a blob for \"%s\"", name);
	kms_set(kms, object, name, blob);
}

void kms_set_mode(struct kms *kms, uint16_t width, uint16_t height)
{
	/* The virtual monitor takes any mode, whether it lists it or not. */
	drmModeModeInfo mode = {
		.hdisplay = width, .hsync_start = width + 8,
		.hsync_end = width + 40, .htotal = width + 80,
		.vdisplay = height, .vsync_start = height + 2,
		.vsync_end = height + 10, .vtotal = height + 20,
		.clock = (width + 80) * (height + 20) * 60 / 1000,
	};

	snprintf(mode.name, sizeof(mode.name), "%ux%u", width, height);
	kms_set_blob(kms, kms->crtc, "MODE_ID", &mode, sizeof(mode));
	kms_set(kms, kms->crtc, "ACTIVE", 1);
	kms_set(kms, kms->monitor, "CRTC_ID", kms->crtc);
	if (kms->writeback)
		kms_set(kms, kms->writeback, "CRTC_ID", kms->crtc);
}

void kms_set_plane(struct kms *kms, unsigned int index, const struct buffer *buffer, int x, int y)
{
	uint32_t plane = kms->planes[index];
	const drmModePropertyRes *alpha = kms_property(kms, plane, "alpha");
	const drmModePropertyRes *bottom = kms_property(kms, kms->planes[0], "zpos");

	kms_set(kms, plane, "FB_ID", buffer->fb);
	kms_set(kms, plane, "CRTC_ID", kms->crtc);
	kms_set(kms, plane, "SRC_X", 0);
	kms_set(kms, plane, "SRC_Y", 0);
	kms_set(kms, plane, "SRC_W", buffer->width << 16);
	kms_set(kms, plane, "SRC_H", buffer->height << 16);
	kms_set(kms, plane, "CRTC_X", x);
	kms_set(kms, plane, "CRTC_Y", y);
	kms_set(kms, plane, "CRTC_W", buffer->width);
	kms_set(kms, plane, "CRTC_H", buffer->height);
	kms_set_optional(kms, plane, "rotation", DRM_MODE_ROTATE_0);
	if (alpha)
		kms_set(kms, plane, "alpha", alpha->values[1]);
	if (bottom)
		kms_set_optional(kms, plane, "zpos", bottom->values[0] + index);
}

void kms_set_defaults(struct kms *kms)
{
	static const char *const crtc[] = { "DEGAMMA_LUT", "CTM", "GAMMA_LUT", "SHARPNESS_STRENGTH" };
	static const char *const monitor[] = {
		"HDR_OUTPUT_METADATA", "Colorspace", "Broadcast RGB", "content type", "color format",
	};

	for (size_t i = 0; i < sizeof(crtc) / sizeof(*crtc); i++)
		kms_set_optional(kms, kms->crtc, crtc[i], 0);
	for (size_t i = 0; i < sizeof(monitor) / sizeof(*monitor); i++)
		kms_set_optional(kms, kms->monitor, monitor[i], 0);
	kms_set_optional(kms, kms->crtc, "BACKGROUND_COLOR", 0xffffULL << 48);

	kms_cap(kms, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, true);
	for (unsigned int i = 0; i < kms->n_planes; i++) {
		kms_set_optional(kms, kms->planes[i], "COLOR_PIPELINE", 0);
		kms_set(kms, kms->planes[i], "FB_ID", 0);
		kms_set(kms, kms->planes[i], "CRTC_ID", 0);
	}
}

void kms_drop_commit(struct kms *kms)
{
	drmModeAtomicSetCursor(kms->request, 0);
}

void kms_commit(struct kms *kms)
{
	if (drmModeAtomicCommit(kms->fd, kms->request, DRM_MODE_ATOMIC_ALLOW_MODESET, NULL))
		err(1, "the commit failed (see 'vckmsctl why')");
	kms_drop_commit(kms);
}

bool kms_try_commit(struct kms *kms)
{
	bool accepted = !drmModeAtomicCommit(kms->fd, kms->request, DRM_MODE_ATOMIC_ALLOW_MODESET |
					     DRM_MODE_ATOMIC_TEST_ONLY, NULL);

	if (accepted)
		kms_commit(kms);
	kms_drop_commit(kms);
	return accepted;
}

static void wait_readable(int fd, const char *what)
{
	struct pollfd pollfd = { .fd = fd, .events = POLLIN };

	if (poll(&pollfd, 1, TIMEOUT_MS) != 1 || !(pollfd.revents & POLLIN))
		errx(1, "%s never came", what);
}

void kms_commit_and_capture(struct kms *kms, const struct buffer *target)
{
	int32_t fence = -1;

	if (!kms->writeback)
		errx(1, "the first CRTC has no writeback connector");
	kms_set(kms, kms->writeback, "WRITEBACK_FB_ID", target->fb);
	kms_set(kms, kms->writeback, "WRITEBACK_OUT_FENCE_PTR", (uintptr_t)&fence);
	kms_commit(kms);
	wait_readable(fence, "the writeback fence");
	close(fence);
}

static int open_crc_file(struct kms *kms, const char *name, int flags)
{
	char path[128];
	int fd;

	snprintf(path, sizeof(path), "/sys/kernel/debug/dri/%s/crtc-0/crc/%s", kms->name, name);
	fd = open(path, flags | O_CLOEXEC);
	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

uint32_t kms_read_crc(struct kms *kms)
{
	int fd = open_crc_file(kms, "control", O_WRONLY);
	char line[128] = "";
	uint32_t crc;

	if (write(fd, VCKMS_CRC_SOURCE, strlen(VCKMS_CRC_SOURCE)) < 0)
		err(1, "cannot select the CRC source");
	close(fd);

	/* While this file is open, each frame adds a line: its number and its CRC. */
	fd = open_crc_file(kms, "data", O_RDONLY);
	wait_readable(fd, "the CRC");
	if (read(fd, line, sizeof(line) - 1) < 0 || sscanf(line, "%*s %x", &crc) != 1)
		errx(1, "cannot read a CRC");
	close(fd);
	return crc;
}

struct buffer kms_create_buffer(struct kms *kms, uint32_t format, uint32_t width, uint32_t height,
				const uint8_t *pixels)
{
	uint32_t bytes = format == DRM_FORMAT_NV12 ? 1 : format == DRM_FORMAT_P010 ? 2 :
			 format == DRM_FORMAT_ABGR16161616F ? 8 : 4;
	/* The chroma of NV12 and P010 follows the luma: half as many rows, as long. */
	uint32_t rows = bytes < 4 ? height * 3 / 2 : height;
	uint32_t handles[4] = {}, pitches[4] = {}, offsets[4] = {};
	struct buffer buffer = { .width = width, .height = height };
	uint64_t size, offset;

	if (drmModeCreateDumbBuffer(kms->fd, width, rows, bytes * 8, 0, handles, pitches, &size) ||
	    drmModeMapDumbBuffer(kms->fd, handles[0], &offset))
		err(1, "cannot create a buffer");
	buffer.pitch = pitches[0];
	buffer.pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, kms->fd, offset);
	if (buffer.pixels == MAP_FAILED)
		err(1, "cannot map a buffer");

	for (size_t y = 0; pixels && y < rows; y++)
		memcpy(buffer.pixels + y * buffer.pitch, pixels + y * width * bytes, width * bytes);

	if (rows > height) {
		handles[1] = handles[0];
		pitches[1] = buffer.pitch;
		offsets[1] = buffer.pitch * height;
	}
	if (drmModeAddFB2(kms->fd, width, height, format, handles, pitches, offsets, &buffer.fb, 0))
		err(1, "cannot add a %.4s framebuffer", (const char *)&format);
	return buffer;
}

int run_command(char *const *command)
{
	int status;
	pid_t child;

	fflush(stdout);
	errno = posix_spawnp(&child, command[0], NULL, NULL, command, environ);
	if (errno || waitpid(child, &status, 0) < 0)
		err(1, "cannot run %s", command[0]);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
