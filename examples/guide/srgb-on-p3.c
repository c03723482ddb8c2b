// SPDX-License-Identifier: GPL-2.0
/*
 * Shows sRGB colour bars on a monitor with Display P3 primaries, and checks the result.
 * The plane's colour pipeline converts them if it can, or else the CRTC, or else the CPU.
 * docs/guide.md explains the program step by step. It needs no other file:
 *
 *	cc srgb-on-p3.c $(pkg-config --cflags --libs libdrm zlib) -lm
 */
#include <drm_fourcc.h>
#include <err.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>
#include <xf86drm.h>
#include <xf86drmMode.h>
#include <zlib.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* Their converted values lie close to whole 8-bit codes, which check_crc() relies on. */
static const uint32_t bars[] = { 0xf07e88, 0xf6c478, 0xe2e274, 0x84d684, 0x7e9cee, 0xdc86e0 };

static int fd;
static drmModeAtomicReq *request;
static drmModeModeInfo mode;
static uint32_t monitor, crtc, plane, writeback;

/* The conversion */

static double decode(double x)
{
	return x <= 0.04045 ? x / 12.92 : pow((x + 0.055) / 1.055, 2.4);
}

static const double srgb_to_p3[3][3] = {
	{ 0.822462, 0.177538, 0 },
	{ 0.033194, 0.966806, 0 },
	{ 0.017083, 0.072397, 0.910520 },
};

static double encode(double x)
{
	return x <= 0.0031308 ? x * 12.92 : 1.055 * pow(x, 1 / 2.4) - 0.055;
}

/* Returns one channel of a converted XRGB8888 pixel, from 0 to 1. Channel 0 is red. */
static double convert(uint32_t pixel, int channel)
{
	double light = 0;

	for (int i = 0; i < 3; i++)
		light += srgb_to_p3[channel][i] * decode((pixel >> (16 - 8 * i) & 0xff) / 255.0);
	return encode(fmin(fmax(light, 0), 1));
}

/* Properties and commits */

static void *need(void *pointer)
{
	if (!pointer)
		err(1, "cannot query the device or allocate memory");
	return pointer;
}

/* Returns a property for drmModeFreeProperty() and stores its value, or returns NULL. */
static drmModePropertyRes *find(uint32_t object, const char *name, uint64_t *value)
{
	drmModeObjectProperties *all;
	drmModePropertyRes *found = NULL;

	all = need(drmModeObjectGetProperties(fd, object, DRM_MODE_OBJECT_ANY));
	for (uint32_t i = 0; i < all->count_props && !found; i++) {
		drmModePropertyRes *property = need(drmModeGetProperty(fd, all->props[i]));

		if (strcmp(property->name, name)) {
			drmModeFreeProperty(property);
			continue;
		}
		found = property;
		if (value)
			*value = all->prop_values[i];
	}
	drmModeFreeObjectProperties(all);
	return found;
}

static bool has(uint32_t object, const char *name)
{
	drmModePropertyRes *property = find(object, name, NULL);
	bool present = property;

	drmModeFreeProperty(property);
	return present;
}

/* A property that the object lacks reads as 0. */
static uint64_t get(uint32_t object, const char *name)
{
	uint64_t value = 0;

	drmModeFreeProperty(find(object, name, &value));
	return value;
}

/* Returns the value that an enum property has for @choice, or -1 if it does not offer that. */
static int64_t enum_value(uint32_t object, const char *name, const char *choice)
{
	drmModePropertyRes *property = find(object, name, NULL);
	int64_t value = -1;

	for (int i = 0; property && i < property->count_enums; i++)
		if (!strcmp(property->enums[i].name, choice))
			value = property->enums[i].value;
	drmModeFreeProperty(property);
	return value;
}

static void set(uint32_t object, const char *name, uint64_t value)
{
	drmModePropertyRes *property = find(object, name, NULL);

	if (!property || drmModeAtomicAddProperty(request, object, property->prop_id, value) < 0)
		errx(1, "cannot change %s of object %u", name, object);
	drmModeFreeProperty(property);
}

static void set_if_present(uint32_t object, const char *name, uint64_t value)
{
	if (has(object, name))
		set(object, name, value);
}

/* The blob lasts until the program exits. */
static void set_blob(uint32_t object, const char *name, const void *data, size_t size)
{
	uint32_t id;

	if (drmModeCreatePropertyBlob(fd, data, size, &id))
		err(1, "cannot make a blob for %s", name);
	set(object, name, id);
}

static void commit(uint32_t flags)
{
	if (drmModeAtomicCommit(fd, request, flags, NULL))
		err(1, "the request failed (see 'vckmsctl why')");
	drmModeAtomicSetCursor(request, 0);
}

/* Commits the request if the driver accepts it, and drops it otherwise. */
static bool try_commit(void)
{
	bool accepted = !drmModeAtomicCommit(fd, request, DRM_MODE_ATOMIC_TEST_ONLY, NULL);

	if (accepted)
		commit(0);
	drmModeAtomicSetCursor(request, 0);
	return accepted;
}

/* The screen */

struct buffer {
	uint32_t id, pitch;
	uint8_t *bytes;
};

/* Makes a black framebuffer of the size of the mode, in a format of 32 bits a pixel. */
static struct buffer make_buffer(uint32_t format)
{
	uint32_t handles[4] = { 0 }, pitches[4] = { 0 }, offsets[4] = { 0 };
	uint32_t width = mode.hdisplay, height = mode.vdisplay;
	struct buffer buffer;
	uint64_t size, offset;

	if (drmModeCreateDumbBuffer(fd, width, height, 32, 0, handles, pitches, &size) ||
	    drmModeAddFB2(fd, width, height, format, handles, pitches, offsets, &buffer.id, 0) ||
	    drmModeMapDumbBuffer(fd, handles[0], &offset))
		err(1, "cannot make a framebuffer");
	buffer.pitch = pitches[0];
	buffer.bytes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
	if (buffer.bytes == MAP_FAILED)
		err(1, "cannot map a framebuffer");
	return buffer;
}

/* Returns a row of the bars in XRGB8888, for free(). The bits of X are ones. */
static uint32_t *make_row(bool converted)
{
	uint32_t *row = need(calloc(mode.hdisplay, sizeof(*row)));
	uint32_t colors[ARRAY_SIZE(bars)] = { 0 };

	for (size_t bar = 0; bar < ARRAY_SIZE(bars); bar++)
		for (int channel = 0; channel < 3; channel++)
			colors[bar] = colors[bar] << 8 | lround(255 * convert(bars[bar], channel));
	for (int x = 0; x < mode.hdisplay; x++)
		row[x] = 0xff000000 | (converted ? colors : bars)[x * ARRAY_SIZE(bars) / mode.hdisplay];
	return row;
}

static void draw(const struct buffer *buffer, bool converted)
{
	uint32_t *row = make_row(converted);

	for (size_t y = 0; y < mode.vdisplay; y++)
		memcpy(buffer->bytes + y * buffer->pitch, row, mode.hdisplay * sizeof(*row));
	free(row);
}

/* Takes the first CRTC, and the first monitor and writeback connector that it can drive. */
static void find_output(void)
{
	drmModeRes *resources = need(drmModeGetResources(fd));

	for (int i = 0; i < resources->count_connectors; i++) {
		drmModeConnector *connector = need(drmModeGetConnector(fd, resources->connectors[i]));
		bool usable = drmModeConnectorGetPossibleCrtcs(fd, connector) & 1;

		if (usable && connector->connector_type == DRM_MODE_CONNECTOR_WRITEBACK) {
			writeback = connector->connector_id;
		} else if (usable && !monitor && connector->connection == DRM_MODE_CONNECTED &&
			   connector->count_modes) {
			monitor = connector->connector_id;
			mode = connector->modes[0];
		}
		drmModeFreeConnector(connector);
	}
	if (!monitor)
		errx(1, "the first CRTC has no monitor");
	crtc = resources->crtcs[0];
	drmModeFreeResources(resources);
}

static void find_primary_plane(void)
{
	drmModePlaneRes *planes = need(drmModeGetPlaneResources(fd));

	for (uint32_t i = 0; i < planes->count_planes && !plane; i++) {
		drmModePlane *candidate = need(drmModeGetPlane(fd, planes->planes[i]));

		if (candidate->possible_crtcs & 1 &&
		    get(candidate->plane_id, "type") == DRM_PLANE_TYPE_PRIMARY)
			plane = candidate->plane_id;
		drmModeFreePlane(candidate);
	}
	drmModeFreePlaneResources(planes);
}

static void open_device(const char *path)
{
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0 || drmSetClientCap(fd, DRM_CLIENT_CAP_ATOMIC, 1))
		err(1, "%s", path);
	if (!drmIsMaster(fd))
		errx(1, "another program is driving %s", path);

	/* Either may fail. The properties and connectors are then simply absent. */
	drmSetClientCap(fd, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 1);
	drmSetClientCap(fd, DRM_CLIENT_CAP_WRITEBACK_CONNECTORS, 1);

	request = need(drmModeAtomicAlloc());
	find_output();
	find_primary_plane();
}

static void light_up(const struct buffer *buffer)
{
	set_blob(crtc, "MODE_ID", &mode, sizeof(mode));
	set(crtc, "ACTIVE", 1);
	set(monitor, "CRTC_ID", crtc);
	set_if_present(monitor, "max bpc", 8);
	if (writeback)
		set(writeback, "CRTC_ID", crtc);

	set(plane, "CRTC_ID", crtc);
	set(plane, "FB_ID", buffer->id);
	set(plane, "SRC_X", 0);
	set(plane, "SRC_Y", 0);
	set(plane, "SRC_W", mode.hdisplay << 16);
	set(plane, "SRC_H", mode.vdisplay << 16);
	set(plane, "CRTC_X", 0);
	set(plane, "CRTC_Y", 0);
	set(plane, "CRTC_W", mode.hdisplay);
	set(plane, "CRTC_H", mode.vdisplay);

	/* Colour state outlives the client that set it. */
	set_if_present(plane, "COLOR_PIPELINE", 0);
	set_if_present(crtc, "DEGAMMA_LUT", 0);
	set_if_present(crtc, "CTM", 0);
	set_if_present(crtc, "GAMMA_LUT", 0);
	commit(DRM_MODE_ATOMIC_ALLOW_MODESET);
}

/* The plane's pipelines */

static const struct step {
	const char *curve;		/* its name in CURVE_1D_TYPE, or NULL for the matrix */
	double (*function)(double x);	/* the same curve, to fill a LUT with */
} steps[] = {
	{ "sRGB EOTF", decode },
	{ NULL, NULL },
	{ "sRGB Inverse EOTF", encode },
};

static bool can_do(uint32_t colorop, const struct step *step)
{
	switch (get(colorop, "TYPE")) {
	case DRM_COLOROP_1D_CURVE:
		return step->curve && enum_value(colorop, "CURVE_1D_TYPE", step->curve) >= 0;
	case DRM_COLOROP_1D_LUT:
		return step->curve;
	case DRM_COLOROP_CTM_3X4:
		return !step->curve;
	default:
		return false;
	}
}

/* Gives each step a colorop of the pipeline that starts at @first, if the pipeline suits. */
static bool assign(uint32_t first, uint32_t chosen[ARRAY_SIZE(steps)])
{
	size_t done = 0;

	for (uint32_t colorop = first; colorop; colorop = get(colorop, "NEXT")) {
		if (done < ARRAY_SIZE(steps) && can_do(colorop, &steps[done]))
			chosen[done++] = colorop;
		else if (!has(colorop, "BYPASS"))
			return false;
	}
	return done == ARRAY_SIZE(steps);
}

/* KMS takes S31.32 as a sign and a magnitude, not in two's complement. */
static uint64_t fixed(double x)
{
	return (x < 0 ? 1ULL << 63 : 0) | llround(ldexp(fabs(x), 32));
}

static void fill_matrix(uint32_t colorop)
{
	struct drm_color_ctm_3x4 data = { 0 };

	for (int row = 0; row < 3; row++)
		for (int column = 0; column < 3; column++)
			data.matrix[4 * row + column] = fixed(srgb_to_p3[row][column]);
	set_blob(colorop, "DATA", &data, sizeof(data));
}

static void fill_lut(uint32_t colorop, double (*function)(double x))
{
	size_t size = get(colorop, "SIZE");
	struct drm_color_lut32 *lut = need(calloc(size, sizeof(*lut)));

	for (size_t i = 0; i < size; i++) {
		lut[i].red = llround(function(i / (size - 1.0)) * UINT32_MAX);
		lut[i].green = lut[i].red;
		lut[i].blue = lut[i].red;
	}
	set_blob(colorop, "DATA", lut, size * sizeof(*lut));
	free(lut);
}

/* Makes @colorop do @step, and returns a word for how it does it. */
static const char *fill(uint32_t colorop, const struct step *step)
{
	switch (get(colorop, "TYPE")) {
	case DRM_COLOROP_1D_CURVE:
		set(colorop, "CURVE_1D_TYPE", enum_value(colorop, "CURVE_1D_TYPE", step->curve));
		return "curve";
	case DRM_COLOROP_1D_LUT:
		fill_lut(colorop, step->function);
		return "LUT";
	default:
		fill_matrix(colorop);
		return "matrix";
	}
}

static bool try_pipeline(uint32_t first)
{
	uint32_t chosen[ARRAY_SIZE(steps)];
	const char *how[ARRAY_SIZE(steps)];
	size_t done = 0;

	if (!assign(first, chosen))
		return false;

	for (uint32_t colorop = first; colorop; colorop = get(colorop, "NEXT")) {
		bool used = done < ARRAY_SIZE(steps) && colorop == chosen[done];

		set_if_present(colorop, "BYPASS", !used);
		if (used) {
			how[done] = fill(colorop, &steps[done]);
			done++;
		}
	}
	set(plane, "COLOR_PIPELINE", first);
	if (!try_commit())
		return false;

	printf("route: pipeline (%s, %s, %s)\n", how[0], how[1], how[2]);
	return true;
}

static bool try_pipelines(void)
{
	drmModePropertyRes *list = find(plane, "COLOR_PIPELINE", NULL);
	bool done = false;

	for (int i = 0; list && i < list->count_enums && !done; i++)
		done = list->enums[i].value && try_pipeline(list->enums[i].value);
	drmModeFreeProperty(list);
	return done;
}

/* The CRTC's colour properties */

static void fill_crtc_lut(const char *name, size_t size, double (*function)(double x))
{
	struct drm_color_lut *lut = need(calloc(size, sizeof(*lut)));

	for (size_t i = 0; i < size; i++) {
		uint16_t value = lround(function(i / (size - 1.0)) * UINT16_MAX);

		lut[i] = (struct drm_color_lut){ value, value, value, 0 };
	}
	set_blob(crtc, name, lut, size * sizeof(*lut));
	free(lut);
}

static bool try_crtc(void)
{
	struct drm_color_ctm ctm;

	if (!has(crtc, "DEGAMMA_LUT") || !has(crtc, "CTM") || !has(crtc, "GAMMA_LUT"))
		return false;

	for (int i = 0; i < 9; i++)
		ctm.matrix[i] = fixed(srgb_to_p3[i / 3][i % 3]);
	fill_crtc_lut("DEGAMMA_LUT", get(crtc, "DEGAMMA_LUT_SIZE"), decode);
	set_blob(crtc, "CTM", &ctm, sizeof(ctm));
	fill_crtc_lut("GAMMA_LUT", get(crtc, "GAMMA_LUT_SIZE"), encode);
	if (!try_commit())
		return false;

	puts("route: CRTC");
	return true;
}

/* The checks */

static bool can_write_back(uint32_t format)
{
	drmModePropertyBlobRes *list;
	bool listed = false;

	if (!writeback)
		return false;
	list = need(drmModeGetPropertyBlob(fd, get(writeback, "WRITEBACK_PIXEL_FORMATS")));
	for (size_t i = 0; i < list->length / sizeof(format); i++)
		listed |= ((uint32_t *)list->data)[i] == format;
	drmModeFreePropertyBlob(list);
	return listed;
}

/* @format is XRGB with @bits bits a channel. */
static bool check_writeback(uint32_t format, int bits)
{
	struct buffer frame = make_buffer(format);
	struct pollfd fence = { .fd = -1, .events = POLLIN };
	const uint32_t *row = (uint32_t *)frame.bytes, max = (1 << bits) - 1;
	double worst = 0;

	set(writeback, "WRITEBACK_FB_ID", frame.id);
	set(writeback, "WRITEBACK_OUT_FENCE_PTR", (uintptr_t)&fence.fd);
	commit(0);
	if (poll(&fence, 1, 10000) != 1)
		errx(1, "the frame was not written back");
	close(fence.fd);

	for (int x = 0; x < mode.hdisplay; x++) {
		uint32_t source = bars[x * ARRAY_SIZE(bars) / mode.hdisplay];

		for (int channel = 0; channel < 3; channel++) {
			double shown = (row[x] >> (2 - channel) * bits & max) / (double)max;

			worst = fmax(worst, 255 * fabs(shown - convert(source, channel)));
		}
	}
	printf("writeback: off by at most %.2f steps of 8 bits\n", worst);
	return worst <= 1;
}

static FILE *open_in_debugfs(const char *name)
{
	struct stat node;
	char path[64];
	FILE *file;

	if (fstat(fd, &node))
		err(1, "cannot identify the device");
	snprintf(path, sizeof(path), "/sys/kernel/debug/dri/%u/crtc-0/%s", minor(node.st_rdev), name);
	file = fopen(path, "r");
	if (!file)
		err(1, "%s", path);
	return file;
}

static bool check_crc(void)
{
	uint32_t *row = make_row(true), expected = 0, shown;
	FILE *crcs;

	for (int y = 0; y < mode.vdisplay; y++)
		expected = crc32(expected, (uint8_t *)row, mode.hdisplay * sizeof(*row));
	free(row);

	crcs = open_in_debugfs("crc/data");
	if (fscanf(crcs, "%*s %x", &shown) != 1)
		errx(1, "cannot read a CRC");
	fclose(crcs);

	printf("CRC: %08x, expected %08x\n", shown, expected);
	return shown == expected;
}

/* The frame is a PPM. After the last line of its header come 16 bits a channel, big-endian. */
static bool check_screenshot(void)
{
	FILE *frame = open_in_debugfs("frame");
	char line[256];
	uint8_t code[2];
	double worst = 0;

	while (fgets(line, sizeof(line), frame) && strcmp(line, "65535\n"))
		;
	for (int i = 0; i < 3 * mode.hdisplay; i++) {
		double meant = convert(bars[i / 3 * ARRAY_SIZE(bars) / mode.hdisplay], i % 3);

		if (fread(code, sizeof(code), 1, frame) != 1)
			errx(1, "cannot read the frame");
		worst = fmax(worst, 255 * fabs((code[0] << 8 | code[1]) / 65535.0 - meant));
	}
	fclose(frame);

	printf("screenshot: off by at most %.2f steps of 8 bits\n", worst);
	return worst <= 1;
}

static bool check(void)
{
	if (can_write_back(DRM_FORMAT_XRGB2101010))
		return check_writeback(DRM_FORMAT_XRGB2101010, 10);
	if (can_write_back(DRM_FORMAT_XRGB8888))
		return check_writeback(DRM_FORMAT_XRGB8888, 8);
	return has(monitor, "max bpc") ? check_crc() : check_screenshot();
}

int main(int argc, char **argv)
{
	struct buffer picture;
	bool offloaded;

	if (argc < 2 || argv[1][0] == '-')
		errx(2, "usage: srgb-on-p3 /dev/dri/cardN [COMMAND...]");

	open_device(argv[1]);
	picture = make_buffer(DRM_FORMAT_XRGB8888);
	light_up(&picture);

	offloaded = try_pipelines() || try_crtc();
	if (!offloaded)
		puts("route: CPU");
	draw(&picture, !offloaded);

	if (!check())
		errx(1, "the colours are wrong");

	/* The command inherits the device, so the picture stays until it ends. */
	if (argv[2] && !fflush(stdout) && !fcntl(fd, F_SETFD, 0))
		execvp(argv[2], argv + 2);
	if (argv[2])
		err(1, "cannot run %s", argv[2]);
	return 0;
}
