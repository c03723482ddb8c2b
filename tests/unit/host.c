// SPDX-License-Identifier: GPL-2.0
#include "engine.h"
#include "host.h"

/* The makefile names the emulator of a cross build, under which less is run. */
static const struct case_backend backend = {
	.render = engine_render,
	.launcher = "scripts/root",
#ifdef EMULATOR
	.emulator = EMULATOR " ",
	.scenes = 300,
#else
	.thorough = true,
	.scenes = 3000,
#endif
};

int host_main(int argc, char **argv, const struct test *tests, size_t count)
{
	vckms_pixel_init();
	case_backend = &backend;
	return test_main(argc, argv, tests, count);
}
