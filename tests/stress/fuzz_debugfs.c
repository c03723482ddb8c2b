// SPDX-License-Identifier: GPL-2.0
/* The device's debugfs files, whichever it has. */
#include <dirent.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>

#include "fuzz.h"

static pthread_t watcher;
static atomic_bool watching;
static char watched[PATH_MAX];

static void use_file(const char *path, bool write)
{
	static const char *const texts[] = { "1", "1", "0", "0 0", "3 5", "9000 1", "-1 x", "auto" };
	static char data[1 << 16];
	int fd = write ? open(path, O_RDWR) : -1;

	if (fd < 0)
		fd = open(path, O_RDONLY | O_NONBLOCK);
	if (fd < 0)
		return;
	fuzz_counts->debug_files++;
	for (int count = fuzz_range(1, 3); count--;) {
		if (write && !one_in(4))
			dprintf(fd, "%s", pick(texts));
		if (one_in(6))
			lseek(fd, fuzz_edge(0, 1 << 20), SEEK_SET);
		if (read(fd, data, one_in(2) ? sizeof(data) : fuzz_edge(0, sizeof(data))) < 0)
			break;
	}
	close(fd);
}

void fuzz_debugfs(struct kms *kms)
{
	char path[PATH_MAX];
	bool write = true;
	int type;

	snprintf(path, sizeof(path), KMS_DEBUGFS, kms->minor);
	if (one_in(3))
		sprintf(path + strlen(path), "/crtc-%ld", fuzz_range(0, kms->n_crtcs - 1));
	/* What the DRM core lets root force on a connector would outlast the round. */
	while ((type = fuzz_descend(path)) == DT_DIR)
		write = strstr(path, "/crtc-");
	if (type == DT_REG)
		use_file(path, write);
}

/* A file that has ended, or whose CRTC is off, is opened again. */
static void *watch(void *unused)
{
	static char data[1 << 16];

	while (watching) {
		int fd = open(watched, O_RDONLY | O_NONBLOCK);

		while (fd >= 0 && watching) {
			ssize_t size = read(fd, data, sizeof(data));

			if (size < 0 && errno == EAGAIN)
				usleep(2000);
			else if (size <= 0)
				break;
		}
		if (fd >= 0)
			close(fd);
		usleep(5000);
	}
	return NULL;
}

void fuzz_watch_start(struct kms *kms, unsigned int crtc)
{
	static const char *const files[] = { "crc/data", "crc/data", "record", "frame", "live" };

	kms_write(VCKMS_CRC_SOURCE, KMS_DEBUGFS "/crtc-%u/crc/control", kms->minor, crtc);
	snprintf(watched, sizeof(watched), KMS_DEBUGFS "/crtc-%u/%s", kms->minor, crtc, pick(files));
	watching = true;
	check(!pthread_create(&watcher, NULL, watch, NULL), "no thread");
}

void fuzz_watch_stop(void)
{
	watching = false;
	pthread_join(watcher, NULL);
}
