// SPDX-License-Identifier: GPL-2.0
/* What buffers cost: pinned memory, the limit on all of it, and page faults. */
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include "kms.h"

enum { SIDE = 64, PAGE = 4096, PAGES = 768 };

static size_t memory(const char *key)
{
	char *text = kms_try_read(NULL, "/proc/meminfo"), *line = text ? strstr(text, key) : NULL;
	size_t kib;

	check(line, "/proc/meminfo has no %s", key);
	kib = strtoul(line + strlen(key), NULL, 10);
	free(text);
	return kib * 1024;
}

static uint32_t create_buffer(int fd, size_t size)
{
	uint32_t handle, pitch;
	uint64_t actual;

	check(!drmModeCreateDumbBuffer(fd, PAGE / 4, size / PAGE, 32, 0, &handle, &pitch, &actual),
	      "a dumb buffer of %zu bytes: %m", size);
	return handle;
}

static uint8_t *try_map(int fd, uint32_t handle, size_t size)
{
	uint64_t offset;

	check(!drmModeMapDumbBuffer(fd, handle, &offset), "MAP_DUMB: %m");
	return mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);
}

/* Returns the handle that @to gets, or 0 with errno. The exporter's handle is closed. */
static uint32_t try_import(int to, int from, uint32_t handle)
{
	int dmabuf, error;

	check(!drmPrimeHandleToFD(from, handle, DRM_RDWR, &dmabuf) &&
	      !drmCloseBufferHandle(from, handle), "export: %m");
	error = drmPrimeFDToHandle(to, dmabuf, &handle) ? errno : 0;
	close(dmabuf);
	errno = error;
	return error ? 0 : handle;
}

/* A small framebuffer at the start of a buffer, which the test has not mapped. */
static struct kms_fb *corner(struct kms *kms, uint32_t handle)
{
	struct kms_fb *fb = calloc(1, sizeof(*fb));

	*fb = (struct kms_fb){ .width = SIDE, .height = SIDE, .pitch = { 4 * SIDE } };
	fb->handle[0] = handle;
	check(!drmModeAddFB2(kms->fd, SIDE, SIDE, DRM_FORMAT_XRGB8888, fb->handle, fb->pitch,
			     fb->offset, &fb->id, 0), "ADDFB2: %m");
	return fb;
}

static int try_show(struct kms *kms, const struct kms_fb *fb)
{
	struct kms_req *req = kms_req(kms);

	kms_set_plane(req, kms_primary(kms), 0, fb, 0, 0);
	return kms_try_commit(req, 0);
}

static struct kms *lit(void)
{
	struct kms *kms = kms_open(NULL);

	kms_commit(kms_req_lit(kms, SIDE, SIDE, 250), 0);
	return kms;
}

/* The driver keeps a sixteenth of the memory pinned, and this uses twice as much. */
static void unused_framebuffers_are_unpinned(void)
{
	enum { COUNT = 16 };
	const size_t size = memory("MemTotal:") / 8 / COUNT / PAGE * PAGE;
	const size_t before = memory("Unevictable:");
	struct kms *kms = lit();
	struct kms_fb *noise = kms_fb_noisy(kms, SIDE, SIDE, 1), *fbs[COUNT];

	check(!try_show(kms, noise), "showing noise");
	for (int i = 0; i < COUNT / 2; i++) {
		fbs[i] = corner(kms, create_buffer(kms->fd, size));
		kms_commit_writeback(kms_req(kms), 0, fbs[i]);
	}
	for (int i = COUNT / 2; i < COUNT; i++) {
		fbs[i] = corner(kms, create_buffer(kms->fd, size));
		check(!try_show(kms, fbs[i]), "showing framebuffer %d", i);
	}
	for (int ms = 0; memory("Unevictable:") > before + size * (COUNT / 2 + 3); ms += 10) {
		check(ms < KMS_HANG_MS / 10, "%zu of %d buffers are still pinned",
		      (memory("Unevictable:") - before) / size, COUNT);
		usleep(10000);
	}
	check(!try_show(kms, fbs[0]) && kms_crc(kms, 0) == kms_fb_shown_crc(noise),
	      "a buffer lost its pixels while it was unpinned");
}

/* Unmapping an import from another vckms device unmaps that device's buffer too. */
static void imports_from_another_device_are_unpinned(void)
{
	const size_t size = memory("MemTotal:") / 64 / PAGE * PAGE;
	struct kms *other = kms_create("test", "full"), *kms = lit();

	for (int i = 0; i < 7; i++) {
		uint32_t handle = try_import(kms->fd, other->fd, create_buffer(other->fd, size));

		check(handle && !try_show(kms, corner(kms, handle)), "import %d: %m", i);
	}
	kms_check_working(kms);
	kms_close(kms);
	kms_close(other);
	kms_remove("test");
}

static void a_buffer_that_would_fill_the_memory_is_refused(void)
{
	struct kms *kms = lit();
	const size_t size = memory("MemAvailable:") / 8 * 7 / PAGE * PAGE;
	uint32_t handle;

	if (size > UINT32_MAX || memory("SwapTotal:"))
		test_skip("no dumb buffer can fill this much memory");
	handle = create_buffer(kms->fd, size);
	check(try_map(kms->fd, handle, size) == MAP_FAILED && errno == ENOMEM, "mmap: %m");
	check(try_show(kms, corner(kms, handle)) == -ENOMEM, "it can be shown");
	kms_says(kms_refusal(kms), "too little memory");
	check(!try_import(kms_create("test", "full")->fd, kms->fd, handle) && errno == ENOMEM,
	      "import: %m");
	check(memory("MemAvailable:") > size, "the refusals took memory");
	kms_check_working(kms);
	kms_remove("test");
}

static void mapped_pages_do_not_fault(void)
{
	struct kms *kms = kms_open(NULL);
	uint8_t *pixels = try_map(kms->fd, create_buffer(kms->fd, PAGES * PAGE), PAGES * PAGE);
	struct rusage before, after;

	check(pixels != MAP_FAILED, "mmap: %m");
	getrusage(RUSAGE_SELF, &before);
	memset(pixels, 1, PAGES * PAGE);
	getrusage(RUSAGE_SELF, &after);
	check(after.ru_minflt - before.ru_minflt < PAGES / 16, "%ld faults",
	      after.ru_minflt - before.ru_minflt);
}

static void every_mapping_has_the_right_pages(void)
{
	enum { FIRST = 7 };
	struct kms *kms = kms_open(NULL);
	uint32_t handle = create_buffer(kms->fd, PAGES * PAGE);
	uint8_t *whole = try_map(kms->fd, handle, PAGES * PAGE), *part;
	int dmabuf, status;

	check(whole != MAP_FAILED, "mmap: %m");
	check(!drmPrimeHandleToFD(kms->fd, handle, DRM_RDWR, &dmabuf), "export: %m");
	for (int i = 0; i < PAGES; i++)
		whole[i * PAGE] = i % 251;
	part = mmap(NULL, (PAGES - FIRST) * PAGE, PROT_READ, MAP_SHARED, dmabuf, FIRST * PAGE);
	check(part != MAP_FAILED && !mprotect(part + PAGE, PAGE, PROT_READ | PROT_WRITE), "%m");
	for (int i = FIRST; i < PAGES; i++)
		check(part[(i - FIRST) * PAGE] == i % 251, "page %d of the dma-buf differs", i);

	if (!fork()) {
		part[PAGE] = 100;
		_exit(0);
	}
	check(wait(&status) > 0 && !status && whole[(FIRST + 1) * PAGE] == 100,
	      "a child's write is lost");
	if (!fork()) {
		part[0] = 100;
		_exit(0);
	}
	check(wait(&status) > 0 && status && whole[FIRST * PAGE] == FIRST,
	      "a read-only mapping can be written");
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(unused_framebuffers_are_unpinned),
		TEST(imports_from_another_device_are_unpinned),
		TEST(a_buffer_that_would_fill_the_memory_is_refused),
		TEST(mapped_pages_do_not_fault),
		TEST(every_mapping_has_the_right_pages),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
