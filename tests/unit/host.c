// SPDX-License-Identifier: GPL-2.0
#include "engine.h"
#include "host.h"

/* The makefile names the emulator of a cross build, under which less is run. */
static const struct test_backend backend = {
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

/* With a small quarantine, each frame's memory is reused instead of being faulted in anew. */
const char *__asan_default_options(void)
{
	return "quarantine_size_mb=8:allocator_release_to_os_interval_ms=-1";
}

void host_init(void)
{
	vckms_pixel_init();
	test_backend = &backend;
}
