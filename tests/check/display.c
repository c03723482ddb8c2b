// SPDX-License-Identifier: GPL-2.0
/* The sample compositor's KMS. A modeset sets the whole state, and a flip only the planes in use. */
#include <drm_fourcc.h>
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include <uapi/vckms_proposed.h>

#include "sample.h"

#define MAX_CRTCS	32
#define MAX_LAYERS	8
#define MAX_OBJECTS	4096

/* Each CRTC has one of these. It is in use while it has a @connector. */
static struct output {
	uint32_t crtc, primary, connector, mode_blob, framebuffers[2], *pixels[2], pitch;
	drmModeModeInfo mode;
} outputs[MAX_CRTCS];

static drmModePropertyRes *properties[MAX_OBJECTS];
static drmModeRes *resources;
static drmModePlaneRes *planes;
static drmModeAtomicReq *request;
static uint32_t overlay;
static int card = -1, pending_flips, back;
static bool paused, must_probe, must_modeset, must_composite, damaged, resumed, offloaded;
bool hdr;
static double flip_time;
int screen_width, screen_height;

static double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec / 1e9;
}

static const drmModePropertyRes *find(uint32_t object, const char *name, uint64_t *value)
{
	drmModeObjectProperties *list = drmModeObjectGetProperties(card, object, DRM_MODE_OBJECT_ANY);
	const drmModePropertyRes *found = NULL;

	for (uint32_t i = 0; list && i < list->count_props && !found; i++) {
		drmModePropertyRes **known = &properties[list->props[i] % MAX_OBJECTS];

		if (!*known || (*known)->prop_id != list->props[i])
			*known = drmModeGetProperty(card, list->props[i]);
		if (*known && !strcmp((*known)->name, name)) {
			found = *known;
			*value = list->prop_values[i];
		}
	}
	drmModeFreeObjectProperties(list);
	return found;
}

static uint64_t get(uint32_t object, const char *name)
{
	uint64_t value = 0;

	find(object, name, &value);
	return value;
}

/* The fault "keep:NAME" leaves that property alone, and "keep-on-resume:NAME" after a VT switch. */
static void set(uint32_t object, const char *name, uint64_t value)
{
	const drmModePropertyRes *property = find(object, name, &(uint64_t) { 0 });
	char always[64], on_resume[64];

	snprintf(always, sizeof(always), "keep:%s", name);
	snprintf(on_resume, sizeof(on_resume), "keep-on-resume:%s", name);
	if (property && !fault(always) && !(resumed && fault(on_resume)))
		drmModeAtomicAddProperty(request, object, property->prop_id, value);
}

static uint32_t blob(const void *data, size_t size)
{
	uint32_t id = 0;

	drmModeCreatePropertyBlob(card, data, size, &id);
	return id;
}

static uint32_t find_plane(int crtc_index, uint64_t type)
{
	uint32_t found = 0;

	for (uint32_t i = 0; i < planes->count_planes && !found; i++) {
		drmModePlane *plane = drmModeGetPlane(card, planes->planes[i]);

		if (plane && plane->possible_crtcs >> crtc_index & 1 && get(plane->plane_id, "type") == type)
			found = plane->plane_id;
		drmModeFreePlane(plane);
	}
	return found;
}

void use_card(int fd)
{
	card = fd;
	pending_flips = 0;
	memset(outputs, 0, sizeof(outputs));
	memset(properties, 0, sizeof(properties));
	if (fd < 0)
		return;
	drmSetClientCap(card, DRM_CLIENT_CAP_ATOMIC, 1);
	drmSetClientCap(card, DRM_CLIENT_CAP_PLANE_COLOR_PIPELINE, 1);
	drmSetClientCap(card, DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE, 1);
	resources = drmModeGetResources(card);
	planes = drmModeGetPlaneResources(card);
	if (!resources || !planes)
		err(1, "cannot list the card's objects");
	for (int i = 0; i < resources->count_crtcs; i++) {
		outputs[i].crtc = resources->crtcs[i];
		outputs[i].primary = find_plane(i, DRM_PLANE_TYPE_PRIMARY);
	}
	overlay = find_plane(0, DRM_PLANE_TYPE_OVERLAY);
	reprobe();
}

void set_paused(bool pause)
{
	resumed |= paused && !pause;
	paused = pause || (resumed && fault("stay-paused"));
	reprobe();
}

void reprobe(void)
{
	must_probe = true;
}

void damage(void)
{
	damaged = true;
}

static void set_mode(struct output *output, const drmModeModeInfo *mode)
{
	uint32_t handles[4] = {}, pitches[4] = {}, offsets[4] = {};
	uint64_t size, offset;

	if (!memcmp(mode, &output->mode, sizeof(*mode)))
		return;
	output->mode = *mode;
	output->mode_blob = blob(mode, sizeof(*mode));
	for (int i = 0; i < 2; i++) {
		if (drmModeCreateDumbBuffer(card, mode->hdisplay, mode->vdisplay, 32, 0, handles,
					    pitches, &size) ||
		    drmModeMapDumbBuffer(card, handles[0], &offset) ||
		    drmModeAddFB2(card, mode->hdisplay, mode->vdisplay, DRM_FORMAT_XRGB2101010, handles,
				  pitches, offsets, &output->framebuffers[i], 0))
			err(1, "cannot make a framebuffer");
		output->pixels[i] = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, card, offset);
	}
	output->pitch = pitches[0];
}

static struct output *output_of(uint32_t connector)
{
	for (struct output *output = outputs; output < outputs + resources->count_crtcs; output++)
		if (output->connector == connector)
			return output;
	return NULL;
}

/* A monitor keeps its CRTC for as long as it stays. Any CRTC is taken to suit any connector. */
static void probe(void)
{
	drmModeRes *found = drmModeGetResources(card);
	uint32_t kept = 0;

	if (!found)
		return;
	resources = found;
	for (int i = 0; i < resources->count_connectors; i++) {
		drmModeConnector *connector = drmModeGetConnector(card, resources->connectors[i]);
		struct output *output = output_of(resources->connectors[i]) ?: output_of(0);

		if (connector && connector->connection == DRM_MODE_CONNECTED && output &&
		    connector->count_modes) {
			if (!get(connector->connector_id, "EDID"))
				meet("no-edid");
			output->connector = connector->connector_id;
			set_mode(output, &connector->modes[0]);
			kept |= 1u << (output - outputs);
		}
		drmModeFreeConnector(connector);
	}
	for (int i = 0; i < resources->count_crtcs; i++) {
		if (outputs[i].connector && !(kept >> i & 1)) {
			meet(kept ? "other-monitor-gone" : "last-monitor-gone");
			outputs[i].connector = 0;
		}
	}
	screen_width = outputs[0].mode.hdisplay;
	screen_height = outputs[0].mode.vdisplay;
	must_probe = false;
	must_modeset = true;
}

static void set_connector(uint32_t connector)
{
	static const struct hdr_output_metadata pq = { .hdmi_metadata_type1.eotf = 2 };
	const struct output *output = output_of(connector);

	set(connector, "CRTC_ID", output ? output->crtc : 0);
	if (!output)
		return;
	set(connector, "link-status", DRM_MODE_LINK_STATUS_GOOD);
	set(connector, "max bpc", 10);
	set(connector, "Broadcast RGB", 0);
	/* This is BT2020_RGB. */
	set(connector, "Colorspace", hdr ? 9 : 0);
	set(connector, "HDR_OUTPUT_METADATA", hdr ? blob(&pq, sizeof(pq)) : 0);
}

static void switch_off(uint32_t plane)
{
	set(plane, "FB_ID", 0);
	set(plane, "CRTC_ID", 0);
}

static void set_whole_state(void)
{
	for (uint32_t i = 0; i < planes->count_planes; i++) {
		uint32_t plane = planes->planes[i];

		if (!fault("keep-overlays") || get(plane, "type") != DRM_PLANE_TYPE_OVERLAY)
			switch_off(plane);
		set(plane, "COLOR_PIPELINE", 0);
		set(plane, "rotation", DRM_MODE_ROTATE_0);
		set(plane, "alpha", UINT16_MAX);
	}
	for (int i = 0; i < resources->count_crtcs; i++) {
		const struct output *output = &outputs[i];

		set(output->crtc, "ACTIVE", !!output->connector);
		set(output->crtc, "MODE_ID", output->connector ? output->mode_blob : 0);
		set(output->crtc, "COLOR_PIPELINE", 0);
		set(output->crtc, "DEGAMMA_LUT", 0);
		set(output->crtc, "CTM", 0);
		set(output->crtc, "GAMMA_LUT", 0);
	}
	for (int i = 0; i < resources->count_connectors; i++)
		set_connector(resources->connectors[i]);
}

static void set_plane(uint32_t plane, uint32_t crtc, const struct layer *layer)
{
	set(plane, "FB_ID", layer->framebuffer);
	set(plane, "CRTC_ID", crtc);
	set(plane, "SRC_X", 0);
	set(plane, "SRC_Y", 0);
	set(plane, "SRC_W", layer->width << 16);
	set(plane, "SRC_H", layer->height << 16);
	set(plane, "CRTC_X", layer->x);
	set(plane, "CRTC_Y", layer->y);
	set(plane, "CRTC_W", layer->width);
	set(plane, "CRTC_H", layer->height);
}

static uint32_t matrix_blob(void)
{
	struct drm_color_ctm_3x4 ctm;

	for (int i = 0; i < 12; i++) {
		double value = ycbcr_to_rgb[i / 4][i % 4];

		ctm.matrix[i] = (uint64_t)(value < 0) << 63 | llround(fabs(value) * 0x1p32);
	}
	return blob(&ctm, sizeof(ctm));
}

static uint32_t curve_blob(const struct layer *layer, size_t size)
{
	double gain = fault("dark-plane") || (fault("dark-first-frame") && !offloaded) ? 0.8 : 1;
	struct drm_color_lut32 lut[size];

	for (size_t i = 0; i < size; i++) {
		uint32_t code = gain * convert(layer, i / (size - 1.0)) * UINT32_MAX;

		lut[i] = (struct drm_color_lut32) { code, code, code, 0 };
	}
	return blob(lut, sizeof(lut));
}

static uint32_t first_pipeline(uint32_t plane)
{
	const drmModePropertyRes *pipelines = find(plane, "COLOR_PIPELINE", &(uint64_t) { 0 });

	return pipelines ? pipelines->enums[1].value : 0;
}

/* The overlay's first pipeline is taken to have a matrix, and after it a 1D LUT. */
static void set_pipeline(const struct layer *layer)
{
	bool matrix = layer->format == DRM_FORMAT_NV12 && !fault("no-matrix"), curve = true;

	set(overlay, "COLOR_PIPELINE", first_pipeline(overlay));
	for (uint32_t op = first_pipeline(overlay); op; op = get(op, "NEXT")) {
		uint32_t data = 0;

		if (matrix && get(op, "TYPE") == DRM_COLOROP_CTM_3X4) {
			data = matrix_blob();
			matrix = false;
		} else if (curve && get(op, "TYPE") == DRM_COLOROP_1D_LUT) {
			data = curve_blob(layer, get(op, "SIZE"));
			curve = false;
		}
		set(op, "BYPASS", !data);
		set(op, "DATA", data);
	}
}

/* Puts a dma-buf on the overlay, and returns whether it could. */
static bool offload(struct layer *layer)
{
	uint32_t handles[4] = {}, pitches[4] = { layer->pitch }, offsets[4] = {};

	if (layer->dmabuf < 0 || !first_pipeline(overlay) || must_composite)
		return false;
	if (drmPrimeFDToHandle(card, layer->dmabuf, handles)) {
		meet("import-error");
		return false;
	}
	if (layer->format == DRM_FORMAT_NV12) {
		handles[1] = handles[0];
		pitches[1] = layer->pitch;
		offsets[1] = layer->chroma_offset;
	}
	if (!layer->framebuffer && drmModeAddFB2(card, layer->width, layer->height, layer->format, handles,
						 pitches, offsets, &layer->framebuffer, 0)) {
		meet("framebuffer-error");
		return false;
	}
	set_plane(overlay, outputs[0].crtc, layer);
	/* These are Coverage and Pre-multiplied. */
	set(overlay, "pixel blend mode", fault("coverage") ? 1 : 0);
	set_pipeline(layer);
	return true;
}

/* Adds each monitor's next frame to the request, and returns how many monitors there are. */
static int set_frames(void)
{
	struct layer *layers[MAX_LAYERS];
	int count = list_layers(layers, MAX_LAYERS), lit = 0;

	if (!fault("keep-overlays"))
		switch_off(overlay);
	offloaded = outputs[0].connector && count && offload(layers[count - 1]);
	for (struct output *output = outputs; output < outputs + resources->count_crtcs; output++) {
		struct layer frame = {
			.framebuffer = output->framebuffers[back],
			.width = output->mode.hdisplay, .height = output->mode.vdisplay,
		};

		if (!output->connector)
			continue;
		paint(layers, count - (offloaded && output == outputs), output->pixels[back], frame.width,
		      frame.height, output->pitch);
		set_plane(output->primary, output->crtc, &frame);
		lit++;
	}
	return lit;
}

static bool submit(uint32_t flags)
{
	uint32_t test = DRM_MODE_ATOMIC_TEST_ONLY | (flags & DRM_MODE_ATOMIC_ALLOW_MODESET);

	if (drmModeAtomicCommit(card, request, test, NULL)) {
		meet("test-error");
		must_composite = true;
		hdr &= !must_modeset;
		return false;
	}
	flip_time = now();
	if (drmModeAtomicCommit(card, request, flags, NULL)) {
		meet("commit-error");
		return false;
	}
	if (now() - flip_time > 2.5)
		meet("slow-modeset");
	return true;
}

/* Each of these faults makes a commit of its own before a modeset. */
static void misbehave(void)
{
	if (fault("modeset-all"))
		set(outputs[0].crtc, "ACTIVE", 0);
	if (fault("untested"))
		set(outputs[0].primary, "alpha", UINT32_MAX);
	if (fault("unselected"))
		set(get(first_pipeline(outputs[0].primary), "NEXT"), "BYPASS", 0);
	if (drmModeAtomicGetCursor(request))
		drmModeAtomicCommit(card, request, DRM_MODE_ATOMIC_ALLOW_MODESET, NULL);
	drmModeAtomicSetCursor(request, 0);
}

bool update(void)
{
	drmVBlank vblank = { .request.type = DRM_VBLANK_RELATIVE };
	int lit;

	if (card < 0 || paused || pending_flips || !(must_probe || must_modeset || damaged))
		return true;
	request = request ?: drmModeAtomicAlloc();
	drmModeAtomicSetCursor(request, 0);
	if (must_probe)
		probe();
	if (must_modeset) {
		misbehave();
		set_whole_state();
	}
	lit = set_frames();
	if ((lit || must_modeset) &&
	    !submit(must_modeset ? DRM_MODE_ATOMIC_ALLOW_MODESET :
				   DRM_MODE_ATOMIC_NONBLOCK | DRM_MODE_PAGE_FLIP_EVENT)) {
		/* A monitor may have gone, whose uevent is still on its way. */
		must_probe = must_modeset;
		return false;
	}
	if (outputs[0].connector && drmWaitVBlank(card, &vblank))
		meet("no-vblank");
	pending_flips = must_modeset ? 0 : lit;
	must_modeset = false;
	must_composite = false;
	damaged = fault("busy");
	back = !back;
	send_frame_callbacks();
	return true;
}

static void on_flip(int fd, unsigned int sequence, unsigned int seconds, unsigned int microseconds,
		    void *unused)
{
	if (now() - flip_time > 0.19)
		meet("slow-flip");
	pending_flips--;
}

void read_flip_events(void)
{
	drmHandleEvent(card, &(drmEventContext) { .version = 2, .page_flip_handler = on_flip });
}
