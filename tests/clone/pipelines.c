// SPDX-License-Identifier: GPL-2.0
/* Pipelines with names, on CRTCs and beyond the limits, in a dump that each test writes. */
#include "common.h"

#define MATRIX		"3x4 Matrix"
#define SEGMENTED	"1D LUT Multi Segmented"

/* What an object offers: pipelines with these names, or "" for the usual, that are all alike. */
struct offer {
	const char *names[10];
	const char *type;
	unsigned int n_ops;
};

static FILE *dump;
static unsigned int next_id;

static void print_name(const struct offer *offer, unsigned int i)
{
	if (*offer->names[i])
		fputs(offer->names[i], dump);
	else
		fprintf(dump, "Color Pipeline %u", next_id + i * offer->n_ops);
}

static void print_colorop(const char *type, unsigned int id, unsigned int next)
{
	fprintf(dump, "Color Operation %u\nProperties\n", id);
	fprintf(dump, "\"TYPE\" (immutable): enum {%s} = %s\n", type, type);
	fputs("\"BYPASS\" (atomic): range [0, 1] = 1\n", dump);
	fprintf(dump, "\"NEXT\" (atomic, immutable): object colorop = %u\n", next);
	fputs("\"DATA\" (atomic): blob = 0\n", dump);
}

static void print_offer(const struct offer *offer)
{
	unsigned int count = 0;

	if (!offer->type)
		return;
	fputs("\"COLOR_PIPELINE\" (atomic): enum {Bypass", dump);
	for (; offer->names[count]; count++) {
		fputs(", ", dump);
		print_name(offer, count);
	}
	fputs("} = Bypass\nBypass\n", dump);
	for (unsigned int i = 0; i < count; i++) {
		print_name(offer, i);
		fputc('\n', dump);
		for (unsigned int n = 0, id = next_id + i * offer->n_ops; n < offer->n_ops; n++, id++)
			print_colorop(offer->type, id, n + 1 < offer->n_ops ? id + 1 : 0);
	}
	next_id += count * offer->n_ops;
}

/* The card has two CRTCs. Its first two planes are their primaries, which may be @shared. */
static struct result clone_of(const char *driver, struct offer crtc, struct offer plane,
			      unsigned int n_planes, bool shared)
{
	size_t size;
	char *text;

	dump = open_memstream(&text, &size);
	next_id = 1000;
	fprintf(dump, "Node: /dev/dri/card0\nDriver: %s (A card) version 1.0.0 (0)\n", driver);
	fputs("DRM_CLIENT_CAP_ATOMIC supported\nDRM_CLIENT_CAP_PLANE_COLOR_PIPELINE supported\n", dump);
	fputs("DRM_CLIENT_CAP_CRTC_COLOR_PIPELINE supported\n", dump);
	fputs("Framebuffer size\nWidth: [0, 8192]\nHeight: [0, 8192]\n", dump);
	fputs("Connectors\nConnector 0\nObject ID: 1\nType: DisplayPort\nStatus: disconnected\n", dump);
	fputs("Encoders: {0}\nProperties\n\"DPMS\": enum {On, Standby, Suspend, Off} = On\n", dump);
	fputs("Encoders\nEncoder 0\nObject ID: 2\nType: TMDS\nCRTCS: {0, 1}\nClones: {0}\nCRTCs\n", dump);
	for (unsigned int i = 0; i < 2; i++) {
		fprintf(dump, "CRTC %u\nObject ID: %u\nProperties\n", i, 3 + i);
		fputs("\"ACTIVE\" (atomic): range [0, 1] = 0\n", dump);
		print_offer(&crtc);
	}
	fputs("Planes\n", dump);
	for (unsigned int i = 0; i < n_planes; i++) {
		fprintf(dump, "Plane %u\nObject ID: %u\nCRTCs: {%s}\n", i, 10 + i,
			shared ? "0, 1" : i % 2 ? "1" : "0");
		fputs("Legacy info\nFB ID: 0\nFormats:\nXRGB8888 (0x34325258)\nProperties\n", dump);
		fprintf(dump, "\"type\" (immutable): enum {Overlay, Primary, Cursor} = %s\n",
			i < 2 ? "Primary" : "Overlay");
		fputs("\"FB_ID\" (atomic): object framebuffer = 0\n", dump);
		print_offer(&plane);
	}
	fclose(dump);
	return cloned(text);
}

static void names_are_kept(void)
{
	struct offer plane = { { "Big (HDR)", "", "Small" }, MATRIX, 1 };

	check_value(clone_of("card", (struct offer){}, plane, 3, false), "planes/plane2/pipelines",
		    "Big (HDR) = matrix,matrix,Small = matrix");
}

static void a_name_is_only_text(void)
{
	struct offer plane = { { "curve;a", "b = c", "d#", "e", "e" }, MATRIX, 1 };
	struct result result = clone_of("card", (struct offer){}, plane, 2, false);

	check_value(result, "planes/plane0/pipelines", "matrix,matrix,matrix,e = matrix,matrix");
	check_says(result, "names of pipelines: curve;a");
}

static void crtcs_have_pipelines(void)
{
	struct offer crtc = { { "", "After" }, SEGMENTED, 1 }, plane = { { "" }, MATRIX, 1 };
	struct result result = clone_of("amdgpu", crtc, plane, 2, false);

	check_values(result, { "crtcs/crtc1/pipelines", "segmented:intel,After = segmented:intel" },
		     { "crtcs/crtc1/gamma_lut", "4096" }, { "crtcs/crtc1/ctm", "true" },
		     { "planes/plane1/pipelines", "matrix" });
	check_says(result, "the dump lacks their HW_CAPS");

	result = clone_of("card", crtc, plane, 2, true);
	check_value(result, "crtcs/crtc0/pipelines", "");
	check_says(result, "other CRTCs can use its primary plane");
}

static void limits_are_noted(void)
{
	struct offer plane = { { "", "", "", "", "", "", "", "", "" }, MATRIX, 1 };
	struct result result = clone_of("card", (struct offer){}, plane, 2, false);

	check_value(result, "planes/plane0/pipelines",
		    "matrix,matrix,matrix,matrix,matrix,matrix,matrix,matrix");
	check_says(result, "pipelines after the first 8");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(names_are_kept), TEST(a_name_is_only_text), TEST(crtcs_have_pipelines),
		TEST(limits_are_noted),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
