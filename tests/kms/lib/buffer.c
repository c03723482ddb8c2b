// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <linux/udmabuf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <zlib.h>

#include "../exporter/exporter.h"
#include "kms.h"
#include "splitmix.h"

#define DIV_ROUND_UP(n, d) (((n) + (d) - 1) / (d))

/* A block of memory plane i has bytes[i] bytes for pixels[i] pixels of the picture's width. */
static const struct shape {
	const char *fourccs;
	uint8_t bytes[KMS_MEMORY_PLANES], pixels[KMS_MEMORY_PLANES], vsub;
} shapes[] = {
	{ "R1  ", { 1 }, { 8 }, 1 },
	{ "R2  ", { 1 }, { 4 }, 1 },
	{ "R4  ", { 1 }, { 2 }, 1 },
	{ "R8  C8  RGB8BGR8", { 1 }, { 1 }, 1 },
	{ "XR12XB12RX12BX12AR12AB12RA12BA12RG16BG16R16 ", { 2 }, { 1 }, 1 },
	{ "XR15XB15RX15BX15AR15AB15RA15BA15", { 2 }, { 1 }, 1 },
	{ "RG24BG24", { 3 }, { 1 }, 1 },
	{ "XR24XB24RX24BX24AR24AB24RA24BA24AYUVXYUVXV30Y410", { 4 }, { 1 }, 1 },
	{ "XR30XB30RX30BX30AR30AB30RA30BA30", { 4 }, { 1 }, 1 },
	{ "XR48XB48AR48AB48XR4HXB4HAR4HAB4HY412Y416XV36XV48", { 8 }, { 1 }, 1 },
	{ "YUYVYVYUUYVYVYUY", { 4 }, { 2 }, 1 },
	{ "Y210Y212Y216", { 8 }, { 2 }, 1 },
	{ "NV12NV21", { 1, 2 }, { 1, 2 }, 2 },
	{ "NV16NV61", { 1, 2 }, { 1, 2 }, 1 },
	{ "NV24NV42", { 1, 2 }, { 1, 1 }, 1 },
	{ "P010P012P016", { 2, 4 }, { 1, 2 }, 2 },
	{ "P210", { 2, 4 }, { 1, 2 }, 1 },
	{ "NV15", { 5, 5 }, { 4, 4 }, 2 },
	{ "NV20", { 5, 5 }, { 4, 4 }, 1 },
	{ "NV30", { 5, 5 }, { 4, 2 }, 1 },
	{ "P030", { 4, 8 }, { 3, 6 }, 2 },
	{ "YUV9YVU9", { 1, 1, 1 }, { 1, 4, 4 }, 4 },
	{ "YU11YV11", { 1, 1, 1 }, { 1, 4, 4 }, 1 },
	{ "YU12YV12", { 1, 1, 1 }, { 1, 2, 2 }, 2 },
	{ "YU16YV16", { 1, 1, 1 }, { 1, 2, 2 }, 1 },
	{ "YU24YV24", { 1, 1, 1 }, { 1, 1, 1 }, 1 },
	{ "S010S012S016", { 2, 2, 2 }, { 1, 2, 2 }, 2 },
	{ "S210S212S216", { 2, 2, 2 }, { 1, 2, 2 }, 1 },
	{ "S410S412S416", { 2, 2, 2 }, { 1, 1, 1 }, 1 },
};

static const struct shape *find_shape(uint32_t format)
{
	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
		for (const char *name = shapes[i].fourccs; *name; name += 4)
			if (!memcmp(name, &format, 4))
				return &shapes[i];
	test_fail(__FILE__, __LINE__, "the layout of %.4s is unknown", (char *)&format);
}

int kms_open_vgem(void)
{
	char path[32];

	if (kms_find("vgem") < 0)
		check(!system("modprobe vgem"), "cannot load vgem");
	snprintf(path, sizeof(path), "/dev/dri/card%d", kms_find("vgem"));
	return open(path, O_RDWR | O_CLOEXEC);
}

int kms_exporter(unsigned long request, unsigned long argument)
{
	int fd, result;

	if (access("/dev/" EXPORTER_NAME, F_OK))
		check(!system("insmod \"${VCKMS_MODULE%/*}/exporter/exporter.ko\""),
		      "tests/kms/exporter/build makes that module");
	fd = open("/dev/" EXPORTER_NAME, O_RDWR);
	result = ioctl(fd, request, argument);
	check(result >= 0, "the exporter: %m");
	close(fd);
	return result;
}

static uint8_t *map(int fd, size_t size, uint64_t offset)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);

	check(memory != MAP_FAILED, "mmap of %zu bytes: %m", size);
	return memory;
}

static uint8_t *allocate_dumb(int fd, size_t size, uint32_t *handle)
{
	uint64_t actual, offset;
	uint32_t pitch;

	check(!drmModeCreateDumbBuffer(fd, 1024, size / 4096, 32, 0, handle, &pitch, &actual) &&
	      !drmModeMapDumbBuffer(fd, *handle, &offset), "dumb buffer of %zu bytes: %m", size);
	return map(fd, size, offset);
}

static uint8_t *allocate_vgem(size_t size, int *dmabuf)
{
	int vgem = kms_open_vgem();
	uint32_t handle;
	uint8_t *memory = allocate_dumb(vgem, size, &handle);

	check(!drmPrimeHandleToFD(vgem, handle, DRM_CLOEXEC | DRM_RDWR, dmabuf), "export: %m");
	close(vgem);
	return memory;
}

static uint8_t *allocate_udmabuf(size_t size, int *dmabuf)
{
	int memfd = memfd_create("pixels", MFD_ALLOW_SEALING), device;
	struct udmabuf_create create = { .memfd = memfd, .size = size };
	uint8_t *memory;

	if (access("/dev/udmabuf", F_OK))
		check(!system("modprobe udmabuf"), "cannot load udmabuf");
	device = open("/dev/udmabuf", O_RDWR);
	check(device >= 0, "/dev/udmabuf: %m");
	check(!ftruncate(memfd, size) && !fcntl(memfd, F_ADD_SEALS, F_SEAL_SHRINK), "memfd: %m");
	*dmabuf = ioctl(device, UDMABUF_CREATE, &create);
	check(*dmabuf >= 0, "udmabuf of %zu bytes: %m", size);
	memory = map(memfd, size, 0);
	close(device);
	close(memfd);
	return memory;
}

static int allocate(struct kms_fb *fb, unsigned int i, enum kms_memory memory)
{
	size_t size = DIV_ROUND_UP(fb->buffer[i].size, 4096) * 4096;
	int *dmabuf = &fb->buffer[i].dmabuf;

	fb->buffer[i].size = size;
	*dmabuf = -1;
	if (memory == KMS_DUMB) {
		fb->buffer[i].map = allocate_dumb(fb->fd, size, &fb->handle[i]);
		return 0;
	}
	fb->buffer[i].map = (memory == KMS_VGEM ? allocate_vgem : allocate_udmabuf)(size, dmabuf);
	return drmPrimeFDToHandle(fb->fd, *dmabuf, &fb->handle[i]) ? -errno : 0;
}

int kms_try_fb(struct kms *kms, uint32_t format, uint32_t width, uint32_t height,
	       const struct kms_layout *layout, struct kms_fb **result)
{
	static const struct kms_layout tight;
	const struct shape *shape = find_shape(format);
	struct kms_fb *fb = calloc(1, sizeof(*fb));
	int error = 0;

	layout = layout ?: &tight;
	*fb = (struct kms_fb){ .fd = kms->fd, .format = format, .width = width, .height = height };
	for (unsigned int i = 0; i < KMS_MEMORY_PLANES && shape->bytes[i]; i++) {
		size_t *size = &fb->buffer[layout->separate ? i : 0].size;

		fb->row_bytes[i] = DIV_ROUND_UP(width, shape->pixels[i]) * shape->bytes[i];
		fb->rows[i] = i ? DIV_ROUND_UP(height, shape->vsub) : height;
		fb->pitch[i] = fb->row_bytes[i] + layout->padding[i];
		if (layout->alignment)
			fb->pitch[i] += -fb->pitch[i] % layout->alignment;
		fb->offset[i] = *size + layout->gap[i];
		*size = fb->offset[i] + (size_t)fb->pitch[i] * fb->rows[i];
		fb->n_planes++;
	}
	fb->n_buffers = layout->separate ? fb->n_planes : 1;
	for (unsigned int i = 0; i < fb->n_planes; i++) {
		if (i < fb->n_buffers)
			error = allocate(fb, i, layout->memory) ?: error;
		else
			fb->handle[i] = fb->handle[0];
		fb->data[i] = fb->buffer[layout->separate ? i : 0].map + fb->offset[i];
	}

	if (!error)
		error = drmModeAddFB2(fb->fd, width, height, format, fb->handle, fb->pitch,
				      fb->offset, &fb->id, 0);
	if (error)
		kms_fb_free(fb);
	*result = error ? NULL : fb;
	return error;
}

struct kms_fb *kms_fb(struct kms *kms, uint32_t format, uint32_t width, uint32_t height,
		      const struct kms_layout *layout)
{
	struct kms_fb *fb;
	int error = kms_try_fb(kms, format, width, height, layout, &fb);

	check(!error, "%ux%u %.4s framebuffer: %s", width, height, (char *)&format,
	      strerror(-error));
	return fb;
}

void kms_fb_free(struct kms_fb *fb)
{
	if (!fb)
		return;
	if (fb->id)
		drmModeRmFB(fb->fd, fb->id);
	for (unsigned int i = 0; i < fb->n_buffers; i++) {
		munmap(fb->buffer[i].map, fb->buffer[i].size);
		if (fb->handle[i])
			drmCloseBufferHandle(fb->fd, fb->handle[i]);
		if (fb->buffer[i].dmabuf >= 0)
			close(fb->buffer[i].dmabuf);
	}
	free(fb);
}

uint64_t kms_random(uint64_t *state)
{
	return splitmix(state);
}

void kms_fb_noise(struct kms_fb *fb, uint64_t seed)
{
	for (unsigned int i = 0; i < fb->n_planes; i++) {
		for (size_t y = 0; y < fb->rows[i]; y++) {
			uint8_t *at = fb->data[i] + y * fb->pitch[i], *end = at + fb->row_bytes[i];
			uint64_t bits = kms_random(&seed);

			for (; end - at >= 8; at += 8, bits = kms_random(&seed))
				memcpy(at, &bits, 8);
			memcpy(at, &bits, end - at);
		}
	}
}

struct kms_fb *kms_fb_noisy(struct kms *kms, uint32_t width, uint32_t height, uint64_t seed)
{
	struct kms_fb *fb = kms_fb(kms, DRM_FORMAT_XRGB8888, width, height, NULL);

	kms_fb_noise(fb, seed);
	return fb;
}

void kms_fb_fill(struct kms_fb *fb, uint32_t pixel)
{
	for (size_t y = 0; y < fb->height; y++)
		for (size_t x = 0; x < fb->width; x++)
			memcpy(fb->data[0] + y * fb->pitch[0] + x * 4, &pixel, 4);
}

uint32_t kms_fb_pixel(const struct kms_fb *fb, uint32_t x, uint32_t y)
{
	uint32_t pixel;

	memcpy(&pixel, fb->data[0] + (size_t)y * fb->pitch[0] + x * 4, 4);
	return pixel;
}

uint32_t kms_fb_crc(const struct kms_fb *fb)
{
	uint32_t crc = 0;

	for (size_t y = 0; y < fb->height; y++)
		crc = crc32(crc, fb->data[0] + y * fb->pitch[0], fb->row_bytes[0]);
	return crc;
}

uint32_t kms_fb_shown_crc(const struct kms_fb *fb)
{
	uint32_t crc = 0, row[VCKMS_MAX_SIZE];

	for (uint32_t y = 0; y < fb->height; y++) {
		for (uint32_t x = 0; x < fb->width; x++)
			row[x] = kms_fb_pixel(fb, x, y) | 0xff000000;
		crc = crc32(crc, (uint8_t *)row, fb->width * 4);
	}
	return crc;
}
