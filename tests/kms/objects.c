// SPDX-License-Identifier: GPL-2.0
/* What the default device advertises. Clients rely on all of it. */
#include "kms.h"

#define WRITABLE \
	"XR24XB24RX24BX24AR24AB24RA24BA24RG16BG16XR30XB30RX30BX30AR30AB30RA30BA30" \
	"XR48XB48AR48AB48XR4HXB4HAR4HAB4HNV12P010"
#define READABLE WRITABLE \
	"R1  R2  R4  R8  RGB8RG24BG24XR12XB12RX12BX12AR12AB12RA12BA12" \
	"XR15XB15RX15BX15AR15AB15RA15BA15YUYVYVYUUYVYVYUYY210Y212Y216AYUVXYUVXV30Y410Y412Y416" \
	"NV21NV16NV61NV24NV42P012P016P210NV15NV20NV30P030YUV9YVU9YU11YV11YU12YV12YU16YV16YU24YV24" \
	"S010S210S410S012S212S412S016S216S416"

static void check_formats(const char *fourccs, const uint32_t *formats, size_t count)
{
	for (; *fourccs; fourccs += 4) {
		unsigned int found = 0;

		for (size_t i = 0; i < count; i++)
			found += !memcmp(&formats[i], fourccs, 4);
		check(found == 1, "%.4s is listed %u times", fourccs, found);
	}
}

static void check_range(const struct kms_object *object, const char *name, uint64_t min,
			uint64_t max)
{
	const drmModePropertyRes *prop = kms_prop(object, name);

	check(prop && prop->count_values == 2 && prop->values[0] == min && prop->values[1] == max,
	      "%s of object %u does not run from %lu to %lu", name, object->id, min, max);
}

static void device(void)
{
	static const uint64_t caps[][2] = {
		{ DRM_CAP_DUMB_BUFFER, 1 },
		{ DRM_CAP_PRIME, DRM_PRIME_CAP_IMPORT | DRM_PRIME_CAP_EXPORT },
		{ DRM_CAP_ADDFB2_MODIFIERS, 1 },
		{ DRM_CAP_CURSOR_WIDTH, VCKMS_MAX_CURSOR_SIZE },
		{ DRM_CAP_CURSOR_HEIGHT, VCKMS_MAX_CURSOR_SIZE },
	};
	struct kms *kms = kms_open(NULL);
	drmModeRes *resources = drmModeGetResources(kms->fd);

	check(!strcmp(drmGetVersion(kms->fd)->name, "vckms"), "the driver has another name");
	check(kms->n_crtcs == 1 && kms->n_connectors == 1 && kms->n_writebacks == 1 &&
	      kms->n_planes == 5, "%u CRTCs, %u monitors, %u writebacks, %u planes", kms->n_crtcs,
	      kms->n_connectors, kms->n_writebacks, kms->n_planes);
	check(kms_primary(kms) && kms_overlay(kms, 2) && kms_cursor(kms), "a plane is missing");
	check(resources->max_width == VCKMS_MAX_SIZE && resources->max_height == VCKMS_MAX_SIZE,
	      "buffers go up to %ux%u", resources->max_width, resources->max_height);
	for (size_t i = 0; i < ARRAY_SIZE(caps); i++) {
		uint64_t value = 0;

		drmGetCap(kms->fd, caps[i][0], &value);
		check(value == caps[i][1], "cap %#lx is %lu", caps[i][0], value);
	}
}

static void plane_formats(void)
{
	struct kms *kms = kms_open(NULL);

	for (struct kms_object *plane = kms->planes; plane < kms->planes + kms->n_planes; plane++) {
		drmModePropertyBlobRes *blob =
			drmModeGetPropertyBlob(kms->fd, kms_get(plane, "IN_FORMATS"));
		drmModePlane *info = drmModeGetPlane(kms->fd, plane->id);
		drmModeFormatModifierIterator at = {};
		unsigned int count = 0;

		check_formats(plane == kms_cursor(kms) ? "AR24" : READABLE, info->formats,
			      info->count_formats);
		for (; drmModeFormatModifierBlobIterNext(blob, &at); count++)
			check(count < info->count_formats && at.fmt == info->formats[count] &&
			      at.mod == DRM_FORMAT_MOD_LINEAR, "IN_FORMATS has %.4s with %#lx",
			      (char *)&at.fmt, at.mod);
		check(count == info->count_formats, "IN_FORMATS has %u of %u formats", count,
		      info->count_formats);
	}
}

static void writeback_formats(void)
{
	struct kms *kms = kms_open(NULL);
	drmModePropertyBlobRes *extra =
		drmModeGetPropertyBlob(kms->fd,
				       kms_get(kms->writebacks, VCKMS_PROP_WRITEBACK_EXTRA_FORMATS));
	size_t count;
	uint32_t *formats = kms_writeback_formats(kms, kms->writebacks, &count);

	check_formats(WRITABLE, formats, count);
	check(count * 4 == strlen(WRITABLE), "there are %zu formats", count);
	check_formats("XR4HXB4HAR4HAB4HP010", extra->data, extra->length / 4);
	check(extra->length == 5 * 4, "there are %u extra formats", extra->length / 4);
	check_range(kms->writebacks, VCKMS_PROP_WRITEBACK_SCALING, 0, 1);
}

static void pipelines(void)
{
	static const char *const expected[] = {
		"matrix, curve:ff, lut:4096, multiplier, matrix, curve:ff, lut:4096, lut3d:17, curve:ff, lut:4096",
		"lut:4096, matrix, lut:4096",
		"",
	};
	struct kms *kms = kms_open(NULL);

	for (struct kms_object *plane = kms->planes; plane < kms->planes + kms->n_planes; plane++) {
		for (size_t i = 0; i < ARRAY_SIZE(expected); i++) {
			const char *text = kms_pipeline_text(kms_pipeline(plane, i));

			check(!strcmp(text, plane == kms_cursor(kms) ? "" : expected[i]),
			      "pipeline %zu of plane %u is \"%s\"", i, plane->index, text);
		}
	}
}

static void plane_properties(void)
{
	static const char *const entries[][2] = {
		{ "pixel blend mode", "None" }, { "pixel blend mode", "Pre-multiplied" },
		{ "pixel blend mode", "Coverage" },
		{ "COLOR_ENCODING", "ITU-R BT.601 YCbCr" },
		{ "COLOR_ENCODING", "ITU-R BT.709 YCbCr" },
		{ "COLOR_ENCODING", "ITU-R BT.2020 YCbCr" },
		{ "COLOR_RANGE", "YCbCr limited range" }, { "COLOR_RANGE", "YCbCr full range" },
		{ "SCALING_FILTER", "Default" }, { "SCALING_FILTER", "Nearest Neighbor" },
		{ "rotation", "rotate-0" }, { "rotation", "rotate-90" },
		{ "rotation", "rotate-180" }, { "rotation", "rotate-270" },
		{ "rotation", "reflect-x" }, { "rotation", "reflect-y" },
	};
	struct kms *kms = kms_open_without_pipelines(NULL);

	for (struct kms_object *plane = kms->planes; plane < kms->planes + kms->n_planes; plane++) {
		check(!kms_prop(plane, "COLOR_PIPELINE"), "pipelines show without their cap");
		if (plane == kms_cursor(kms))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(entries); i++)
			check(kms_has_enum(plane, entries[i][0], entries[i][1]),
			      "%s of plane %u lacks %s", entries[i][0], plane->index, entries[i][1]);
		check_range(plane, "alpha", 0, 0xffff);
		check_range(plane, "zpos", 0, 3);
	}
}

static void crtc_properties(void)
{
	struct kms *kms = kms_open(NULL);
	const struct kms_object *crtc = kms->crtcs;

	check(kms_get(crtc, "DEGAMMA_LUT_SIZE") == 4096 && kms_get(crtc, "GAMMA_LUT_SIZE") == 4096,
	      "the LUTs do not have 4096 entries");
	check(kms_prop(crtc, "CTM") && kms_prop(crtc, "BACKGROUND_COLOR"), "a property is missing");
	check(drmModeGetCrtc(kms->fd, crtc->id)->gamma_size == 256, "the legacy ramp's size");
}

static void monitor(void)
{
	struct kms *kms = kms_open(NULL);
	const struct kms_object *connector = kms->connectors;
	drmModeConnector *info = drmModeGetConnector(kms->fd, connector->id);
	bool full_hd = false, ultra_hd = false;

	check(info->connection == DRM_MODE_CONNECTED && info->count_modes, "nothing is connected");
	check(info->modes[0].type & DRM_MODE_TYPE_PREFERRED && info->modes[0].hdisplay == 1024 &&
	      info->modes[0].vdisplay == 768, "the first mode is %s", info->modes[0].name);
	for (int i = 0; i < info->count_modes; i++) {
		struct kms_req *req = kms_req(kms);

		full_hd |= !strcmp(info->modes[i].name, "1920x1080");
		ultra_hd |= !strcmp(info->modes[i].name, "3840x2160");
		kms_set_defaults(req);
		kms_set_mode(req, 0, info->modes[i]);
		kms_commit(req, DRM_MODE_ATOMIC_TEST_ONLY);
	}
	check(full_hd && ultra_hd, "1080p or 4K is missing");
	check(kms_get(connector, "EDID") && kms_prop(connector, "HDR_OUTPUT_METADATA") &&
	      kms_has_enum(connector, "Colorspace", "BT2020_RGB") &&
	      kms_has_enum(connector, "link-status", "Good"), "a property is missing");
	check_range(connector, "max bpc", VCKMS_MIN_BPC, VCKMS_MAX_BPC);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(device),
		TEST(plane_formats),
		TEST(writeback_formats),
		TEST(pipelines),
		TEST(plane_properties),
		TEST(crtc_properties),
		TEST(monitor),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
