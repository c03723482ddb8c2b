// SPDX-License-Identifier: GPL-2.0
/* The hub gives each client a session, and passes packets between its socket and the port. */
#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "agent.h"

#define BUFFER_SIZE (1 << 20)

/* A session's number leads to its slot, and differs from those that the slot has had before. */
static struct client {
	uint32_t session;
	int socket;		/* This is 0 while the slot is free. */
} clients[MAX_SESSIONS];
static pthread_mutex_t clients_lock = PTHREAD_MUTEX_INITIALIZER;

static void *pass_to_clients(void *unused)
{
	static struct packet packet;

	while (true) {
		struct client *client;

		read_port(&packet);
		client = &clients[packet.session % MAX_SESSIONS];
		pthread_mutex_lock(&clients_lock);
		if (client->socket && client->session == packet.session &&
		    send(client->socket, &packet, HEADER_SIZE + packet.size, MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
			shutdown(client->socket, SHUT_RDWR);
		pthread_mutex_unlock(&clients_lock);
	}
	return NULL;
}

static void *pass_to_guest(void *argument)
{
	struct client *client = argument;
	struct packet packet;

	while (receive_packet(client->socket, &packet)) {
		packet.session = client->session;
		write_port(&packet);
	}
	tell_port(client->session, HANGUP, 0);

	pthread_mutex_lock(&clients_lock);
	close(client->socket);
	client->socket = 0;
	pthread_mutex_unlock(&clients_lock);
	return NULL;
}

static bool add_client(int socket)
{
	static uint32_t session;
	struct client *client = NULL;

	pthread_mutex_lock(&clients_lock);
	for (int i = 0; i < MAX_SESSIONS && !client; i++)
		if (!clients[++session % MAX_SESSIONS].socket)
			client = &clients[session % MAX_SESSIONS];
	if (client) {
		*client = (struct client) { session, socket };
		start_thread(pass_to_guest, client);
	}
	pthread_mutex_unlock(&clients_lock);
	return client;
}

/* A socket that is closed with the request unread would lose the answer. */
static void refuse(int socket, const char *reason)
{
	static struct packet request;
	char line[128];

	setsockopt(socket, SOL_SOCKET, SO_RCVTIMEO, &(struct timeval) { 1 }, sizeof(struct timeval));
	shutdown(socket, receive_packet(socket, &request) ? SHUT_RD : SHUT_RDWR);
	while (receive_packet(socket, &request))
		;
	send_packet(socket, ERRORS, line, snprintf(line, sizeof(line), "vm: %s\n", reason));
	send_packet(socket, EXIT, &(int) { EXIT_TROUBLE }, sizeof(int));
	close(socket);
}

/* The socket appears only once the guest is ready. */
void run_hub(const char *directory)
{
	struct sockaddr_un address = { AF_UNIX, SOCKET_NAME ".new" };
	int listener = socket(AF_UNIX, SOCK_SEQPACKET, 0);
	static struct packet ready;

	open_port(false);
	read_port(&ready);
	if (listener < 0 || chdir(directory) || bind(listener, &address, sizeof(address)) ||
	    listen(listener, MAX_SESSIONS) || rename(address.sun_path, SOCKET_NAME))
		err(EXIT_TROUBLE, "cannot make the guest's socket");
	start_thread(pass_to_clients, NULL);

	while (true) {
		int socket = TEMP_FAILURE_RETRY(accept(listener, NULL, NULL));
		socklen_t size = sizeof(struct ucred);
		struct ucred peer;

		if (socket < 0 || getsockopt(socket, SOL_SOCKET, SO_PEERCRED, &peer, &size) ||
		    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &(int) { BUFFER_SIZE }, sizeof(int)))
			err(EXIT_TROUBLE, "the guest's socket");
		if (peer.uid != geteuid())
			refuse(socket, "only the user who started a guest can enter it");
		else if (!add_client(socket))
			refuse(socket, "the guest is running as many commands as it can");
	}
}
