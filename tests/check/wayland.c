// SPDX-License-Identifier: GPL-2.0
/* The sample compositor serves as much of Wayland as the check's window uses. */
#include <drm_fourcc.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "color-management-v1-server.h"
#include "linux-dmabuf-v1-server.h"
#include "sample.h"
#include "xdg-shell-server.h"

struct surface {
	struct wl_list link;
	struct wl_resource *attached, *window, *toplevel;
	struct layer layer;
};

static struct wl_list surfaces, callbacks;

static int dispatch(const void *unused, void *target, uint32_t opcode,
		    const struct wl_message *message, union wl_argument *arguments);

static void forget_surface(struct wl_resource *resource)
{
	wl_list_remove(&((struct surface *)wl_resource_get_user_data(resource))->link);
	damage();
}

static void forget_callback(struct wl_resource *resource)
{
	wl_list_remove(wl_resource_get_link(resource));
}

static struct wl_resource *create(struct wl_client *client, const struct wl_interface *interface,
				  int version, uint32_t id, void *data)
{
	struct wl_resource *resource = wl_resource_create(client, interface, version, id);

	wl_resource_set_dispatcher(resource, dispatch, NULL, data, NULL);
	return resource;
}

static void commit(struct surface *surface)
{
	struct layer *layer = &surface->layer;
	struct wl_shm_buffer *shm = wl_shm_buffer_get(surface->attached);
	struct layer place = *layer;

	if (surface->toplevel && !surface->attached) {
		xdg_toplevel_send_configure(surface->toplevel, screen_width, screen_height,
					    &(struct wl_array) {});
		xdg_surface_send_configure(surface->window, 1);
	}
	if (!surface->attached)
		return;
	if (shm)
		*layer = (struct layer) {
			wl_shm_buffer_get_data(shm),
			wl_shm_buffer_get_format(shm) ? DRM_FORMAT_XRGB8888 : DRM_FORMAT_ARGB8888,
			wl_shm_buffer_get_width(shm), wl_shm_buffer_get_height(shm),
			wl_shm_buffer_get_stride(shm), .dmabuf = -1,
		};
	else
		*layer = *(struct layer *)wl_resource_get_user_data(surface->attached);
	if (layer->pixels == place.pixels)
		layer->framebuffer = place.framebuffer;
	layer->x = place.x;
	layer->y = place.y;
	layer->pq = place.pq;
	damage();
}

static void describe_dmabuf(struct wl_resource *params, const char *request,
			    union wl_argument *arguments)
{
	struct layer *layer = wl_resource_get_user_data(params);

	if (!strcmp(request, "add")) {
		layer->dmabuf = arguments[0].h;
		layer->chroma_offset = arguments[2].u;
		layer->pitch = arguments[3].u;
		return;
	}
	layer->width = arguments[0].i;
	layer->height = arguments[1].i;
	layer->format = arguments[2].u;
	layer->pixels = mmap(NULL, lseek(layer->dmabuf, 0, SEEK_END), PROT_READ, MAP_SHARED,
			     layer->dmabuf, 0);
	if (layer->pixels == MAP_FAILED)
		err(1, "cannot map a dma-buf");
	zwp_linux_buffer_params_v1_send_created(params,
		create(wl_resource_get_client(params), &wl_buffer_interface, 1, 0, layer));
}

/* An object that a request makes belongs to the surface that the request names or goes to. */
static int dispatch(const void *unused, void *target, uint32_t opcode,
		    const struct wl_message *message, union wl_argument *arguments)
{
	struct surface *surface = wl_resource_get_user_data(target);
	const char *request = message->name;
	struct wl_resource *made = NULL;

	if (!strncmp(message->signature, "no", 2))
		surface = wl_resource_get_user_data((struct wl_resource *)arguments[1].o);
	if (message->signature[0] == 'n')
		made = create(wl_resource_get_client(target), message->types[0],
			      wl_resource_get_version(target), arguments[0].n, surface);

	if (!strcmp(request, "destroy")) {
		wl_resource_destroy(target);
	} else if (!strcmp(request, "create_surface")) {
		surface = calloc(1, sizeof(*surface));
		wl_list_insert(surfaces.prev, &surface->link);
		wl_resource_set_user_data(made, surface);
		wl_resource_set_destructor(made, forget_surface);
	} else if (!strcmp(request, "frame")) {
		wl_list_insert(&callbacks, wl_resource_get_link(made));
		wl_resource_set_destructor(made, forget_callback);
	} else if (!strcmp(request, "attach")) {
		surface->attached = (struct wl_resource *)arguments[0].o;
	} else if (!strcmp(request, "commit")) {
		commit(surface);
	} else if (!strcmp(request, "get_xdg_surface")) {
		surface->window = made;
	} else if (!strcmp(request, "get_toplevel")) {
		surface->toplevel = made;
	} else if (!strcmp(request, "set_position")) {
		surface->layer.x = arguments[0].i;
		surface->layer.y = arguments[1].i;
	} else if (!strcmp(request, "set_image_description")) {
		surface->layer.pq = true;
	} else if (!strcmp(request, "create_params")) {
		wl_resource_set_user_data(made, calloc(1, sizeof(struct layer)));
	} else if (!strcmp(wl_resource_get_class(target), zwp_linux_buffer_params_v1_interface.name)) {
		describe_dmabuf(target, request, arguments);
	} else if (!strcmp(request, "create")) {
		wp_image_description_v1_send_ready(made, 1);
	}
	return 0;
}

static void bind_global(struct wl_client *client, void *interface, uint32_t version, uint32_t id)
{
	static const uint32_t formats[] = {
		DRM_FORMAT_XRGB8888, DRM_FORMAT_ARGB8888, DRM_FORMAT_XRGB2101010, DRM_FORMAT_NV12,
	};
	struct wl_resource *resource = create(client, interface, version, id, NULL);

	for (int i = 0; interface == &zwp_linux_dmabuf_v1_interface && i < 4; i++)
		zwp_linux_dmabuf_v1_send_modifier(resource, formats[i], 0, 0);
	if (interface == &wp_color_manager_v1_interface) {
		wp_color_manager_v1_send_supported_tf_named(resource,
			WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ);
		wp_color_manager_v1_send_supported_primaries_named(resource,
			WP_COLOR_MANAGER_V1_PRIMARIES_BT2020);
	}
}

void serve(struct wl_display *display)
{
	static const struct wl_interface *const globals[] = {
		&wl_compositor_interface, &wl_subcompositor_interface, &wl_output_interface,
		&xdg_wm_base_interface, &wp_color_manager_v1_interface, &zwp_linux_dmabuf_v1_interface,
	};

	wl_list_init(&surfaces);
	wl_list_init(&callbacks);
	for (size_t i = 0; i < sizeof(globals) / sizeof(*globals); i++)
		wl_global_create(display, globals[i], globals[i] == &zwp_linux_dmabuf_v1_interface ? 3 : 1,
				 (void *)globals[i], bind_global);
	if (wl_display_init_shm(display) || !wl_display_add_socket_auto(display))
		err(1, "cannot open a Wayland socket");
}

int list_layers(struct layer **layers, int room)
{
	struct surface *surface;
	int count = 0;

	if (!surfaces.next)
		return 0;
	wl_list_for_each(surface, &surfaces, link)
		if (surface->layer.pixels && count < room)
			layers[count++] = &surface->layer;
	return count;
}

void send_frame_callbacks(void)
{
	while (callbacks.next && !wl_list_empty(&callbacks)) {
		struct wl_resource *callback = wl_resource_from_link(callbacks.next);

		wl_callback_send_done(callback, 0);
		wl_resource_destroy(callback);
	}
}
