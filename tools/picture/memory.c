// SPDX-License-Identifier: GPL-2.0
/*
 * This file allocates the few buffers that hold a whole picture. Linux grants almost any
 * allocation, and kills some process when the pages turn out not to be there.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "picture.h"

/* Growth by less than this is not worth a look at the memory that is left. */
#define SMALL	(1 << 20)
/* This much is left to the other processes. */
#define RESERVE	(32 << 20)

static bool is_available(size_t size)
{
	FILE *file = fopen("/proc/meminfo", "re");
	unsigned long long kilobytes = SIZE_MAX >> 10;
	char line[128];

	while (file && fgets(line, sizeof(line), file))
		if (sscanf(line, "MemAvailable: %llu", &kilobytes) == 1)
			break;
	if (file)
		fclose(file);
	return kilobytes >= (size + RESERVE) >> 10;
}

void *resize_memory(void *memory, size_t old_size, size_t size)
{
	size_t into_page;

	if (size < old_size + SMALL)
		return realloc(memory, size);
	if (!is_available(size - old_size)) {
		errno = ENOMEM;
		return NULL;
	}

	memory = realloc(memory, size);
	into_page = (uintptr_t)memory % getpagesize();
	/* The pages then count as used at once, and come without a fault each. */
	if (memory)
		madvise(memory - into_page, into_page + size, MADV_POPULATE_WRITE);
	return memory;
}

static ssize_t append_bytes(void *cookie, const char *data, size_t size)
{
	struct bytes *bytes = cookie;

	if (size > bytes->room - bytes->size) {
		size_t room = bytes->size + bytes->size / 4 + size;
		uint8_t *grown = resize_memory(bytes->data, bytes->room, room);

		if (!grown)
			return 0;
		bytes->data = grown;
		bytes->room = room;
	}
	memcpy(bytes->data + bytes->size, data, size);
	bytes->size += size;
	return size;
}

FILE *open_bytes(struct bytes *bytes)
{
	FILE *file = fopencookie(bytes, "w", (cookie_io_functions_t) { .write = append_bytes });

	if (file)
		setbuf(file, NULL);
	return file;
}
