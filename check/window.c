// SPDX-License-Identifier: GPL-2.0
/*
 * usage: window [OPTION]... RRGGBB...
 *
 * A Wayland client that asks for the full screen, and shows vertical bars of these colours.
 *
 *   --format FOURCC	XR24 (default), XR30, AR24 at half opacity, or NV12 in BT.709's limited range
 *   --pq		the colours are BT.2100 PQ, and not sRGB
 *   --dmabuf		the bars are a dumb buffer of --card, which a compositor can put on a plane
 *   --card NODE
 *   --foreign		that dma-buf comes from udmabuf, so the card has to import it
 *   --inset		the bars are a subsurface above the centre, on grey; --full is the default
 *   --covered		a subsurface covers the last rows, so one plane cannot show the window
 *
 * It takes these lines on standard input:
 *
 *   dmabuf, shm	from the next frame on, the bars are that kind of buffer
 *   frames N		presents N more frames, and then prints "animated"
 *
 * It prints "shown" when the compositor has drawn it, "dmabuf INODE" for each such buffer, and
 * "output NAME" or "removed NAME" when an output comes or goes. It exits with 3 if the compositor
 * lacks something that it needs.
 */
#include <drm_fourcc.h>
#include <err.h>
#include <fcntl.h>
#include <getopt.h>
#include <linux/udmabuf.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wayland-client.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "color-management-v1-client.h"
#include "linux-dmabuf-v1-client.h"
#include "xdg-shell-client.h"

#define MAX_BARS	16
#define UNSUPPORTED	3

struct image {
	uint32_t format, colours[MAX_BARS];
	int n_colours, width, height;
};

struct output {
	struct wl_list link;
	uint32_t global;
	char name[64];
};

static struct wl_display *display;
static struct wl_compositor *compositor;
static struct wl_subcompositor *subcompositor;
static struct wl_shm *shm;
static struct zwp_linux_dmabuf_v1 *linux_dmabuf;
static struct wp_color_manager_v1 *color_manager;
static struct xdg_wm_base *shell;
static struct wl_list outputs;

static struct image bars = { .format = DRM_FORMAT_XRGB8888 };
static const char *card_path;
static int pq, use_dmabuf, foreign, inset, covered;

/* These tell what the compositor offers. The last two are masks of the protocol's values. */
static bool shm_has_format, dmabuf_has_format;
static uint32_t intents, described_colours;

static struct wl_surface *top, *bars_surface, *cover;
static struct wl_subsurface *bars_place, *cover_place;
static struct xdg_surface *window;
/* The bars in shared memory, and as a dma-buf. Each is made when it is first shown. */
static struct wl_buffer *bars_buffers[2];
static int width, height, asked_width, asked_height, frames_left;
static uint32_t configure_serial;
static bool must_configure, frame_pending, shown;

/* Returns the answer of the compositor to a request, which a dispatcher stores in @answer. */
static const char *await_answer(const char *const *answer)
{
	while (!*answer)
		if (wl_display_dispatch(display) < 0)
			err(1, "lost the compositor");
	return *answer;
}

static void paint_nv12(const struct image *image, uint8_t *pixels, size_t pitch)
{
	uint8_t *chroma = pixels + pitch * image->height;

	for (int x = 0; x < image->width; x++) {
		uint32_t colour = image->colours[(x & ~1) * image->n_colours / image->width];
		double r = colour >> 16, g = colour >> 8 & 0xff, b = colour & 0xff;
		double y = 0.2126 * r + 0.7152 * g + 0.0722 * b;

		pixels[x] = 16.5 + y * 219 / 255;
		chroma[x] = 128.5 + (x & 1 ? (r - y) / 1.5748 : (b - y) / 1.8556) * 224 / 255;
	}
	for (int y = 1; y < image->height; y++) {
		memcpy(pixels + y * pitch, pixels, image->width);
		if (y < image->height / 2)
			memcpy(chroma + y * pitch, chroma, image->width);
	}
}

static uint32_t pack(uint32_t format, uint32_t colour)
{
	uint32_t deep = 0;

	if (format == DRM_FORMAT_ARGB8888)
		return 0x80000000 | (colour >> 1 & 0x7f7f7f);
	if (format == DRM_FORMAT_XRGB8888)
		return 0xff000000 | colour;
	for (int c = 0; c < 3; c++)
		deep |= ((colour >> 8 * c & 0xff) * 1023 + 127) / 255 << 10 * c;
	return 0xc0000000 | deep;
}

static void paint(const struct image *image, int fd, off_t offset, size_t size, size_t pitch)
{
	uint32_t *pixels = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, offset);

	if (pixels == MAP_FAILED)
		err(1, "mmap");
	if (image->format == DRM_FORMAT_NV12) {
		paint_nv12(image, (uint8_t *)pixels, pitch);
	} else {
		for (int x = 0; x < image->width; x++)
			pixels[x] = pack(image->format, image->colours[x * image->n_colours / image->width]);
		for (int y = 1; y < image->height; y++)
			memcpy(pixels + y * pitch / 4, pixels, image->width * 4);
	}
	munmap(pixels, size);
}

static uint32_t shm_format(uint32_t format)
{
	return format == DRM_FORMAT_XRGB8888 ? WL_SHM_FORMAT_XRGB8888 :
	       format == DRM_FORMAT_ARGB8888 ? WL_SHM_FORMAT_ARGB8888 : format;
}

static struct wl_buffer *create_shm_buffer(const struct image *image)
{
	int fd = memfd_create("bars", MFD_CLOEXEC), pitch = image->width * 4;
	int size = pitch * image->height * (image->format == DRM_FORMAT_NV12 ? 2 : 1);
	struct wl_shm_pool *pool;
	struct wl_buffer *buffer;

	if (image == &bars && !shm_has_format)
		errx(UNSUPPORTED, "the compositor takes no %.4s in shared memory", (char *)&bars.format);
	if (fd < 0 || ftruncate(fd, size))
		err(1, "cannot create shared memory");
	paint(image, fd, 0, size, pitch);
	pool = wl_shm_create_pool(shm, fd, size);
	buffer = wl_shm_pool_create_buffer(pool, 0, image->width, image->height, pitch,
					   shm_format(image->format));
	wl_shm_pool_destroy(pool);
	close(fd);
	return buffer;
}

static int on_answer(const void *unused, void *proxy, uint32_t opcode,
		     const struct wl_message *message, union wl_argument *arguments)
{
	*(const char **)wl_proxy_get_user_data(proxy) = message->name;
	if (!strcmp(message->name, "created"))
		bars_buffers[1] = (struct wl_buffer *)arguments[0].o;
	return 0;
}

/* Each of these two paints the bars into a new dma-buf of so many @rows, and returns that. */
static int export_dumb_buffer(uint32_t rows, uint32_t bytes, uint32_t *pitch)
{
	int card = open(card_path, O_RDWR | O_CLOEXEC), fd;
	uint64_t size, offset;
	uint32_t handle;

	if (card < 0 ||
	    drmModeCreateDumbBuffer(card, bars.width, rows, 8 * bytes, 0, &handle, pitch, &size) ||
	    drmModeMapDumbBuffer(card, handle, &offset) ||
	    drmPrimeHandleToFD(card, handle, DRM_CLOEXEC | DRM_RDWR, &fd))
		err(1, "cannot export a dumb buffer of %s", card_path);
	paint(&bars, card, offset, size, *pitch);
	return fd;
}

static int export_memory(uint32_t rows, uint32_t bytes, uint32_t *pitch)
{
	struct udmabuf_create request = { .memfd = memfd_create("bars", MFD_ALLOW_SEALING) };
	int device = open("/dev/udmabuf", O_RDWR | O_CLOEXEC), fd;

	if (device < 0)
		err(UNSUPPORTED, "/dev/udmabuf");
	/* Every card takes a pitch that is a multiple of 256. */
	*pitch = (bars.width * bytes + 255) & ~255;
	request.size = (*pitch * rows + getpagesize() - 1) & -getpagesize();
	if (ftruncate(request.memfd, request.size) || fcntl(request.memfd, F_ADD_SEALS, F_SEAL_SHRINK))
		err(1, "cannot create shared memory");
	paint(&bars, request.memfd, 0, request.size, *pitch);
	fd = ioctl(device, UDMABUF_CREATE, &request);
	if (fd < 0)
		err(1, "cannot create a udmabuf");
	return fd;
}

static void create_dmabuf(void)
{
	bool planar = bars.format == DRM_FORMAT_NV12;
	struct zwp_linux_buffer_params_v1 *params;
	const char *answer = NULL;
	struct stat status;
	uint32_t pitch;
	int fd;

	if (!dmabuf_has_format)
		errx(UNSUPPORTED, "the compositor takes no linear dma-buf of %.4s", (char *)&bars.format);
	fd = (foreign ? export_memory : export_dumb_buffer)(bars.height * (planar ? 3 : 2) / 2,
							    planar ? 1 : 4, &pitch);
	if (fstat(fd, &status))
		err(1, "fstat");
	printf("dmabuf %ju\n", (uintmax_t)status.st_ino);

	/* The descriptors stay open, so that any later export gives this dma-buf again. */
	params = zwp_linux_dmabuf_v1_create_params(linux_dmabuf);
	wl_proxy_add_dispatcher((struct wl_proxy *)params, on_answer, NULL, &answer);
	for (int i = 0; i <= planar; i++)
		zwp_linux_buffer_params_v1_add(params, fd, i, i * pitch * bars.height, pitch, 0,
					       DRM_FORMAT_MOD_LINEAR);
	zwp_linux_buffer_params_v1_create(params, bars.width, bars.height, bars.format, 0);
	if (strcmp(await_answer(&answer), "created"))
		errx(UNSUPPORTED, "the compositor cannot import a dma-buf of %.4s", (char *)&bars.format);
	zwp_linux_buffer_params_v1_destroy(params);
}

static void on_frame(void *data, struct wl_callback *callback, uint32_t time)
{
	wl_callback_destroy(callback);
	frame_pending = false;
	if (!shown)
		puts("shown");
	shown = true;
	if (data && !--frames_left)
		puts("animated");
}

/* A compositor may assign its planes anew only when the scene changes, as it does with this. */
static void declare_opaque(bool opaque)
{
	struct wl_region *region = wl_compositor_create_region(compositor);

	wl_region_add(region, 0, 0, bars.width, opaque ? bars.height : 0);
	wl_surface_set_opaque_region(bars_surface, region);
	wl_region_destroy(region);
}

/* Commits the bars. A frame of an @animation is one of those that standard input asked for. */
static void present(bool animation)
{
	static const struct wl_callback_listener listener = { .done = on_frame };
	static struct wl_buffer *attached;
	struct wl_buffer **buffer = &bars_buffers[use_dmabuf];

	if (!*buffer && use_dmabuf)
		create_dmabuf();
	else if (!*buffer)
		*buffer = create_shm_buffer(&bars);
	wl_surface_attach(bars_surface, *buffer, 0, 0);
	if (attached == *buffer) {
		wl_surface_damage(bars_surface, 0, 0, 2, 2);
	} else {
		wl_surface_damage(bars_surface, 0, 0, bars.width, bars.height);
		declare_opaque(use_dmabuf && bars.format != DRM_FORMAT_ARGB8888);
	}
	attached = *buffer;
	wl_callback_add_listener(wl_surface_frame(bars_surface), &listener, animation ? buffer : NULL);
	frame_pending = true;
	wl_surface_commit(bars_surface);
	if (inset)
		wl_surface_commit(top);
}

static void fill_with_grey(struct wl_surface *surface, int rows)
{
	struct image grey = { DRM_FORMAT_XRGB8888, { 0x707070 }, 1, width, rows };

	wl_surface_attach(surface, create_shm_buffer(&grey), 0, 0);
	wl_surface_damage(surface, 0, 0, width, rows);
}

/* Buffers of an earlier size are left for the exit to free. */
static void configure(void)
{
	int mask = bars.format == DRM_FORMAT_NV12 ? ~1 : ~0;

	must_configure = false;
	xdg_surface_ack_configure(window, configure_serial);
	if (width != asked_width || height != asked_height) {
		width = asked_width;
		height = asked_height;
		bars.width = (inset ? width / 2 : width) & mask;
		bars.height = (inset ? height / 4 : height) & mask;
		memset(bars_buffers, 0, sizeof(bars_buffers));
		if (inset) {
			wl_subsurface_set_position(bars_place, width / 4, height / 8);
			fill_with_grey(top, height);
		}
		if (covered) {
			wl_subsurface_set_position(cover_place, 0, height - 8);
			fill_with_grey(cover, 8);
			wl_surface_commit(cover);
		}
	}
	present(false);
}

/* This one dispatcher takes the place of a listener for each interface. */
static int on_event(const void *unused, void *proxy, uint32_t opcode,
		    const struct wl_message *message, union wl_argument *arguments)
{
	const char *event = message->name, *interface = wl_proxy_get_class(proxy);
	struct output *output = wl_proxy_get_user_data(proxy);

	if (proxy == shell) {
		xdg_wm_base_pong(shell, arguments[0].u);
	} else if (proxy == shm) {
		shm_has_format |= arguments[0].u == shm_format(bars.format);
	} else if (proxy == linux_dmabuf && !strcmp(event, "modifier")) {
		dmabuf_has_format |= arguments[0].u == bars.format && !arguments[1].u && !arguments[2].u;
	} else if (!strcmp(event, "supported_intent")) {
		intents |= 1 << arguments[0].u % 32;
	} else if (!strcmp(event, "supported_tf_named")) {
		described_colours |= arguments[0].u == WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ;
	} else if (!strcmp(event, "supported_primaries_named")) {
		described_colours |= (arguments[0].u == WP_COLOR_MANAGER_V1_PRIMARIES_BT2020) << 1;
	} else if (proxy == window) {
		configure_serial = arguments[0].u;
		must_configure = true;
	} else if (!strcmp(interface, "xdg_toplevel") && !strcmp(event, "configure")) {
		/* 0 leaves the size to the client. */
		asked_width = arguments[0].i ?: 256;
		asked_height = arguments[1].i ?: 256;
	} else if (output && !strcmp(event, "name")) {
		snprintf(output->name, sizeof(output->name), "%s", arguments[0].s);
		printf("output %s\n", output->name);
	}
	return 0;
}

static void *listen_to(void *proxy, void *data)
{
	wl_proxy_add_dispatcher(proxy, on_event, NULL, data);
	return proxy;
}

static void on_global(void *data, struct wl_registry *registry, uint32_t global,
		      const char *name, uint32_t version)
{
	static const struct {
		const struct wl_interface *interface;
		uint32_t version;
		void *proxy;
	} wanted[] = {
		{ &wl_compositor_interface, 1, &compositor },
		{ &wl_subcompositor_interface, 1, &subcompositor },
		{ &wl_shm_interface, 1, &shm },
		{ &zwp_linux_dmabuf_v1_interface, 3, &linux_dmabuf },
		{ &wp_color_manager_v1_interface, 1, &color_manager },
		{ &xdg_wm_base_interface, 1, &shell },
	};
	struct output *output;

	for (size_t i = 0; i < sizeof(wanted) / sizeof(*wanted); i++)
		if (!strcmp(name, wanted[i].interface->name) && version >= wanted[i].version)
			*(void **)wanted[i].proxy = listen_to(wl_registry_bind(registry, global,
				wanted[i].interface, wanted[i].version), NULL);
	if (strcmp(name, wl_output_interface.name))
		return;

	output = calloc(1, sizeof(*output));
	if (!output)
		err(1, "calloc");
	output->global = global;
	wl_list_insert(&outputs, &output->link);
	listen_to(wl_registry_bind(registry, global, &wl_output_interface,
				   version < 4 ? version : 4), output);
}

static void on_global_remove(void *data, struct wl_registry *registry, uint32_t global)
{
	struct output *output;

	wl_list_for_each(output, &outputs, link)
		if (output->global == global)
			printf("removed %s\n", output->name);
}

static void describe_as_pq(void)
{
	/* The relative intent rules out tone mapping, which each compositor does its own way. */
	uint32_t intent = intents & 1 << WP_COLOR_MANAGER_V1_RENDER_INTENT_RELATIVE ?
			  WP_COLOR_MANAGER_V1_RENDER_INTENT_RELATIVE :
			  WP_COLOR_MANAGER_V1_RENDER_INTENT_PERCEPTUAL;
	struct wp_image_description_creator_params_v1 *creator;
	struct wp_color_management_surface_v1 *managed;
	struct wp_image_description_v1 *description;
	static const char *answer;

	if (described_colours != 3)
		errx(UNSUPPORTED, "the compositor takes no window in BT.2100 PQ");
	creator = wp_color_manager_v1_create_parametric_creator(color_manager);
	wp_image_description_creator_params_v1_set_primaries_named(creator,
		WP_COLOR_MANAGER_V1_PRIMARIES_BT2020);
	wp_image_description_creator_params_v1_set_tf_named(creator,
		WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ);
	description = wp_image_description_creator_params_v1_create(creator);
	wl_proxy_add_dispatcher((struct wl_proxy *)description, on_answer, NULL, &answer);
	if (strcmp(await_answer(&answer), "ready"))
		errx(UNSUPPORTED, "the compositor refuses BT.2100 PQ");
	managed = wp_color_manager_v1_get_surface(color_manager, bars_surface);
	wp_color_management_surface_v1_set_image_description(managed, description, intent);
}

static struct wl_surface *add_subsurface(struct wl_subsurface **place)
{
	struct wl_surface *surface = wl_compositor_create_surface(compositor);

	if (!subcompositor)
		errx(UNSUPPORTED, "the compositor lacks wl_subcompositor");
	*place = wl_subcompositor_get_subsurface(subcompositor, surface, top);
	return surface;
}

static void open_window(void)
{
	if (!compositor || !shm || !shell)
		errx(UNSUPPORTED, "the compositor lacks wl_compositor, wl_shm or xdg_wm_base");
	top = wl_compositor_create_surface(compositor);
	bars_surface = inset ? add_subsurface(&bars_place) : top;
	if (covered)
		cover = add_subsurface(&cover_place);
	if (pq)
		describe_as_pq();
	window = listen_to(xdg_wm_base_get_xdg_surface(shell, top), NULL);
	xdg_toplevel_set_fullscreen(listen_to(xdg_surface_get_toplevel(window), NULL), NULL);
	wl_surface_commit(top);
}

static void read_command(void)
{
	char line[64];

	if (!fgets(line, sizeof(line), stdin))
		exit(0);
	if (!strcmp(line, "dmabuf\n") || !strcmp(line, "shm\n"))
		use_dmabuf = line[0] == 'd';
	else if (sscanf(line, "frames %d", &frames_left) != 1)
		errx(2, "no such command: %s", line);
}

static void parse_arguments(int argc, char **argv)
{
	static const struct option options[] = {
		{ "format", required_argument, NULL, 'f' }, { "card", required_argument, NULL, 'c' },
		{ "pq", no_argument, &pq, 1 }, { "dmabuf", no_argument, &use_dmabuf, 1 },
		{ "inset", no_argument, &inset, 1 }, { "full", no_argument, &inset, 0 },
		{ "covered", no_argument, &covered, 1 }, { "foreign", no_argument, &foreign, 1 }, {},
	};
	int option;

	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		if (option == 'c')
			card_path = optarg;
		else if (option == 'f' && strlen(optarg) == 4 && strstr("XR24 XR30 AR24 NV12", optarg))
			memcpy(&bars.format, optarg, 4);
		else if (option)
			errx(2, "a bad option, or a format other than XR24, XR30, AR24 and NV12");
	}
	for (; optind < argc && bars.n_colours < MAX_BARS; optind++) {
		if (strlen(argv[optind]) != 6 || strspn(argv[optind], "0123456789abcdefABCDEF") != 6)
			break;
		bars.colours[bars.n_colours++] = strtoul(argv[optind], NULL, 16);
	}
	if (!card_path || !bars.n_colours || optind < argc)
		errx(2, "usage: window --card NODE [OPTION]... RRGGBB... (at most %d)", MAX_BARS);
}

int main(int argc, char **argv)
{
	static const struct wl_registry_listener listener = {
		.global = on_global,
		.global_remove = on_global_remove,
	};
	struct pollfd inputs[2] = { { STDIN_FILENO, POLLIN } };

	setlinebuf(stdout);
	/* poll() would not see a line that waits in a buffer. */
	setbuf(stdin, NULL);
	parse_arguments(argc, argv);
	display = wl_display_connect(NULL);
	if (!display)
		err(1, "cannot connect to the compositor");
	inputs[1] = (struct pollfd) { wl_display_get_fd(display), POLLIN };

	/* The first round trip brings the globals, and the second what each of them offers. */
	wl_list_init(&outputs);
	wl_registry_add_listener(wl_display_get_registry(display), &listener, NULL);
	wl_display_roundtrip(display);
	wl_display_roundtrip(display);

	while (wl_display_dispatch_pending(display) >= 0) {
		if (!top && !wl_list_empty(&outputs))
			open_window();
		while (must_configure)
			configure();
		if (width && frames_left > 0 && !frame_pending)
			present(true);
		wl_display_flush(display);
		if (poll(inputs, 2, must_configure ? 0 : -1) < 0)
			continue;
		if (inputs[0].revents)
			read_command();
		if (inputs[1].revents && wl_display_dispatch(display) < 0)
			break;
	}
	err(1, "lost the compositor");
}
