/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The guest agent
 *
 * The agent runs commands in a guest that is up, several at once. User-Mode Linux has no network
 * here and a guest's root may be empty, so it is one static program that needs only a serial port:
 *
 *	agent run ---+
 *	             +--- socket --- agent hub ===== port ===== agent guest --+-- command
 *	agent run ---+                                                        `-- command
 *
 * Each command is a session, whose packets carry its number. A sender waits for a TAKEN after a few
 * packets of data. All that is on its way so fits into the buffer of the session's socket, and a
 * reader that stalls holds up only its own command.
 */
#ifndef AGENT_H
#define AGENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/ioctl.h>

/* This is scripts/vm's status for a command that could not be run. */
#define EXIT_TROUBLE	125
#define MAX_SESSIONS	128
#define MAX_DATA	(64 << 10)
/* This many packets of output may be on their way, and one of input. */
#define WINDOW		4
#define SOCKET_NAME	"socket"

enum kind {
	/* These go to the guest. */
	START,		/* has a struct start */
	INPUT,		/* without data, it is the end of the input */
	SIGNAL,		/* has an int */
	RESIZE,		/* has a struct winsize */
	HANGUP,		/* the client has gone, and its session's number is free */
	/* This goes both ways, for each packet of input, output, errors or log. */
	TAKEN,
	/* These come from the guest. */
	READY,
	ROOM,		/* the guest has read another piece of what the port has brought */
	OUTPUT,
	ERRORS,
	LOG,		/* has a record of /dev/kmsg */
	EXIT,		/* has the status as an int */
};

/**
 * struct start - how to run a command
 * @terminal: it gets a terminal
 * @merged: its errors go into its output, so that both keep their order
 * @new_root: the root may have changed on the host
 * @size: the size of the terminal
 * @words: its directory, its TERM, and then its arguments, each with a NUL
 */
struct start {
	bool terminal, merged, new_root;
	struct winsize size;
	char words[];
};

struct packet {
	uint32_t session, kind, size;
	union {
		char data[MAX_DATA];
		int number;
		struct winsize window;
	};
};

#define HEADER_SIZE offsetof(struct packet, data)

/* packet.c */
bool write_all(int fd, const void *data, size_t size);
/* The port is standard input and output. The functions that use it exit if it fails. */
void open_port(bool guest);
void read_port(struct packet *packet);
void write_port(const struct packet *packet);
/* This is write_port() for a packet with a number or with nothing. */
void tell_port(uint32_t session, enum kind kind, int number);
/* These two use a socket, and return false if the other end has gone. */
bool receive_packet(int socket, struct packet *packet);
bool send_packet(int socket, uint32_t kind, const void *data, size_t size);
void start_thread(void *(*function)(void *), void *argument);

/* client.c */
int run_client(int argc, char **argv);
/* hub.c */
[[gnu::noreturn]] void run_hub(const char *directory);
/* guest.c */
[[gnu::noreturn]] void run_guest(void);
/* refresh.c */
/* Has the guest forget the shared files that the host has replaced, and perhaps its @root. */
void refresh_files(bool root);

#endif
