// SPDX-License-Identifier: GPL-2.0
/*
 * Ioctls of every kind. Each starts as a request that could succeed, and then up to two of
 * its words are changed. Every failure must leave a new record that knows its cause.
 */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/wait.h>

#include "fuzz.h"

enum { SIZE = 64, MAX_SETTINGS = 4, IOCTLS_PER_STEP = 12 };

static struct kms *kms;
static struct kms_fb *buffers[3];
static struct kms_pipeline *pipeline;
static uint32_t blobs[4];
/* The master twice over, a client that is not master, and a lessee. */
static int clients[4];
static int fence;

/* What the kernel may read and write. Counts stay far below its size. */
static uint32_t scratch[1 << 14];

static uint32_t argument[32];

/* A mask of the words that hold addresses, or sizes that would take much time or memory. */
static uint32_t spared;

void fuzz_check_failure(struct kms *device, unsigned long before, int error)
{
	struct kms_failure failure = kms_last_failure(device);

	check(failure.number > before && failure.error == error,
	      "%s left no record; the last is of %s: %s", strerror(error), strerror(failure.error),
	      failure.cause);
	fuzz_counts->failures++;
	if (!failure.explained && fuzz_counts->unexplained++ < 10)
		test_note("%s It began with %#x %#x %#x %#x.", failure.cause, argument[0],
			  argument[1], argument[2], argument[3]);
}

static struct kms_object *any_of(struct kms_object *objects, unsigned int count)
{
	return count ? &objects[fuzz_range(0, count - 1)] : kms->crtcs;
}

static struct kms_object *any_object(void)
{
	return pick(((struct kms_object *[]){
		any_of(kms->crtcs, kms->n_crtcs), any_of(kms->planes, kms->n_planes),
		kms_primary(kms), any_of(kms->connectors, kms->n_connectors),
		any_of(kms->writebacks, kms->n_writebacks),
		pipeline ? &pipeline->ops[fuzz_range(0, pipeline->n_ops - 1)].object : kms->planes,
	}));
}

static uint32_t any_word(void)
{
	return pick(((uint32_t[]){
		0, 1, UINT32_MAX, fuzz_range(0, 300), fuzz_edge(0, UINT32_MAX), any_object()->id,
		kms->crtcs->id, pick(buffers)->id, pick(blobs), SIZE << 16, DRM_FORMAT_NV12,
	}));
}

static uint64_t address_of(const void *memory)
{
	return one_in(30) ? fuzz_range(0, 16) : (uintptr_t)memory;
}

static void any_setting(const struct kms_object *object, uint32_t *property, uint64_t *value)
{
	const struct kms_object *owner = one_in(12) ? any_object() : object;
	unsigned int index = fuzz_range(0, owner->n_props - 1);
	const char *name = owner->props[index]->name;

	*property = one_in(30) ? fuzz_range(1 << 20, UINT32_MAX) : owner->props[index]->prop_id;
	if (strstr(name, "FENCE_PTR"))
		*value = one_in(4) ? 8 : (uintptr_t)&fence;
	else if (one_in(3))
		*value = owner->value[index];
	else
		*value = one_in(10) ? fuzz_bits() : any_word();
}

#define REQUEST(name, type, ...) \
	(memcpy(argument, &(type) { __VA_ARGS__ }, sizeof(type)), DRM_IOCTL_##name)
#define SPARE(type, member) \
	(spared |= ((1u << sizeof(((type *)0)->member) / 4) - 1) << offsetof(type, member) / 4)

static unsigned long atomic_request(void)
{
	static uint32_t objects[MAX_SETTINGS], counts[MAX_SETTINGS], properties[2 * MAX_SETTINGS];
	static uint64_t values[2 * MAX_SETTINGS];
	unsigned int count = fuzz_range(0, MAX_SETTINGS), next = 0;

	for (unsigned int i = 0; i < count; i++) {
		const struct kms_object *object = any_object();

		objects[i] = one_in(30) ? any_word() : object->id;
		counts[i] = fuzz_range(0, 2);
		for (unsigned int n = 0; n < counts[i]; n++, next++)
			any_setting(object, &properties[next], &values[next]);
	}
	spared = ~1u;
	return REQUEST(MODE_ATOMIC, struct drm_mode_atomic,
		       .flags = fuzz_bits() & DRM_MODE_ATOMIC_FLAGS & (one_in(8) ? ~0 : ~0x102),
		       .count_objs = count, .objs_ptr = address_of(objects),
		       .count_props_ptr = address_of(counts), .props_ptr = address_of(properties),
		       .prop_values_ptr = address_of(values), .reserved = one_in(50));
}

static unsigned long display_request(void)
{
	const struct kms_object *object = any_object();
	uint32_t crtc = any_of(kms->crtcs, kms->n_crtcs)->id, fb = pick(buffers)->id, property;
	const drmModeModeInfo good_mode = kms_mode(SIZE, SIZE, 500);
	struct drm_mode_modeinfo mode;
	uint64_t value;

	memcpy(&mode, &good_mode, sizeof(mode));
	any_setting(object, &property, &value);
	scratch[0] = any_of(kms->connectors, kms->n_connectors)->id;
	scratch[1] = any_object()->id;

	switch (fuzz_range(0, 8)) {
	case 0:
	case 1:
		SPARE(struct drm_mode_crtc, set_connectors_ptr);
		/* A slow mode would slow down all that follows. */
		SPARE(struct drm_mode_crtc, mode.clock);
		spared |= ~0u << offsetof(struct drm_mode_crtc, mode.name) / 4;
		return REQUEST(MODE_SETCRTC, struct drm_mode_crtc, address_of(scratch), 1 + one_in(6),
			       crtc, fb, .mode_valid = 1, .mode = mode);
	case 2:
		return REQUEST(MODE_SETPLANE, struct drm_mode_set_plane,
			       any_of(kms->planes, kms->n_planes)->id, crtc, fb, .crtc_w = SIZE,
			       .crtc_h = SIZE, .src_w = SIZE << 16, .src_h = SIZE << 16);
	case 3:
		if (one_in(3))
			return REQUEST(MODE_CURSOR, struct drm_mode_cursor, fuzz_range(1, 3), crtc,
				       .width = SIZE, .height = SIZE, .handle = buffers[1]->handle[0]);
		return REQUEST(MODE_CURSOR2, struct drm_mode_cursor2, fuzz_range(1, 3), crtc,
			       .width = SIZE, .height = SIZE, .handle = pick(buffers)->handle[0]);
	case 4:
	case 5:
		return REQUEST(MODE_PAGE_FLIP, struct drm_mode_crtc_page_flip, crtc, fb,
			       .flags = fuzz_range(0, one_in(8) ? 15 : 3));
	case 6:
		spared = ~3u;
		return REQUEST(MODE_SETGAMMA, struct drm_mode_crtc_lut, crtc, 256, address_of(scratch),
			       address_of(scratch), address_of(scratch));
	case 7:
		spared = 7;
		return REQUEST(MODE_SETPROPERTY, struct drm_mode_connector_set_property, value,
			       property, object->id);
	default:
		spared = 7;
		return REQUEST(MODE_OBJ_SETPROPERTY, struct drm_mode_obj_set_property, value,
			       property, object->id, one_in(2) ? object->type : 0);
	}
}

static unsigned long buffer_request(void)
{
	const struct kms_fb *fb = pick(buffers);

	switch (fuzz_range(0, 11)) {
	case 0 ... 3:
		return REQUEST(MODE_ADDFB2, struct drm_mode_fb_cmd2, 0, fb->width, fb->height,
			       fb->format, one_in(2) ? DRM_MODE_FB_MODIFIERS : 0,
			       { fb->handle[0], fb->handle[1] }, { fb->pitch[0], fb->pitch[1] },
			       .offsets = { fb->offset[0], fb->offset[1] });
	case 4:
		return REQUEST(MODE_ADDFB, struct drm_mode_fb_cmd, 0, fb->width, fb->height,
			       fb->pitch[0], 32, 24, fb->handle[0]);
	case 5:
		return REQUEST(MODE_GETFB, struct drm_mode_fb_cmd, .fb_id = fb->id);
	case 6:
		SPARE(struct drm_mode_fb_dirty_cmd, clips_ptr);
		return REQUEST(MODE_DIRTYFB, struct drm_mode_fb_dirty_cmd, fb->id, 0, 0, 1,
			       address_of(scratch));
	case 7:
		return REQUEST(MODE_CREATE_DUMB, struct drm_mode_create_dumb, fuzz_edge(0, 1 << 16),
			       fuzz_edge(0, 1 << 16), .bpp = 32);
	case 8:
		return REQUEST(PRIME_HANDLE_TO_FD, struct drm_prime_handle, .handle = fb->handle[0]);
	case 9:
		return REQUEST(PRIME_FD_TO_HANDLE, struct drm_prime_handle, .fd = fuzz_range(0, 20));
	default:
		/* These take one ID, and get one that is seldom ours. */
		argument[0] = one_in(20) ? any_word() : fuzz_range(0, 300);
		return pick(((unsigned long[]){
			DRM_IOCTL_MODE_RMFB, DRM_IOCTL_MODE_CLOSEFB, DRM_IOCTL_MODE_GETFB2,
			DRM_IOCTL_MODE_MAP_DUMB, DRM_IOCTL_MODE_DESTROY_DUMB, DRM_IOCTL_GEM_CLOSE,
			DRM_IOCTL_GEM_FLINK, DRM_IOCTL_GEM_OPEN, DRM_IOCTL_MODE_DESTROYPROPBLOB,
		}));
	}
}

/* Their addresses and counts stay 0, or point nowhere. */
static unsigned long query(void)
{
	static const struct {
		unsigned long command;
		size_t id_offset;
	} queries[] = {
		{ DRM_IOCTL_MODE_GETCRTC, offsetof(struct drm_mode_crtc, crtc_id) },
		{ DRM_IOCTL_MODE_GETCONNECTOR, offsetof(struct drm_mode_get_connector, connector_id) },
		{ DRM_IOCTL_MODE_GETPROPERTY, offsetof(struct drm_mode_get_property, prop_id) },
		{ DRM_IOCTL_MODE_OBJ_GETPROPERTIES,
		  offsetof(struct drm_mode_obj_get_properties, obj_id) },
		{ DRM_IOCTL_MODE_GETPLANE, 0 }, { DRM_IOCTL_MODE_GETENCODER, 0 },
		{ DRM_IOCTL_MODE_GETPROPBLOB, 0 }, { DRM_IOCTL_MODE_GETGAMMA, 0 },
		{ DRM_IOCTL_CRTC_GET_SEQUENCE, 0 }, { DRM_IOCTL_GET_CAP, 0 },
		{ DRM_IOCTL_GET_CLIENT, 0 }, { DRM_IOCTL_AUTH_MAGIC, 0 },
		{ DRM_IOCTL_MODE_REVOKE_LEASE, 0 }, { DRM_IOCTL_MODE_GET_LEASE, 4 },
		{ DRM_IOCTL_MODE_LIST_LESSEES, 4 }, { DRM_IOCTL_SET_VERSION, 0 },
		{ DRM_IOCTL_VERSION, 0 }, { DRM_IOCTL_GET_MAGIC, 0 }, { DRM_IOCTL_GET_UNIQUE, 8 },
		{ DRM_IOCTL_MODE_GETRESOURCES, 0 }, { DRM_IOCTL_MODE_GETPLANERESOURCES, 0 },
		{ DRM_IO(DRM_COMMAND_BASE), 0 }, { TCGETS, 0 },
	};
	unsigned int index = fuzz_range(0, ARRAY_SIZE(queries) - 1);

	spared = ~0u;
	argument[queries[index].id_offset / 4] = any_word();
	return queries[index].command;
}

static unsigned long client_request(void)
{
	uint32_t crtc = any_of(kms->crtcs, kms->n_crtcs)->id;

	for (int i = 0; i < 4; i++)
		scratch[i] = one_in(10) ? any_word() : any_object()->id;

	switch (fuzz_range(0, 5)) {
	case 0:
		return REQUEST(SET_CLIENT_CAP, struct drm_set_client_cap, fuzz_range(0, 9),
			       fuzz_range(1, 3));
	case 1:
		spared = 7;
		return REQUEST(MODE_CREATE_LEASE, struct drm_mode_create_lease, address_of(scratch),
			       fuzz_range(0, 4), .flags = O_CLOEXEC);
	case 2:
		spared = 7;
		return REQUEST(MODE_CREATEPROPBLOB, struct drm_mode_create_blob, address_of(scratch),
			       .length = pick(((uint32_t[]){ 0, 8, INT32_MAX, UINT32_MAX })));
	case 3:
		/* Without an event, a far vblank would block. */
		spared = ~0u;
		return REQUEST(WAIT_VBLANK, union drm_wait_vblank,
			       .request.type = _DRM_VBLANK_EVENT | (one_in(2) ? any_word() : 1));
	case 4:
		return REQUEST(CRTC_QUEUE_SEQUENCE, struct drm_crtc_queue_sequence, .crtc_id = crtc);
	default:
		return one_in(2) ? DRM_IOCTL_SET_MASTER : DRM_IOCTL_DROP_MASTER;
	}
}

/* Handles are small numbers. No wait has a timeout, and no transfer waits for its source. */
static unsigned long syncobj_request(void)
{
	uint64_t *points = (uint64_t *)&scratch[8], handles = address_of(scratch);
	uint32_t count = one_in(10) ? any_word() : fuzz_range(0, 3), flags = fuzz_range(0, 3);
	int fd = one_in(2) ? fence : fuzz_range(0, 40);

	for (int i = 0; i < 4; i++) {
		scratch[i] = fuzz_range(0, 3);
		points[i] = fuzz_range(0, 2);
	}
	switch (fuzz_range(0, 11)) {
	case 0:
		return REQUEST(SYNCOBJ_CREATE, struct drm_syncobj_create, .flags = flags / 2);
	case 1:
		return REQUEST(SYNCOBJ_DESTROY, struct drm_syncobj_destroy, .handle = fuzz_range(0, 9));
	case 2:
		return REQUEST(SYNCOBJ_HANDLE_TO_FD, struct drm_syncobj_handle, scratch[0], flags,
			       .point = points[0]);
	case 3:
		return REQUEST(SYNCOBJ_FD_TO_HANDLE, struct drm_syncobj_handle, scratch[0], flags, fd,
			       .point = points[0]);
	case 4:
		spared = 1 << 6;
		return REQUEST(SYNCOBJ_TRANSFER, struct drm_syncobj_transfer, scratch[0], scratch[1],
			       points[0], points[1], .flags = flags & 1);
	case 5:
		return REQUEST(SYNCOBJ_EVENTFD, struct drm_syncobj_eventfd, scratch[0], .fd = fd);
	case 6:
		spared = 0xf;
		return REQUEST(SYNCOBJ_WAIT, struct drm_syncobj_wait, handles, 0, count,
			       .flags = flags);
	case 7:
		spared = 0x3f;
		return REQUEST(SYNCOBJ_TIMELINE_WAIT, struct drm_syncobj_timeline_wait, handles,
			       address_of(points), 0, count, .flags = flags);
	case 8:
		spared = 3;
		return REQUEST(SYNCOBJ_RESET, struct drm_syncobj_array, handles, count, 0);
	case 9:
		spared = 3;
		return REQUEST(SYNCOBJ_SIGNAL, struct drm_syncobj_array, handles, count, 0);
	case 10:
		spared = 0xf;
		return REQUEST(SYNCOBJ_TIMELINE_SIGNAL, struct drm_syncobj_timeline_array, handles,
			       address_of(points), count, 0);
	default:
		spared = 0xf;
		return REQUEST(SYNCOBJ_QUERY, struct drm_syncobj_timeline_array, handles,
			       address_of(points), count, flags / 2);
	}
}

static void one_ioctl(unsigned long *last)
{
	unsigned long (*const makers[])(void) = {
		atomic_request, atomic_request, display_request, display_request, buffer_request,
		query, client_request, syncobj_request,
	};
	int client = one_in(6) ? pick(clients) : clients[0];
	unsigned long command;

	memset(argument, 0, sizeof(argument));
	spared = 0;
	command = pick(makers)();
	for (int changes = fuzz_range(0, 2); changes-- && _IOC_SIZE(command) >= 4;) {
		unsigned int word = fuzz_range(0, _IOC_SIZE(command) / 4 - 1);

		if (!(spared & 1u << word))
			argument[word] = any_word();
	}

	fuzz_counts->ioctls++;
	if (ioctl(client, command, argument)) {
		fuzz_check_failure(kms, *last, errno);
		*last = kms_last_failure(kms).number;
	} else if (command == DRM_IOCTL_DROP_MASTER) {
		check(!drmSetMaster(client), "becoming master again: %m");
	}
}

static int open_again(void)
{
	char node[32];
	int fd;

	snprintf(node, sizeof(node), "/dev/dri/card%u", kms->minor);
	fd = open(node, O_RDWR);
	check(fd >= 0, "%s: %m", node);
	return fd;
}

/*
 * The clients are new ones, so that their buffers, leases and events go when they are closed.
 * Returns false if random settings have left the device without the buffers' formats or sizes.
 */
static bool open_clients(void)
{
	static const struct kms_layout aligned = { .alignment = 256 };
	uint32_t leased[] = { kms->crtcs->id, any_of(kms->connectors, kms->n_connectors)->id,
			      any_of(kms->planes, kms->n_planes)->id }, id;
	drmModeModeInfo mode = kms_mode(SIZE, SIZE, 500);

	kms->fd = clients[0] = clients[1] = open_again();
	check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 1), "cap: %m");
	clients[2] = open_again();
	clients[3] = drmModeCreateLease(kms->fd, leased, ARRAY_SIZE(leased), 0, &id);
	if (clients[3] < 0)
		clients[3] = clients[2];
	drmSetClientCap(clients[3], DRM_CLIENT_CAP_ATOMIC, 1);

	if (kms_try_fb(kms, DRM_FORMAT_XRGB8888, SIZE, SIZE, &aligned, &buffers[0]) ||
	    kms_try_fb(kms, DRM_FORMAT_ARGB8888, SIZE, SIZE, &aligned, &buffers[1]) ||
	    (kms_try_fb(kms, DRM_FORMAT_NV12, SIZE, SIZE, &aligned, &buffers[2]) &&
	     kms_try_fb(kms, DRM_FORMAT_XRGB8888, SIZE, SIZE / 2, &aligned, &buffers[2])))
		return false;
	blobs[0] = kms_blob(kms, &mode, sizeof(mode));
	blobs[1] = kms_blob(kms, scratch, 32);
	blobs[2] = kms_blob(kms, scratch, sizeof(struct drm_color_ctm_3x4));
	blobs[3] = kms_blob(kms, scratch, fuzz_range(1, 100));
	return true;
}

static void run_steps(void (*between)(struct kms *kms))
{
	while (fuzz_next_step(FUZZ_IOCTLS)) {
		uint64_t start = kms_now_ns();
		unsigned long last;

		if (between && one_in(6))
			between(kms);
		last = kms_last_failure(kms).number;
		for (int count = IOCTLS_PER_STEP; count--;)
			one_ioctl(&last);
		fuzz_counts->ioctl_ns += kms_now_ns() - start;
	}
	if (between)
		fuzz_clear_injections();
}

void fuzz_ioctls(struct kms *device, void (*between)(struct kms *kms))
{
	struct kms copy = *device;
	int status;
	pid_t child;

	/* A process of its own takes the descriptors that the ioctls make with it. */
	if (between)
		fuzz_clear_injections();
	check(!drmDropMaster(device->fd), "dropping master: %m");
	child = fork();
	if (!child) {
		kms = &copy;
		pipeline = kms_pipeline(kms_primary(kms), 0);
		if (open_clients())
			run_steps(between);
		_exit(EXIT_SUCCESS);
	}
	check(child > 0 && waitpid(child, &status, 0) == child && !status, "the ioctls went wrong");
	check(!drmSetMaster(device->fd), "becoming master again: %m");
}
