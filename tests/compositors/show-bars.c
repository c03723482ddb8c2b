// SPDX-License-Identifier: GPL-2.0
/*
 * A Wayland client that fills the screen with vertical bars: sRGB, or BT.2100
 * with --pq. It prints "output NAME" when an output appears and "removed NAME"
 * when it goes.
 *
 * With --dmabuf its buffer is a dumb buffer of that device. A compositor can put
 * that on a plane, which it never does with shared memory.
 */
#include <drm_fourcc.h>
#include <err.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-client.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "color-management-v1.h"
#include "linux-dmabuf-v1.h"
#include "xdg-shell.h"

#define MAX_BARS 16

struct output {
	struct wl_list link;
	uint32_t global;
	char name[64];
};

static struct wl_compositor *compositor;
static struct wl_shm *shm;
static struct zwp_linux_dmabuf_v1 *dmabuf;
static struct wp_color_manager_v1 *color_manager;
static struct xdg_wm_base *shell;
static struct wl_surface *surface;
static struct wl_buffer *buffer;
static struct wl_list outputs;

static uint32_t bars[MAX_BARS];
static const char *card_path;
static int n_bars, width, height;
static bool pq;

static void paint(int fd, off_t offset, size_t pitch)
{
	uint32_t *pixels = mmap(NULL, pitch * height, PROT_WRITE, MAP_SHARED, fd, offset);

	if (pixels == MAP_FAILED)
		err(1, "mmap");
	for (int x = 0; x < width; x++)
		pixels[x] = 0xff000000 | bars[x * n_bars / width];
	for (int y = 1; y < height; y++)
		memcpy(pixels + y * pitch / 4, pixels, width * 4);
	munmap(pixels, pitch * height);
}

static void create_shm_buffer(void)
{
	int fd = memfd_create("bars", MFD_CLOEXEC), pitch = width * 4;
	struct wl_shm_pool *pool;

	if (fd < 0 || ftruncate(fd, pitch * height))
		err(1, "cannot create shared memory");
	paint(fd, 0, pitch);
	pool = wl_shm_create_pool(shm, fd, pitch * height);
	buffer = wl_shm_pool_create_buffer(pool, 0, width, height, pitch, WL_SHM_FORMAT_XRGB8888);
	wl_shm_pool_destroy(pool);
	close(fd);
}

static void create_dumb_buffer(void)
{
	struct zwp_linux_buffer_params_v1 *params = zwp_linux_dmabuf_v1_create_params(dmabuf);
	uint32_t handle, pitch;
	uint64_t size, offset;
	int card, fd;

	/* Not sooner: before the compositor has opened it, we would become its master. */
	card = open(card_path, O_RDWR | O_CLOEXEC);
	if (card < 0)
		err(1, "%s", card_path);
	if (drmModeCreateDumbBuffer(card, width, height, 32, 0, &handle, &pitch, &size) ||
	    drmModeMapDumbBuffer(card, handle, &offset) ||
	    drmPrimeHandleToFD(card, handle, DRM_CLOEXEC | DRM_RDWR, &fd))
		err(1, "cannot create and export a dumb buffer");
	paint(card, offset, pitch);
	zwp_linux_buffer_params_v1_add(params, fd, 0, 0, pitch, 0, DRM_FORMAT_MOD_LINEAR);
	buffer = zwp_linux_buffer_params_v1_create_immed(params, width, height,
							 DRM_FORMAT_XRGB8888, 0);
	zwp_linux_buffer_params_v1_destroy(params);
	close(card);
	close(fd);
}

static void on_frame(void *data, struct wl_callback *callback, uint32_t time);

/* Keeps frames coming: a compositor may take a few before it tries a plane. */
static void present(bool again)
{
	static const struct wl_callback_listener listener = { .done = on_frame };

	if (again)
		wl_callback_add_listener(wl_surface_frame(surface), &listener, NULL);
	wl_surface_attach(surface, buffer, 0, 0);
	wl_surface_damage(surface, 0, 0, 1, 1);
	wl_surface_commit(surface);
}

static void on_frame(void *data, struct wl_callback *callback, uint32_t time)
{
	wl_callback_destroy(callback);
	usleep(200000);
	present(true);
}

static void on_configure(void *data, struct xdg_surface *window, uint32_t serial)
{
	struct wl_buffer *old = buffer;

	printf("configured %dx%d\n", width, height);
	xdg_surface_ack_configure(window, serial);
	if (card_path)
		create_dumb_buffer();
	else
		create_shm_buffer();
	wl_surface_damage(surface, 0, 0, width, height);
	present(!old);
	if (old)
		wl_buffer_destroy(old);
}

static void on_size(void *data, struct xdg_toplevel *toplevel, int32_t w, int32_t h,
		    struct wl_array *states)
{
	/* 0 leaves the size to us. */
	width = w ?: 256;
	height = h ?: 256;
}

static void on_close(void *data, struct xdg_toplevel *toplevel)
{
	errx(1, "the compositor closed the window");
}

static void on_ping(void *data, struct xdg_wm_base *base, uint32_t serial)
{
	xdg_wm_base_pong(base, serial);
}

/* One dispatcher, in place of a listener with five empty functions. */
static int on_output_event(const void *unused, void *proxy, uint32_t opcode,
			   const struct wl_message *message, union wl_argument *arguments)
{
	struct output *output = wl_proxy_get_user_data(proxy);

	if (!strcmp(message->name, "name")) {
		snprintf(output->name, sizeof(output->name), "%s", arguments[0].s);
		printf("output %s\n", output->name);
	}
	return 0;
}

static void add_output(struct wl_registry *registry, uint32_t global)
{
	struct output *output = calloc(1, sizeof(*output));
	struct wl_proxy *proxy;

	if (!output)
		err(1, "calloc");
	output->global = global;
	wl_list_insert(&outputs, &output->link);
	proxy = wl_registry_bind(registry, global, &wl_output_interface,
				 WL_OUTPUT_NAME_SINCE_VERSION);
	wl_proxy_add_dispatcher(proxy, on_output_event, NULL, output);
}

static void on_global(void *data, struct wl_registry *registry, uint32_t global,
		      const char *interface, uint32_t version)
{
	if (!strcmp(interface, wl_compositor_interface.name))
		compositor = wl_registry_bind(registry, global, &wl_compositor_interface, 1);
	else if (!strcmp(interface, wl_shm_interface.name))
		shm = wl_registry_bind(registry, global, &wl_shm_interface, 1);
	else if (!strcmp(interface, zwp_linux_dmabuf_v1_interface.name))
		dmabuf = wl_registry_bind(registry, global, &zwp_linux_dmabuf_v1_interface, 3);
	else if (!strcmp(interface, wp_color_manager_v1_interface.name))
		color_manager = wl_registry_bind(registry, global, &wp_color_manager_v1_interface, 1);
	else if (!strcmp(interface, xdg_wm_base_interface.name))
		shell = wl_registry_bind(registry, global, &xdg_wm_base_interface, 1);
	else if (!strcmp(interface, wl_output_interface.name))
		add_output(registry, global);
}

static void on_global_remove(void *data, struct wl_registry *registry, uint32_t global)
{
	struct output *output;

	wl_list_for_each(output, &outputs, link)
		if (output->global == global)
			printf("removed %s\n", output->name);
}

static void on_description_failed(void *data, struct wp_image_description_v1 *description,
				  uint32_t cause, const char *message)
{
	errx(1, "the compositor refused BT.2100 PQ: %s", message);
}

static void on_description_ready(void *data, struct wp_image_description_v1 *description,
				 uint32_t identity)
{
	struct wp_color_management_surface_v1 *managed;

	/* The relative intent rules out tone mapping, which each compositor does its own way. */
	managed = wp_color_manager_v1_get_surface(color_manager, surface);
	wp_color_management_surface_v1_set_image_description(managed, description,
		WP_COLOR_MANAGER_V1_RENDER_INTENT_RELATIVE);
	wl_surface_commit(surface);
}

static void describe_as_pq(void)
{
	static const struct wp_image_description_v1_listener listener = {
		.failed = on_description_failed,
		.ready = on_description_ready,
	};
	struct wp_image_description_creator_params_v1 *creator;

	if (!color_manager)
		errx(1, "the compositor lacks wp_color_manager_v1");
	creator = wp_color_manager_v1_create_parametric_creator(color_manager);
	wp_image_description_creator_params_v1_set_primaries_named(creator,
		WP_COLOR_MANAGER_V1_PRIMARIES_BT2020);
	wp_image_description_creator_params_v1_set_tf_named(creator,
		WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ);
	wp_image_description_v1_add_listener(wp_image_description_creator_params_v1_create(creator),
					     &listener, NULL);
}

static void open_window(void)
{
	static const struct xdg_wm_base_listener shell_listener = { .ping = on_ping };
	static const struct xdg_surface_listener window_listener = { .configure = on_configure };
	static const struct xdg_toplevel_listener toplevel_listener = {
		.configure = on_size,
		.close = on_close,
	};
	struct xdg_toplevel *toplevel;
	struct xdg_surface *window;

	if (!compositor || !shm || !shell)
		errx(1, "the compositor lacks wl_compositor, wl_shm or xdg_wm_base");
	if (card_path && !dmabuf)
		errx(1, "the compositor lacks zwp_linux_dmabuf_v1");

	xdg_wm_base_add_listener(shell, &shell_listener, NULL);
	surface = wl_compositor_create_surface(compositor);
	window = xdg_wm_base_get_xdg_surface(shell, surface);
	xdg_surface_add_listener(window, &window_listener, NULL);
	toplevel = xdg_surface_get_toplevel(window);
	xdg_toplevel_add_listener(toplevel, &toplevel_listener, NULL);
	xdg_toplevel_set_fullscreen(toplevel, NULL);
	/* The first commit asks for a size, and so leads to the first frame. */
	if (pq)
		describe_as_pq();
	else
		wl_surface_commit(surface);
}

static void parse_arguments(int argc, char **argv)
{
	int i = 1;

	if (argc > 2 && !strcmp(argv[1], "--dmabuf")) {
		card_path = argv[2];
		i = 3;
	}
	pq = i < argc && !strcmp(argv[i], "--pq");
	for (i += pq; i < argc && n_bars < MAX_BARS; i++) {
		char *end;

		bars[n_bars++] = strtoul(argv[i], &end, 16);
		if (*end || end - argv[i] != 6)
			break;
	}
	if (!n_bars || i < argc)
		errx(2, "usage: show-bars [--dmabuf CARD] [--pq] RRGGBB... (at most %d)", MAX_BARS);
}

int main(int argc, char **argv)
{
	static const struct wl_registry_listener listener = {
		.global = on_global,
		.global_remove = on_global_remove,
	};
	struct wl_display *display;

	setlinebuf(stdout);
	parse_arguments(argc, argv);
	display = wl_display_connect(NULL);
	if (!display)
		err(1, "cannot connect to the compositor");

	wl_list_init(&outputs);
	wl_registry_add_listener(wl_display_get_registry(display), &listener, NULL);
	wl_display_roundtrip(display);
	while (wl_display_dispatch_pending(display) >= 0) {
		if (!surface && !wl_list_empty(&outputs))
			open_window();
		if (wl_display_dispatch(display) < 0)
			break;
	}
	err(1, "lost the compositor");
}
