// SPDX-License-Identifier: GPL-2.0
#include "engine.h"
#include "host.h"

/* The makefile names the emulator of a cross build, under which less is run. */
static const struct test_backend backend = {
	.render = engine_render,
	.trace = engine_trace,
	.launcher = "scripts/root",
#ifdef EMULATOR
	.emulator = EMULATOR " ",
	.scenes = 300,
#else
	.thorough = true,
	.scenes = 3000,
#endif
	.shallow_links = true,
};

void host_init(void)
{
	vckms_pixel_init();
	test_backend = &backend;
}
