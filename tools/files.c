// SPDX-License-Identifier: GPL-2.0
/* These helpers format text and read and write files. Most exit on a lack of memory. */
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "vckmsctl.h"

char *format(const char *template, ...)
{
	va_list args;
	char *text;

	va_start(args, template);
	if (vasprintf(&text, template, args) < 0)
		errx(EXIT_FAILURE, "out of memory");
	va_end(args);
	return text;
}

void *allocated(void *memory)
{
	if (!memory)
		errx(EXIT_FAILURE, "out of memory");
	return memory;
}

bool exists(const char *path)
{
	return !access(path, F_OK);
}

void die_at(const char *path)
{
	const char *advice = "";

	/* debugfs gives EACCES to the wrong user, and EPERM only under lockdown. */
	if (errno == EPERM && strstr(path, "/sys/kernel/debug/") == path)
		advice = "; kernel lockdown, as with Secure Boot, closes this file";
	else if ((errno == EACCES || errno == EPERM) && geteuid())
		advice = "; run as root";
	errx(EXIT_FAILURE, "%s: %s%s", path, strerror(errno), advice);
}

char *read_line(const char *directory, const char *name)
{
	char *path = format("%s/%s", directory, name), text[4096];
	int fd = open(path, O_RDONLY);
	ssize_t size;

	free(path);
	if (fd < 0)
		return NULL;
	size = read(fd, text, sizeof(text) - 1);
	close(fd);
	if (size < 0)
		return NULL;
	text[size] = '\0';
	return format("%.*s", (int)strcspn(text, "\n"), text);
}

char *read_all(int fd, size_t limit, ssize_t *size)
{
	size_t room = 0;
	char *data = NULL;
	ssize_t got;

	*size = 0;
	do {
		if (*size == room) {
			room = 2 * room + 4096;
			data = allocated(realloc(data, room + 1));
		}
		got = read(fd, data + *size, room - *size);
		*size += got;
	} while (got > 0 && *size <= limit);

	if (!got) {
		data[*size] = '\0';
		return data;
	}
	if (got > 0)
		errno = EFBIG;
	free(data);
	return NULL;
}

bool write_file(const char *directory, const char *name, const void *data, size_t size)
{
	int fd = open(format("%s/%s", directory, name), O_WRONLY);
	ssize_t written;

	if (fd < 0)
		return false;
	written = write(fd, data, size);
	if (written >= 0 && written != size)
		errno = EIO;
	return !close(fd) && written == size;
}

const char *binary_refusal(const char *directory, const char *name)
{
	const char *reason;

	if (strcmp(name, "edid_data") && strcmp(name, "modes"))
		return NULL;
	reason = read_line(directory, "data_refusal");
	if (!reason)
		return format("%s/data_refusal: %m", directory);
	return *reason ? reason : NULL;
}

char **entries(const char *directory, unsigned char type)
{
	struct dirent **found;
	int count = scandir(directory, &found, NULL, versionsort);
	char **names = calloc(count > 0 ? count + 1 : 1, sizeof(*names)), **next = names;

	if (!names || (count < 0 && errno != ENOENT))
		die_at(directory);
	for (int i = 0; i < count; i++) {
		char *name = found[i]->d_name;

		if (found[i]->d_type == type && strcmp(name, ".") && strcmp(name, ".."))
			*next++ = name;
	}
	return names;
}

FILE *open_output(const char *name)
{
	FILE *file = strcmp(name, "-") ? fopen(name, "we") : stdout;

	if (!file)
		die_at(name);
	if (isatty(fileno(file)))
		errx(EXIT_FAILURE, "will not write a picture to a terminal");
	return file;
}

void close_output(FILE *file, const char *name)
{
	bool failed = ferror(file);

	/* A stream keeps no errno, so one more write has to bring back that of an earlier failure. */
	if ((failed && putc('\n', file) == EOF) || (file == stdout ? fflush(file) : fclose(file)))
		die_at(name);
	if (failed)
		errx(EXIT_FAILURE, "%s: a write failed", name);
}
