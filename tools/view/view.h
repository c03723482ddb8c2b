/* SPDX-License-Identifier: GPL-2.0 */
/* These are the parts of vckms-view. stream.h tells how it works with vckmsctl. */
#ifndef VCKMS_VIEW_H
#define VCKMS_VIEW_H

#include <rfb/rfb.h>
#include <stdbool.h>
#include <stdio.h>

#include "stream.h"

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#endif

/**
 * struct helper - a running command of vckmsctl
 * @pid: its process, or that of the command that leads to it
 * @to: the pipe to its input
 * @from: the pipe from its output
 * @exchange: the file that has its answers, if they are not in @from; or NULL
 */
struct helper {
	pid_t pid;
	int to;
	FILE *from;
	char *exchange;
};

/* main.c */
/* A helper that is @quiet has no standard error. */
struct helper start_frames(bool quiet);
/* Returns whether it has succeeded. */
bool finish_helper(struct helper *helper);

/* viewer.c */
/* Serves one connection in a process of its own, and exits. */
[[gnu::noreturn]] void serve_viewer(int socket, char *password, const char *title);

/* picture.c */
rfbScreenInfo *create_screen(void);
/* Applies one answer of "vckmsctl frames". Returns false if it is cut short or makes no sense. */
bool read_changes(FILE *file, rfbScreenInfo *screen);
void show_no_signal(rfbScreenInfo *screen);

/* events.c */
/* Gets ready to send events to @fd, which is -1 if viewers can only watch. */
void prepare_events(int fd);
void pass_key(rfbBool down, rfbKeySym keysym, rfbClientRec *client);
void pass_pointer(int buttons, int x, int y, rfbClientRec *client);
/* Lets go of all the keys and buttons that this viewer holds. */
void release_everything(void);

#endif
