// SPDX-License-Identifier: GPL-2.0
/* The cause that the driver gives for the other ioctls, and how "why" chooses and keeps it. */
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include "kms.h"

enum { SIZE = 64, NO_SUCH_ID = 987654 };

static struct kms *kms;
static struct kms_fb *shown;
static uint32_t crtc;

#define try(name, type, ...) ioctl(kms->fd, DRM_IOCTL_##name, &(type) { __VA_ARGS__ })

static void start(void)
{
	kms = kms_open(NULL);
	crtc = kms->crtcs->id;
	shown = kms_fb_noisy(kms, SIZE, SIZE, 1);
	kms_show(kms, shown, 100);
}

static struct drm_mode_fb_cmd2 layout;

static void good_layout(void)
{
	layout = (struct drm_mode_fb_cmd2){
		.width = SIZE, .height = SIZE, .pixel_format = DRM_FORMAT_XRGB8888,
		.handles = { shown->handle[0] }, .pitches = { 4 * SIZE },
	};
}

static int try_layout(void)
{
	int result = ioctl(kms->fd, DRM_IOCTL_MODE_ADDFB2, &layout);

	good_layout();
	return result;
}

#define try_with(change) (layout.change, try_layout())

static void framebuffers(void)
{
	start();
	good_layout();
	kms_explained(try_with(width = 0), EINVAL, "is 0x64, but must be from 1x1 to 8192x8192.");
	kms_explained(try_with(flags = 4), EINVAL, "ADDFB2: the flags are 0x4");
	kms_explained(try_with(pixel_format = 0x0a1b5b41), EINVAL, "takes a framebuffer in A[..");
	kms_explained(try_with(pitches[0] = SIZE), EINVAL,
		      "has a pitch of 64 bytes, but a row of 64 pixels of XR24 little-endian (0x34325258) needs 256.");
	kms_explained(try_with(pitches[0] = 1 << 30), ERANGE, "must end within 4 GiB");
	kms_explained(try_with(offsets[0] = 4), EINVAL,
		      "needs 16388 bytes for 64 rows with a pitch of 256 at the offset 4, but its buffer has 16384.");
	kms_explained(try_with(handles[0] = 99), ENOENT, "has the handle 99, but the client has no");
	kms_explained(try_with(pixel_format = DRM_FORMAT_NV12), EINVAL,
		      "Memory plane 1 of the framebuffer has the handle 0");
	kms_explained(try_with(modifier[0] = 7), EINVAL, "the flags lack DRM_MODE_FB_MODIFIERS");
	kms_explained(try_with(modifier[2] = 7), EINVAL, "Memory plane 2 of the framebuffer has");
	kms_explained(try(MODE_ADDFB, struct drm_mode_fb_cmd, .bpp = 32, .depth = 31), EINVAL,
		      "bpp is 32 and depth is 31");

	kms_explained(drmModeRmFB(kms->fd, NO_SUCH_ID), ENOENT, "RMFB: fb_id is %u", NO_SUCH_ID);
	kms_explained(drmModeRmFB(kms_open(NULL)->fd, shown->id), ENOENT, "belongs to another client");
	kms_explained(try(MODE_GETFB, struct drm_mode_fb_cmd,
			  .fb_id = kms_fb(kms, DRM_FORMAT_NV12, 2, 2, NULL)->id), EINVAL,
		      "has 2 memory planes, and so needs GETFB2");
	kms_explained(try(MODE_CREATE_DUMB, struct drm_mode_create_dumb, .width = 4, .height = 4),
		      EINVAL, "4x4 with a bpp of 0");
	kms_explained(try(MODE_MAP_DUMB, struct drm_mode_map_dumb, .handle = 99), ENOENT,
		      "MAP_DUMB: handle is 99");
	kms_explained(try(PRIME_FD_TO_HANDLE, struct drm_prime_handle, .fd = 0), EINVAL,
		      "fd is 0, but must be the descriptor of a dma-buf.");
}

/* A 64-bit process can make the system calls of a 32-bit one, if the kernel has them. */
static void framebuffer_of_32_bit_client(void)
{
#ifdef __x86_64__
	enum { IOCTL = 54, PACKED_SIZE = sizeof(layout) - 4 };
	uint8_t *low = mmap(NULL, 4096, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT, -1, 0);
	unsigned int command = _IOC(_IOC_READ | _IOC_WRITE, DRM_IOCTL_BASE,
				    _IOC_NR(DRM_IOCTL_MODE_ADDFB2), PACKED_SIZE);
	int result = IOCTL, status;

	if (!fork()) {
		asm volatile("int $0x80" : "+a"(result) : "b"(-1) : "memory");
		_exit(result != -EBADF);
	}
	if (wait(&status) < 0 || status)
		test_skip("the kernel has no 32-bit system calls");

	start();
	good_layout();
	memcpy(low, &layout, offsetof(typeof(layout), modifier) - 4);
	low[PACKED_SIZE - sizeof(layout.modifier)] = 7;
	asm volatile("int $0x80" : "+a"(result) : "b"(kms->fd), "c"(command), "d"(low) : "memory");
	kms_says(kms_new_cause(__FILE__, __LINE__, kms, 0, -result, EINVAL),
		 "Memory plane 0 of the framebuffer has the modifier 0x7,");
#else
	test_skip("only x86 has another layout for 32 bits");
#endif
}

static int try_set_crtc(uint32_t fb, uint32_t x, drmModeModeInfo *mode, uint32_t connector)
{
	return drmModeSetCrtc(kms->fd, crtc, fb, x, 0, &connector, !!connector, mode);
}

static void set_crtc(void)
{
	drmModeModeInfo mode = kms_mode(SIZE, SIZE, 100);
	uint32_t connector;

	start();
	connector = kms->connectors->id;
	kms_explained(try_set_crtc(shown->id, 1, &mode, connector), ENOSPC,
		      "the mode shows 64x64 pixels at 1,0, but they must lie within framebuffer %u of 64x64.",
		      shown->id);
	kms_explained(try_set_crtc(shown->id, 1 << 16, &mode, connector), ERANGE, "are 65536 and 0");
	kms_explained(try_set_crtc(NO_SUCH_ID, 0, &mode, connector), ENOENT, "SETCRTC: fb_id is");
	kms_explained(try_set_crtc(shown->id, 0, &mode, 0), EINVAL, "count_connectors is 0");
	kms_explained(try_set_crtc(shown->id, 0, &mode, crtc), ENOENT,
		      "a connector is %u, but that is no connector; it is CRTC %u.", crtc, crtc);
	mode.flags = DRM_MODE_FLAG_PIC_AR_16_9;
	check(!drmSetClientCap(kms->fd, DRM_CLIENT_CAP_ATOMIC, 0), "cap: %m");
	kms_explained(try_set_crtc(shown->id, 0, &mode, connector), EINVAL,
		      "needs DRM_CLIENT_CAP_ASPECT_RATIO");
}

static int try_flip(const struct kms_fb *fb, uint32_t flags)
{
	return drmModePageFlip(kms->fd, crtc, fb->id, flags, NULL);
}

static void page_flip(void)
{
	start();
	kms_explained(try_flip(kms_fb(kms, DRM_FORMAT_ARGB8888, SIZE, SIZE, NULL), 0), EINVAL,
		      "but PAGE_FLIP must keep the format XR24");
	kms_explained(try_flip(kms_fb_noisy(kms, SIZE, 10, 1), 0), ENOSPC, "of 64x10.");
	kms_explained(try_flip(shown, DRM_MODE_PAGE_FLIP_TARGET_RELATIVE), EINVAL, "chosen vblank");
	kms_commit(kms_req_with(kms, kms->crtcs, "ACTIVE", 0), 0);
	kms_explained(try_flip(shown, 0), EINVAL, "CRTC %u is off, and so cannot flip.", crtc);
	kms_explained(try(WAIT_VBLANK, union drm_wait_vblank, .request.type = _DRM_VBLANK_RELATIVE),
		      EINVAL, "WAIT_VBLANK needs vblanks, but CRTC %u is off.", crtc);
	kms_commit(kms_req_lit(kms, SIZE, SIZE, 100), 0);
	kms_explained(try_flip(shown, 0), EBUSY, "needs SETCRTC before PAGE_FLIP");
}

static void other_legacy_ioctls(void)
{
	uint16_t ramp[1024] = {};
	struct kms_object *plane;

	start();
	plane = kms_overlay(kms, 0);
	kms_explained(drmModeSetPlane(kms->fd, plane->id, crtc, shown->id, 0, 0, 0, 8, 8, 0, 0,
				      65 << 16, 8 << 16), ENOSPC, "is 65x8 pixels at 0,0");
	kms_explained(drmModeSetCursor(kms->fd, crtc, shown->handle[0], 128, 128), EINVAL,
		      "needs 65536 bytes for 128 rows");
	kms_explained(drmModeMoveCursor(kms->fd, plane->id, 0, 0), ENOENT, "that is no CRTC");
	kms_explained(drmModeCrtcSetGamma(kms->fd, crtc, 1024, ramp, ramp, ramp), EINVAL,
		      "gamma_size is 1024, but its legacy gamma table has 256 entries.");
	kms_explained(drmModeObjectSetProperty(kms->fd, plane->id, DRM_MODE_OBJECT_PLANE,
					       kms_prop(plane, "alpha")->prop_id, 1 << 16), EINVAL,
		      "Plane %u: alpha is 65536", plane->id);
	kms_explained(drmModeObjectSetProperty(kms->fd, plane->id, DRM_MODE_OBJECT_PLANE,
					       kms_prop(plane, "FB_ID")->prop_id, shown->id), EINVAL,
		      "and CRTC_ID is 0");
	kms_explained(drmModeConnectorSetProperty(kms->fd, kms->connectors->id,
						  kms_prop(plane, "alpha")->prop_id, 0), EINVAL,
		      "does not have the property");
	kms_explained(try(MODE_GETPLANE, struct drm_mode_get_plane, .plane_id = crtc), ENOENT,
		      "GETPLANE: plane_id is %u", crtc);
	kms_explained(try(WAIT_VBLANK, union drm_wait_vblank, .request.type = _DRM_VBLANK_SECONDARY),
		      EINVAL, "the index 1, but the client has only 1.");
	kms_explained(try(MODE_DESTROYPROPBLOB, struct drm_mode_destroy_blob,
			  kms_blob(kms_open(NULL), ramp, 8)), EPERM, "was not made by this client");
}

static void masters_and_caps(void)
{
	int other;

	start();
	other = kms_open(NULL)->fd;
	kms_explained(drmSetMaster(other), EBUSY, "the master is why_other[%d].", getpid());
	kms_explained(drmDropMaster(other), EINVAL, "DROP_MASTER needs DRM master");
	kms_explained(drmModeSetCrtc(other, crtc, 0, 0, 0, NULL, 0, NULL), EACCES,
		      "SETCRTC needs DRM master");
	check(!drmSetClientCap(other, DRM_CLIENT_CAP_ATOMIC, 0), "cap: %m");
	kms_explained(drmSetClientCap(other, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 1), EINVAL,
		      "DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE needs DRM_CLIENT_CAP_ATOMIC");
	kms_explained(drmModeCreateLease(kms->fd, &crtc, 1, 0, &(uint32_t){}), EINVAL,
		      "needs at least a CRTC, a connector and a plane.");
}

static void refuse_alpha(void)
{
	kms_refused(kms_req_with(kms, kms_primary(kms), "alpha", 70000), EINVAL, NULL, "70000");
}

static int set_non_desktop(uint64_t value)
{
	return drmModeConnectorSetProperty(kms->fd, kms->connectors->id,
					   kms_prop(kms->connectors, "non-desktop")->prop_id, value);
}

/* Every compositor asks such questions, and "no" is no failure of its own. */
static void probes_leave_the_refusal(void)
{
	uint64_t value;

	start();
	refuse_alpha();
	kms_explained(drmGetCap(kms->fd, 0x999, &value), EINVAL, "no capability 2457");
	kms_explained(drmCommandNone(kms->fd, 3), EINVAL, "private to another driver");
	kms_explained(drmModeDirtyFB(kms->fd, shown->id, NULL, 0), ENOSYS, "is not needed");
	kms_explained(try(MODE_GETENCODER, struct drm_mode_get_encoder, .encoder_id = 0), ENOENT,
		      "encoder_id is 0");
	kms_explained(drmModeRmFB(kms->fd, 0), ENOENT, "fb_id is 0");
	kms_explained(set_non_desktop(0), EINVAL, "immutable");
	kms_explained(drmAuthMagic(kms->fd, 0), EINVAL, "magic is 0");
	kms_explained(drmSetClientCap(kms->fd, DRM_CLIENT_CAP_CURSOR_PLANE_HOTSPOT, 1), EOPNOTSUPP,
		      "CURSOR_PLANE_HOTSPOT");

	kms_says(kms_refusal(kms), "alpha is 70000");
	check(!strcmp(kms_ctl(0, "why 2>/dev/null"), kms_refusal(kms)), "why has more than a sentence");
	kms_says(kms_ctl(0, "why"), "why_other[%d] ATOMIC ALLOW_MODESET: EINVAL, ", getpid());
	kms_says(kms_ctl(0, "why"), "has since probed in vain, with EOPNOTSUPP: DRM_CLIENT_CAP_CURSOR");
	kms_says(json_object_get_string(kms_json(kms_ctl_json("why"), "/refusal/cause")), "70000");

	check(set_non_desktop(1) && !kms_last_failure(kms).probe, "a lost change counts as a probe");
}

static void test_alpha(uint64_t alpha)
{
	struct kms_req *req = kms_req_with(kms, kms_primary(kms), "alpha", alpha);

	check(kms_try_commit(req, DRM_MODE_ATOMIC_TEST_ONLY) == -EINVAL, "alpha was accepted");
	kms_req_free(req);
}

static void check_why(const char *option, const char *pointer, const char *word)
{
	json_object *cause = kms_json(kms_ctl_json("-d test why %s", option), pointer);

	if (word)
		kms_says(json_object_get_string(cause), "%s", word);
	else
		check(!cause, "%s is %s", pointer, json_object_get_string(cause));
}

static void real_failure_leads(void)
{
	enum { FLOOD = 1500 };

	kms = kms_create("test", "full");
	check_why("--test-only", "/refusal", NULL);
	test_alpha(70001);
	check_why("", "/refusal/cause", "70001");

	check(kms_try_commit(kms_req_with(kms, kms_primary(kms), "alpha", 70002), 0), "accepted");
	check_why("", "/later_test", NULL);
	check_why("--test-only", "/refusal/cause", "70001");

	for (int i = 0; i < FLOOD; i++) {
		test_alpha(70003);
		check(try(MODE_CREATEPROPBLOB, struct drm_mode_create_blob), "an empty blob was made");
	}
	kms_says(kms_ctl(0, "-d test log | grep dropped"), "earlier TEST_ONLY");
	kms_says(kms_ctl(0, "-d test why 2>/dev/null"), "70002");
	check_why("", "/refusal/cause", "70002");
	check_why("", "/later_test/cause", "70003");
	check_why("", "/later_probe/ioctl", "CREATEPROPBLOB");
	check_why("--test-only", "/refusal/cause", "70003");
	kms_remove("test");
}

/* An obsolete ioctl, which has no explanation. */
static void admits_what_it_does_not_know(void)
{
	start();
	refuse_alpha();
	check(try(SET_UNIQUE, struct drm_unique) == -1 && errno == EINVAL, "SET_UNIQUE: %m");
	check(!kms_last_failure(kms).explained, "it claims to know");
	kms_says(kms_refusal(kms), "numbered %#lx failed with EINVAL, for a cause that vckms does not know.",
		 DRM_IOCTL_SET_UNIQUE);
}

/* On this profile the kernel's own commit for the removed framebuffer is refused at first. */
static void outlives_the_client(void)
{
	struct kms_req *req;

	kms = kms_create("test", "amdgpu-dcn3");
	kms_show(kms, kms_fb_noisy(kms, SIZE, SIZE, 1), 100);
	req = kms_req_with(kms, kms->crtcs, "ACTIVE", 2);
	kms_explained(kms_try_commit(req, 0), EINVAL, "ACTIVE is 2");
	check(!drmModeRmFB(kms->fd, kms_get(kms_primary(kms), "FB_ID")), "RMFB: %m");
	kms_close(kms);

	kms_says(kms_ctl(0, "-d test log"), "kernel: EINVAL");
	kms_says(kms_ctl(0, "-d test why"), "ACTIVE is 2, but must be from 0 to 1.");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(framebuffers), TEST(framebuffer_of_32_bit_client), TEST(set_crtc),
		TEST(page_flip), TEST(other_legacy_ioctls), TEST(masters_and_caps),
		TEST(probes_leave_the_refusal), TEST(real_failure_leads),
		TEST(admits_what_it_does_not_know), TEST(outlives_the_client),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
