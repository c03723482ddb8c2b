// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <zlib.h>

#include "kms.h"

#define FORMAT_PATH(buffer, last) do { \
	va_list args; \
	va_start(args, last); \
	vsnprintf(buffer, PATH_MAX, last, args); \
	va_end(args); \
} while (0)

char *kms_try_read(size_t *size, const char *path, ...)
{
	size_t used = 0, room = 4096;
	char name[PATH_MAX], *data;
	ssize_t count;
	int fd;

	FORMAT_PATH(name, path);
	fd = open(name, O_RDONLY);
	if (fd < 0)
		return NULL;
	data = malloc(room + 1);
	while ((count = read(fd, data + used, room - used)) > 0) {
		used += count;
		if (used == room) {
			room *= 4;
			data = realloc(data, room + 1);
		}
	}
	close(fd);
	if (count < 0) {
		free(data);
		return NULL;
	}
	data[used] = '\0';
	if (size)
		*size = used;
	return data;
}

int kms_try_write_data(const void *data, size_t size, const char *path, ...)
{
	char name[PATH_MAX];
	int fd, error;

	FORMAT_PATH(name, path);
	fd = open(name, O_WRONLY);
	if (fd < 0)
		return -errno;
	error = write(fd, data, size) < 0 ? -errno : 0;
	close(fd);
	return error;
}

void kms_write(const char *text, const char *path, ...)
{
	char name[PATH_MAX];
	int error;

	FORMAT_PATH(name, path);
	error = kms_try_write(text, "%s", name);
	check(!error, "writing \"%s\" to %s: %s", text, name, strerror(-error));
}

static const char *keep(char *text)
{
	static _Thread_local char *kept;

	free(kept);
	kept = text;
	return text;
}

const char *kms_crtc_file(struct kms *kms, unsigned int crtc, const char *name)
{
	char *text = kms_try_read(NULL, KMS_DEBUGFS "/crtc-%u/%s", kms->minor, crtc, name);

	check(text, "debugfs crtc-%u/%s: %m", crtc, name);
	return keep(text);
}

const char *kms_refusal(struct kms *kms)
{
	return keep(kms_try_read(NULL, KMS_DEBUGFS "/refusal", kms->minor)) ?: "(unreadable)";
}

uint64_t kms_stat(struct kms *kms, unsigned int crtc, const char *key)
{
	const char *text = kms_crtc_file(kms, crtc, "stats");
	size_t length = strlen(key);

	for (const char *line = text; *line; line += strspn(line, "\n")) {
		if (!strncmp(line, key, length) && line[length] == ' ')
			return strtoull(line + length, NULL, 10);
		line = strchrnul(line, '\n');
	}
	test_fail(__FILE__, __LINE__, "stats has no %s: %s", key, text);
}

static unsigned long ppm_number(char **at)
{
	for (*at += strspn(*at, "\n "); **at == '#'; *at += strspn(*at, "\n "))
		*at = strchrnul(*at, '\n');
	return strtoul(*at, at, 10);
}

struct kms_screenshot kms_screenshot(struct kms *kms, unsigned int crtc)
{
	struct kms_screenshot shot;
	size_t size;
	char *at;

	shot.text = kms_try_read(&size, KMS_DEBUGFS "/crtc-%u/frame", kms->minor, crtc);
	check(shot.text, "debugfs crtc-%u/frame: %m", crtc);
	check(!strncmp(shot.text, "P6\n", 3), "the frame is not a binary PPM");
	at = shot.text + 3;
	shot.width = ppm_number(&at);
	shot.height = ppm_number(&at);
	check(ppm_number(&at) == 65535, "the frame does not have 16 bits");
	*at++ = '\0';
	shot.samples = (uint8_t *)at;
	size -= at - shot.text;
	check(size == 6ul * shot.width * shot.height, "%zu bytes for a frame of %ux%u", size,
	      shot.width, shot.height);
	return shot;
}

uint32_t kms_screenshot_crc(struct kms *kms, unsigned int crtc)
{
	struct kms_screenshot shot = kms_screenshot(kms, crtc);
	const uint8_t *sample = shot.samples;
	uint32_t crc = 0;

	for (size_t i = 0; i < (size_t)shot.width * shot.height; i++) {
		uint8_t pixel[4] = { [3] = 0xff };

		for (int channel = 2; channel >= 0; channel--, sample += 2)
			pixel[channel] = ((sample[0] << 8 | sample[1]) + 128) / 257;
		crc = crc32(crc, pixel, sizeof(pixel));
	}
	free(shot.text);
	return crc;
}

int kms_crc_open(struct kms *kms, unsigned int crtc)
{
	char path[PATH_MAX];
	int fd;

	kms_write(VCKMS_CRC_SOURCE, KMS_DEBUGFS "/crtc-%u/crc/control", kms->minor, crtc);
	snprintf(path, sizeof(path), KMS_DEBUGFS "/crtc-%u/crc/data", kms->minor, crtc);
	fd = open(path, O_RDONLY | O_CLOEXEC);
	check(fd >= 0, "%s: %m", path);
	return fd;
}

int kms_try_crc_read(int fd, struct kms_crc *crc)
{
	struct pollfd waiter = { .fd = fd, .events = POLLIN };
	char line[64] = "", *end;

	if (TEMP_FAILURE_RETRY(poll(&waiter, 1, KMS_HANG_MS)) != 1)
		return -ETIMEDOUT;
	if (TEMP_FAILURE_RETRY(read(fd, line, sizeof(line) - 1)) < 0)
		return -errno;
	/* The driver wakes the readers of a removed device with an unnumbered entry. */
	if (*line == 'X' || !*line)
		return -ENODEV;
	crc->frame = strtoul(line, &end, 16);
	crc->value = strtoul(end, &end, 16);
	check(!strcmp(end, "\n"), "a CRC entry is not a frame number and one value: %s", line);
	return 0;
}

struct kms_crc kms_crc_read(int fd)
{
	struct kms_crc crc;
	int error = kms_try_crc_read(fd, &crc);

	check(!error, "reading a CRC: %s", strerror(-error));
	return crc;
}

struct kms_crc kms_crc_from(int fd, uint32_t frame)
{
	struct kms_crc crc;

	do
		crc = kms_crc_read(fd);
	while ((int32_t)(crc.frame - frame) < 0);
	return crc;
}

uint32_t kms_crc(struct kms *kms, unsigned int crtc)
{
	int fd = kms_crc_open(kms, crtc);
	uint32_t value = kms_crc_read(fd).value;

	close(fd);
	return value;
}

void kms_param_set(const char *name, const char *value)
{
	kms_write(value, "/sys/module/vckms/parameters/%s", name);
}

int kms_try_load(const char *variable, const char *parameters)
{
	const char *path = getenv(variable);
	int fd, error;

	check(path, "%s is not set", variable);
	fd = open(path, O_RDONLY);
	check(fd >= 0, "%s: %m", path);
	error = syscall(SYS_finit_module, fd, parameters, 0) ? -errno : 0;
	close(fd);
	return error;
}

void kms_unload(const char *module)
{
	for (int ms = 0; syscall(SYS_delete_module, module, O_NONBLOCK); ms += 20) {
		if (errno == ENOENT)
			return;
		check(errno == EAGAIN && ms < KMS_HANG_MS / 4, "unloading %s: %m", module);
		usleep(20000);
	}
}

void kms_reload(const char *parameters)
{
	int error;

	kms_unload("vckms");
	error = kms_try_load("VCKMS_MODULE", parameters);
	check(!error, "loading vckms with \"%s\": %s", parameters, strerror(-error));
}

[[gnu::format(printf, 1, 2)]] static void make_item(const char *path, ...)
{
	char name[PATH_MAX];

	FORMAT_PATH(name, path);
	check(!mkdir(name, 0755), "mkdir %s: %m", name);
}

struct kms *kms_enable(const char *name)
{
	char command[PATH_MAX];

	snprintf(command, sizeof(command),
		 "vckmsctl -d %1$s describe | vckmsctl -d %1$s load - >/dev/null", name);
	if (getenv("KMS_FROM_DESCRIPTION"))
		check(!system(command), "'%s' failed", command);
	else
		kms_write("1", KMS_CONFIGFS "/%s/enabled", name);
	return kms_open(name);
}

struct kms *kms_create_strict(const char *name, const char *profile, bool strict)
{
	kms_remove(name);
	make_item(KMS_CONFIGFS "/%s", name);
	kms_write(profile, KMS_CONFIGFS "/%s/profile", name);
	if (!strict)
		kms_write("0", KMS_CONFIGFS "/%s/strict", name);
	return kms_enable(name);
}

const char *kms_monitor0(void)
{
	return getenv("KMS_FROM_DESCRIPTION") ? "connectors/monitor0" : "monitor0";
}

struct kms *kms_create(const char *name, const char *profile)
{
	return kms_create_strict(name, profile, true);
}

void kms_link(const char *name, const char *group, unsigned int from, const char *target_group,
	      unsigned int to)
{
	char target[PATH_MAX], link[PATH_MAX];

	snprintf(target, sizeof(target), KMS_CONFIGFS "/%s/%s/%u", name, target_group, to);
	snprintf(link, sizeof(link), KMS_CONFIGFS "/%s/%s/%u/possible_%s/%u", name, group, from,
		 target_group, to);
	check(!symlink(target, link), "%s: %m", link);
}

void kms_describe(const char *name, unsigned int crtcs, unsigned int overlays)
{
	kms_remove(name);
	make_item(KMS_CONFIGFS "/%s", name);
	for (unsigned int i = 0; i < crtcs + overlays; i++) {
		make_item(KMS_CONFIGFS "/%s/planes/%u", name, i);
		kms_write(i < crtcs ? "1" : "0", KMS_CONFIGFS "/%s/planes/%u/type", name, i);
	}
	for (unsigned int i = 0; i < crtcs; i++) {
		make_item(KMS_CONFIGFS "/%s/crtcs/%u", name, i);
		make_item(KMS_CONFIGFS "/%s/encoders/%u", name, i);
		make_item(KMS_CONFIGFS "/%s/connectors/%u", name, i);
		kms_write("1", KMS_CONFIGFS "/%s/crtcs/%u/writeback", name, i);
		kms_link(name, "encoders", i, "crtcs", i);
		kms_link(name, "connectors", i, "encoders", i);
		kms_link(name, "planes", i, "crtcs", i);
		for (unsigned int overlay = 0; overlay < overlays; overlay++)
			kms_link(name, "planes", crtcs + overlay, "crtcs", i);
	}
}

static int remove_link(const char *path, const struct stat *info, int type, struct FTW *walk)
{
	return type == FTW_SL ? unlink(path) : 0;
}

/* Only devices and the items in their groups were made by mkdir(). */
static int remove_item(const char *path, const struct stat *info, int type, struct FTW *walk)
{
	return type == FTW_DP && (walk->level == 0 || walk->level == 2) ? rmdir(path) : 0;
}

void kms_remove(const char *name)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), KMS_CONFIGFS "/%s", name);
	if (access(path, F_OK))
		return;
	kms_write("0", "%s/enabled", path);
	check(!nftw(path, remove_link, 8, FTW_PHYS) &&
	      !nftw(path, remove_item, 8, FTW_PHYS | FTW_DEPTH), "removing %s: %m", path);
}
