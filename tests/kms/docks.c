// SPDX-License-Identifier: GPL-2.0
/* Docks. Connector 0 has the dock, and connectors 1 and 2 are its ports, each with its own CRTC. */
#include <fcntl.h>
#include <sys/stat.h>

#include "kms.h"

#define CONNECTOR	KMS_CONFIGFS "/test/connectors/%u"
#define PORTS		2

static struct kms *kms;

static void describe(void)
{
	kms_describe("test", 1 + PORTS, 0);
	for (unsigned int i = 0; i <= PORTS; i++) {
		kms_write("DP", CONNECTOR "/type", i);
		kms_write(i ? "0" : "none", CONNECTOR "/dock", i);
		kms_write(i ? "hdr" : "none", CONNECTOR "/edid", i);
	}
}

static void start(void)
{
	describe();
	kms = kms_enable("test");
}

static void dock(bool in)
{
	kms_write(in ? "1" : "2", CONNECTOR "/status", 0);
}

static bool is_connected(const struct kms_object *connector)
{
	return kms_probe(connector)->connection == DRM_MODE_CONNECTED;
}

/* Finds the newest connector of each port by its PATH, as a compositor does. */
static void find_ports(void)
{
	drmModeRes *resources = drmModeGetResources(kms->fd);

	for (int i = 0; i < resources->count_connectors; i++) {
		drmModePropertyBlobRes *path;
		struct kms_object connector;
		unsigned int parent, port;

		kms_object_load(&connector, kms->fd, resources->connectors[i],
				DRM_MODE_OBJECT_CONNECTOR);
		if (!kms_prop(&connector, "PATH"))
			continue;
		path = drmModeGetPropertyBlob(kms->fd, kms_get(&connector, "PATH"));
		check(path && sscanf(path->data, "mst:%u-%u", &parent, &port) == 2 &&
		      parent == kms->connectors->id && port >= 1 && port <= PORTS, "a wrong PATH");
		kms->connectors[port] = connector;
	}
}

/* A mode of 64x64 whose blanking makes it as costly as one with this pixel @clock. */
static void set_port(struct kms_req *req, unsigned int port, uint32_t clock, unsigned int max_bpc)
{
	drmModeModeInfo mode = kms_mode(64, 64, 60);

	mode.htotal = 4000;
	mode.vtotal = 1000;
	mode.clock = clock;
	kms_set_mode(req, port, mode);
	kms_set(req, &kms->connectors[port], "max bpc", max_bpc);
}

static struct kms_req *only_port(unsigned int port, uint32_t clock, unsigned int max_bpc)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	set_port(req, port, clock, max_bpc);
	return req;
}

static struct kms_fb *light(unsigned int port)
{
	struct kms_fb *fb = kms_fb_noisy(kms, 64, 64, port);
	struct kms_req *req = kms_req(kms);

	set_port(req, port, 148500, 8);
	kms_set_plane(req, kms_plane(kms, port, DRM_PLANE_TYPE_PRIMARY, 0), port, fb, 0, 0);
	kms_commit(req, 0);
	check(kms_crc(kms, port) == kms_fb_shown_crc(fb), "port %u shows another frame", port);
	return fb;
}

static void switch_off(struct kms *client, unsigned int port)
{
	struct kms_req *req = kms_req_with(client, &kms->connectors[port], "CRTC_ID", 0);

	kms_set(req, &kms->crtcs[port], "ACTIVE", 0);
	kms_set(req, &kms->crtcs[port], "MODE_ID", 0);
	kms_set_plane(req, kms_plane(kms, port, DRM_PLANE_TYPE_PRIMARY, 0), port, NULL, 0, 0);
	if (client == kms)
		kms_set(req, &kms->writebacks[port], "CRTC_ID", 0);
	kms_commit(req, 0);
}

static void connectors_come_and_go(void)
{
	int uevents;

	start();
	find_ports();
	check(!is_connected(kms->connectors), "the dock's own connector has a monitor");
	uevents = kms_uevents_open();

	/* More rounds than DRM has connectors, so that a leak of any would show. */
	for (int round = 0; round < 20; round++) {
		unsigned int properties = kms->connectors[1].n_props;
		uint32_t old = kms->connectors[1].id;

		dock(false);
		check(kms_try_hotplug(uevents, 0) == 0, "undocking sent no event for the device");
		/* The console holds on to the first connectors until it has the screen again. */
		check(!round || !drmModeGetConnector(kms->fd, old), "the old connector is there");
		dock(true);
		while (kms_try_hotplug(uevents, 0) >= 0)
			continue;
		find_ports();
		for (unsigned int port = 1; port <= PORTS; port++)
			check(is_connected(&kms->connectors[port]), "port %u has no monitor", port);
		check(kms->connectors[1].n_props == properties, "the properties have changed");
	}

	kms_write("2", CONNECTOR "/status", 2);
	kms_hotplug_wait(uevents, kms->connectors[2].id);
	check(!is_connected(&kms->connectors[2]), "an empty port has a monitor");

	dock(false);
	kms_close(kms);
	kms = kms_open("test");
	check(kms->n_connectors == 1, "%u connectors are left", kms->n_connectors);
	kms_remove("test");
}

static unsigned int depth(unsigned int port)
{
	return atoi(strstr(kms_crtc_file(kms, port, "signal"), "bpc ") + strlen("bpc "));
}

/* HBR2 has 63 time slots. 148.5 MHz takes 14 at 8 bits, 297 MHz 27, and at 10 bits 34. */
static void ports_share_the_bandwidth(void)
{
	struct kms_req *req;

	start();
	kms_commit(only_port(1, 297000, 10), 0);
	check(depth(1) == 10, "a single monitor has %u bits", depth(1));
	kms_says(kms_try_read(NULL, KMS_DEBUGFS "/snapshot", kms->minor), " slots=34 ");
	req = kms_req(kms);
	set_port(req, 2, 297000, 10);
	kms_commit(req, 0);
	check(depth(1) == 10 && depth(2) == 8, "the depths are %u and %u", depth(1), depth(2));

	/* A dark CRTC keeps its slots, so that it can always be lit again. */
	kms_commit(only_port(1, 594000, 8), 0);
	kms_commit(kms_req_with(kms, &kms->crtcs[1], "ACTIVE", 0), 0);
	req = kms_req(kms);
	set_port(req, 2, 148500, 8);
	kms_refused(req, ENOSPC, &kms->connectors[2], " 68 ");
	req = kms_req(kms);
	set_port(req, 2, 100000, 8);
	kms_commit(req, 0);

	kms_write("dp-hbr3x4", CONNECTOR "/link", 0);
	req = only_port(1, 594000, 8);
	set_port(req, 2, 148500, 10);
	kms_commit(req, 0);
	check(depth(2) == 10, "a faster link gives %u bits", depth(2));

	/* A stream that stays takes more slots of a slower link: 45 instead of 9. */
	req = only_port(1, 148500, 8);
	set_port(req, 2, 148500, 8);
	kms_commit(req, 0);
	kms_write("dp-rbrx4", CONNECTOR "/link", 0);
	kms_refused(kms_req_with(kms, &kms->connectors[2], "max bpc", 10), ENOSPC, NULL, " 90 ");

	kms_write("dp-hbrx2", CONNECTOR "/link", 0);
	check(!kms_offered(&kms->connectors[1], 3840, 2160, 594000), "4K is offered on two lanes");
	kms_write("dp-hbr3x4", CONNECTOR "/link", 1);
	kms_refused(only_port(1, 297000, 8), ENOSPC, &kms->connectors[1], "dp-");
	kms_remove("test");
}

/* Each of the streams takes 54 of the 63 slots, once there are any. */
static void a_stream_from_before_the_link_takes_slots(void)
{
	for (unsigned int own_link = 0; own_link < 2; own_link++) {
		struct kms_req *req;

		describe();
		kms_write("none", CONNECTOR "/link", 0);
		kms_write(own_link ? "dp-hbr3x4" : "auto", CONNECTOR "/link", 1);
		kms = kms_enable("test");
		kms_commit(only_port(1, 594000, 8), 0);
		kms_write("dp-hbr2x4", CONNECTOR "/link", 0);
		req = kms_req(kms);
		set_port(req, 2, 594000, 8);
		kms_refused(req, ENOSPC, &kms->connectors[2], " 108 ");
	}
	kms_remove("test");
}

static void unplugged_while_lit(void)
{
	struct kms_object *primary, old;
	struct kms_fb *fb;

	start();
	dock(false);
	dock(true);
	find_ports();
	fb = light(1);
	old = kms->connectors[1];
	primary = kms_plane(kms, 1, DRM_PLANE_TYPE_PRIMARY, 0);

	kms_write("on", "/sys/class/drm/card%u-DP-%u/status", kms->minor,
		  kms_probe(&old)->connector_type_id);
	dock(false);
	kms->n_connectors--;	/* the last port was not in use, and is gone at once */
	check(!is_connected(&old), "a port that is gone has a monitor");
	kms_says(kms_try_read(NULL, KMS_DEBUGFS "/snapshot", kms->minor), " gone=1 ");
	kms_flip(kms_req_with(kms, primary, "FB_ID", fb->id));
	kms_refused(kms_req_with(kms, &old, "max bpc", 10), EINVAL, &old, NULL);
	kms_ctl(0, "-d test reset");

	/* The dock can come back while the old connector is still in use. */
	dock(true);
	switch_off(kms, 1);
	find_ports();
	light(1);
	check(!drmModeGetConnector(kms->fd, old.id), "the old connector outlasts its CRTC");
	kms_says(kms_try_read(NULL, KMS_DEBUGFS "/log", kms->minor),
		 "change kind=\"connector\" id=%u CRTC_ID=0", old.id);
	dock(false);
	kms_remove("test");
}

static void unplugged_during_a_flip(void)
{
	struct kms_fb *fb;

	start();
	light(1);
	fb = kms_fb_noisy(kms, 64, 64, 7);
	kms_write("hold-flip", KMS_CONFIGFS "/test/inject");
	kms_commit(kms_req_with(kms, kms_plane(kms, 1, DRM_PLANE_TYPE_PRIMARY, 0), "FB_ID", fb->id),
		   DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT);
	dock(false);
	kms_says(kms_try_read(NULL, KMS_CONFIGFS "/test/inject"), "held count=1");
	kms_write("release-flip", KMS_CONFIGFS "/test/inject");
	kms_event_wait(kms);
	check(kms_crc(kms, 1) == kms_fb_shown_crc(fb), "the flip was lost");
	switch_off(kms, 1);
	kms_remove("test");
}

static void unplugged_during_a_lease(void)
{
	struct kms lessee = {};
	uint32_t objects[3], id;
	struct kms_req *req;

	start();
	dock(false);
	dock(true);
	find_ports();
	objects[0] = kms->connectors[1].id;
	objects[1] = kms->crtcs[1].id;
	objects[2] = kms_plane(kms, 1, DRM_PLANE_TYPE_PRIMARY, 0)->id;
	lessee.fd = drmModeCreateLease(kms->fd, objects, ARRAY_SIZE(objects), O_CLOEXEC, &id);
	lessee.minor = kms->minor;
	check(lessee.fd >= 0 && !drmSetClientCap(lessee.fd, DRM_CLIENT_CAP_ATOMIC, 1), "lease: %m");
	light(1);
	kms_commit(kms_req_with(kms, &kms->writebacks[1], "CRTC_ID", 0), 0);

	dock(false);
	req = kms_req_with(&lessee, &kms->crtcs[1], "ACTIVE", 1);
	check(!kms_try_commit(req, 0), "the lessee cannot go on");
	switch_off(&lessee, 1);

	/* The core leases IDs, so the lessee has the port's next connector only under the old ID. */
	dock(true);
	find_ports();
	check(!drmModeGetConnector(lessee.fd, kms->connectors[1].id) ==
	      (kms->connectors[1].id != objects[0]), "the lease does not follow the ID");
	check(!drmModeRevokeLease(kms->fd, id), "revoking: %m");
	light(1);
	kms_remove("test");
}

static void a_bad_link_fails_every_port(void)
{
	start();
	kms_write("bad-link link=dp-hbrx2", CONNECTOR "/inject", 0);
	for (unsigned int port = 1; port <= PORTS; port++) {
		check(kms_get(&kms->connectors[port], "link-status") == DRM_MODE_LINK_STATUS_BAD,
		      "the link of port %u is good", port);
		check(!kms_offered(&kms->connectors[port], 3840, 2160, 594000), "4K is offered");
	}
	dock(false);
	check(kms_try_write("bad-link", CONNECTOR "/inject", 1) == -ENOLINK, "no port, but a link");
	kms_remove("test");
}

/* The device has all the connectors that DRM allows, so an old one leaves no room for the new. */
static void docking_needs_room_for_every_port(void)
{
	struct kms_req *req;
	char path[64];

	kms_describe("test", 1, 0);
	kms_write("0", KMS_CONFIGFS "/test/crtcs/0/writeback");
	kms_write("DP", CONNECTOR "/type", 0);
	for (unsigned int port = 1; port < VCKMS_MAX_OBJECTS; port++) {
		snprintf(path, sizeof(path), CONNECTOR, port);
		check(!mkdir(path, 0755), "mkdir: %m");
		kms_write("DP", "%s/type", path);
		kms_write("0", "%s/dock", path);
		kms_link("test", "connectors", port, "encoders", 0);
	}
	kms = kms_enable("test");
	req = kms_req(kms);
	kms_set_mode(req, 0, kms_mode(64, 64, 100));
	kms_set(req, kms->connectors, "CRTC_ID", 0);
	kms_set(req, &kms->connectors[1], "CRTC_ID", kms->crtcs->id);
	kms_commit(req, 0);

	dock(false);
	check(kms_try_write("1", CONNECTOR "/status", 0) == -ENOSPC, "33 connectors fit");
	check(drmModeGetResources(kms->fd)->count_connectors == 2, "some ports were left");

	req = kms_req_with(kms, &kms->connectors[1], "CRTC_ID", 0);
	kms_set(req, kms->crtcs, "ACTIVE", 0);
	kms_set(req, kms->crtcs, "MODE_ID", 0);
	kms_commit(req, 0);
	dock(true);
	kms_remove("test");
}

static void check_refusal(int result, const char *words)
{
	check(result == -EINVAL, "%s: %s", words, strerror(-result));
	kms_says(kms_try_read(NULL, KMS_CONFIGFS "/test/refusal"), "%s", words);
}

static void impossible_docks_are_refused(void)
{
	static const struct {
		unsigned int connector;
		const char *file, *value, *words;
	} cases[] = {
		{ 0, "type", "HDMI-A", "has a dock, so its type must be DP" },
		{ 1, "type", "eDP", "is a port of a dock, so its type must be DP" },
		{ 2, "dock", "1", "cannot have a dock of its own" },
		{ 2, "dock", "2", "cannot have a dock of its own" },
		{ 2, "dock", "9", "that the device lacks" },
		{ 2, "dock", "3", "has a dock, so its type must be DP" },
		{ 0, "link", "hdmi-2.0", "cannot be HDMI" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		describe();
		kms_write(cases[i].value, CONNECTOR "/%s", cases[i].connector, cases[i].file);
		check_refusal(kms_try_write("1", KMS_CONFIGFS "/test/enabled"), cases[i].words);
	}
	start();
	check_refusal(kms_try_write("hdmi-2.0", CONNECTOR "/link", 0), "cannot be HDMI");
	check_refusal(kms_try_write("bad-link link=hdmi-1.4", CONNECTOR "/inject", 0), "cannot be HDMI");
	check_refusal(kms_try_write("unreadable-edid", CONNECTOR "/inject", 0), "has no EDID");
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(connectors_come_and_go),
		TEST(ports_share_the_bandwidth),
		TEST(a_stream_from_before_the_link_takes_slots),
		TEST(unplugged_while_lit),
		TEST(unplugged_during_a_flip),
		TEST(unplugged_during_a_lease),
		TEST(a_bad_link_fails_every_port),
		TEST(docking_needs_room_for_every_port),
		TEST(impossible_docks_are_refused),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
