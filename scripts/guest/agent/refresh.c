// SPDX-License-Identifier: GPL-2.0
/*
 * This file makes sure that a command finds the files that the host has now.
 *
 * hostfs and 9p look a name up anew each time, except while some process has the file open or
 * mapped. So a program that is rebuilt while it runs would keep its name, and start again. No call
 * has the kernel forget a name, but a rename over it does. And on the host, to rename one link of a
 * file over another changes nothing.
 *
 * The host does not know that the program runs, so cp and mold may also overwrite it in place. The
 * guest then has old pages under the same inode. Such a file is replaced with a copy of itself.
 */
#include <dirent.h>
#include <elf.h>
#include <err.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include "agent.h"

#define MAX_SHARES	8
/* Below this, scripts/guest/start has mounted the shared directories without the guest's cache. */
#define FRESH		"/run/vckms/fresh"
/* This much of a program holds its headers and its build ID. */
#define HEAD_SIZE	4096
/* A file that has not changed for this long is taken to be complete. */
#define QUIET_SECONDS	1

static char *shares[MAX_SHARES + 1];

static void read_shares(void)
{
	FILE *file = fopen("/run/vm/shares", "r");

	for (int i = 0; file && i < MAX_SHARES && fscanf(file, "%*s %*s %m[^\n]", &shares[i]) == 1; i++)
		;
	if (file)
		fclose(file);
}

static bool is_shared(const char *path)
{
	for (char **share = shares; *share; share++)
		if (!strncmp(path, *share, strlen(*share)) && path[strlen(*share)] == '/')
			return true;
	return false;
}

/* A directory's listing always comes from the host. */
static bool is_replaced(const char *directory, const char *name, unsigned long inode)
{
	DIR *listing = opendir(directory);
	struct dirent *entry = NULL;
	bool replaced;

	while (listing && (entry = readdir(listing)) && strcmp(entry->d_name, name))
		;
	replaced = entry && entry->d_type == DT_REG && entry->d_ino != inode;
	if (listing)
		closedir(listing);
	return replaced;
}

/* A copy of a file that is still being written would take the place of the whole one. */
static int open_once_quiet(const char *path)
{
	struct stat before, after;

	do {
		if (stat(path, &before) || sleep(QUIET_SECONDS) || stat(path, &after))
			return -1;
	} while (memcmp(&before.st_ctim, &after.st_ctim, sizeof(after.st_ctim)));
	return open(path, O_RDONLY);
}

/* Returns the host's present file if the guest has another program cached for it, or else -1. */
static int open_overwritten(const char *path)
{
	char fresh_path[sizeof(FRESH) + PATH_MAX], head[HEAD_SIZE], *cached;
	int fd = open(path, O_RDONLY), fresh;
	bool differs;
	ssize_t size;

	snprintf(fresh_path, sizeof(fresh_path), FRESH "%s", path);
	fresh = open(fresh_path, O_RDONLY);
	size = pread(fresh, head, sizeof(head), 0);
	cached = mmap(NULL, HEAD_SIZE, PROT_READ, MAP_PRIVATE, fd, 0);
	differs = size >= SELFMAG && !memcmp(head, ELFMAG, SELFMAG) && cached != MAP_FAILED &&
		  memcmp(head, cached, size);
	munmap(cached, HEAD_SIZE);
	close(fresh);
	close(fd);
	return differs ? open_once_quiet(fresh_path) : -1;
}

/* Closes @from. */
static bool copy(int from, const char *name)
{
	int to = open(name, O_WRONLY | O_CREAT | O_EXCL, 0600);
	struct stat status;
	ssize_t size;
	bool done;

	do {
		size = sendfile(to, from, NULL, INT_MAX);
	} while (size > 0);
	done = !size && !fstat(from, &status) && !fchmod(to, status.st_mode) &&
	       !futimens(to, (struct timespec[]) { status.st_atim, status.st_mtim });
	close(from);
	return !close(to) && done;
}

static void refresh(const char *path, unsigned long inode, bool mapped)
{
	static unsigned long last;
	char directory[PATH_MAX], second[PATH_MAX + 32];
	const char *name = strrchr(path, '/');
	int fresh = -1;

	if (inode == last || !is_shared(path))
		return;
	last = inode;
	snprintf(directory, sizeof(directory), "%.*s", (int)(name - path), path);
	snprintf(second, sizeof(second), "%s/.vckms-%d", directory, getpid());
	if (!is_replaced(directory, name + 1, inode)) {
		fresh = mapped ? open_overwritten(path) : -1;
		if (fresh < 0)
			return;
	}

	/* A failure must not keep out the command that would stop that program. */
	if ((fresh < 0 ? link(path, second) : !copy(fresh, second)) || rename(second, path))
		warn("the guest keeps its old %s until the program that uses it ends", path);
	unlink(second);
}

/* The numbers come from /proc, since stat() would give the old file the size of the new. */
static void refresh_mapped(const char *maps)
{
	FILE *file = fopen(maps, "r");
	char line[PATH_MAX + 128];
	unsigned long inode;
	int start;

	while (file && fgets(line, sizeof(line), file)) {
		line[strcspn(line, "\n")] = '\0';
		if (sscanf(line, "%*s %*s %*s %*s %lu %n", &inode, &start) == 1)
			refresh(line + start, inode, true);
	}
	if (file)
		fclose(file);
}

static void refresh_open(const char *descriptor)
{
	char path[PATH_MAX] = "", line[64];
	unsigned long inode;
	FILE *file;
	int pid, fd;

	if (readlink(descriptor, path, sizeof(path) - 1) < 0 || !is_shared(path) ||
	    sscanf(descriptor, "/proc/%d/fd/%d", &pid, &fd) != 2)
		return;
	snprintf(line, sizeof(line), "/proc/%d/fdinfo/%d", pid, fd);
	file = fopen(line, "r");
	while (file && fgets(line, sizeof(line), file))
		if (sscanf(line, "ino: %lu", &inode) == 1)
			refresh(path, inode, false);
	if (file)
		fclose(file);
}

static void visit_paths(const char *pattern, void (*function)(const char *path))
{
	glob_t paths;

	if (glob(pattern, GLOB_NOSORT, NULL, &paths))
		return;
	for (size_t i = 0; i < paths.gl_pathc; i++)
		function(paths.gl_pathv[i]);
	globfree(&paths);
}

void refresh_files(bool root)
{
	/* The root is cached for as long as memory lasts. */
	int caches = root ? open("/proc/sys/vm/drop_caches", O_WRONLY | O_CLOEXEC) : -1;

	/* The first word keeps the kernel from logging the second. */
	if (root && (pwrite(caches, "4", 1, 0) < 0 || pwrite(caches, "3", 1, 0) < 0))
		err(EXIT_TROUBLE, "cannot drop the caches of the root");
	read_shares();
	visit_paths("/proc/[0-9]*/maps", refresh_mapped);
	visit_paths("/proc/[0-9]*/fd/*", refresh_open);
}
