// SPDX-License-Identifier: GPL-2.0
/*
 * usage: agent hub DIRECTORY     on the host; it listens in DIRECTORY
 *        agent guest             in the guest
 *        agent run ...           on the host; see client.c
 */
#include <err.h>
#include <errno.h>
#include <string.h>

#include "agent.h"

int main(int argc, char **argv)
{
	program_invocation_short_name = "vm";
	if (argc == 3 && !strcmp(argv[1], "hub"))
		run_hub(argv[2]);
	if (argc == 2 && !strcmp(argv[1], "guest"))
		run_guest();
	if (argc > 1 && !strcmp(argv[1], "run"))
		return run_client(argc - 1, argv + 1);
	errx(EXIT_TROUBLE, "the agent is a part of scripts/vm");
}
