// SPDX-License-Identifier: GPL-2.0
/* The choice of encoders, where connectors have several. */
#include "kms.h"

enum { HEADS = 3 };

static struct kms *kms;

/* Connector 0 may use encoders 0 and 1, connector 1 encoders 1 and 2, connector 2 only 0. */
static void create(void)
{
	kms_describe("test", HEADS, 0);
	for (unsigned int i = 0; i < HEADS * HEADS; i++)
		if (i / HEADS != i % HEADS)
			kms_link("test", "encoders", i / HEADS, "crtcs", i % HEADS);
	kms_link("test", "connectors", 0, "encoders", 1);
	kms_link("test", "connectors", 1, "encoders", 2);
	kms_link("test", "connectors", 2, "encoders", 0);
	check(!unlink(KMS_CONFIGFS "/test/connectors/2/possible_encoders/2"), "unlink: %m");
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
}

/* From the defaults, lights the first @count connectors. */
static struct kms_req *heads(unsigned int count)
{
	struct kms_req *req = kms_req(kms);

	kms_set_defaults(req);
	for (unsigned int i = 0; i < count; i++)
		kms_set_mode(req, i, kms_mode(32, 32, 100));
	return req;
}

/* @expected has the index of each connector's encoder, or '-'. */
static void check_encoders(const char *expected)
{
	drmModeRes *resources = drmModeGetResources(kms->fd);

	for (unsigned int i = 0; i < HEADS; i++) {
		drmModeConnector *info = drmModeGetConnectorCurrent(kms->fd, kms->connectors[i].id);

		check(info->encoder_id ==
		      (expected[i] == '-' ? 0 : resources->encoders[expected[i] - '0']),
		      "connector %u has encoder %u, which does not match %s", i, info->encoder_id,
		      expected);
		if (info->encoder_id)
			kms_crc(kms, i);
	}
}

static void all_at_once(void)
{
	create();
	kms_commit(heads(0), 0);
	kms_commit(heads(HEADS), 0);
	check_encoders("120");
	kms_remove("test");
}

static void others_move_to_make_room(void)
{
	struct kms_req *req;

	create();
	kms_commit(heads(0), 0);
	kms_commit(heads(2), 0);
	check_encoders("01-");

	req = kms_req(kms);
	kms_set_mode(req, 2, kms_mode(32, 32, 100));
	check(kms_try_commit(req, 0) == -EINVAL && strstr(kms_refusal(kms), "ALLOW_MODESET"),
	      "without ALLOW_MODESET: %s", kms_refusal(kms));
	kms_commit(req, 0);
	check_encoders("120");

	/* Nothing moves back without a need. */
	kms_commit(heads(2), 0);
	check_encoders("12-");
	kms_remove("test");
}

static void legacy_modesets_make_room_too(void)
{
	drmModeModeInfo mode = kms_mode(32, 32, 100);

	create();
	kms_commit(heads(0), 0);
	for (unsigned int i = 0; i < HEADS; i++)
		check(!drmModeSetCrtc(kms->fd, kms->crtcs[i].id, kms_fb_noisy(kms, 32, 32, i)->id, 0,
				      0, &kms->connectors[i].id, 1, &mode), "SETCRTC: %m");
	check_encoders("120");
	kms_remove("test");
}

static void too_few_encoders(void)
{
	kms_describe("test", 2, 0);
	kms_link("test", "encoders", 0, "crtcs", 1);
	kms_link("test", "connectors", 1, "encoders", 0);
	check(!unlink(KMS_CONFIGFS "/test/connectors/1/possible_encoders/1"), "unlink: %m");
	kms_write("1", KMS_CONFIGFS "/test/enabled");
	kms = kms_open("test");
	kms_commit(heads(1), 0);
	kms_refused(heads(2), EINVAL, NULL, NULL);
	kms_remove("test");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(all_at_once),
		TEST(others_move_to_make_room),
		TEST(legacy_modesets_make_room_too),
		TEST(too_few_encoders),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
