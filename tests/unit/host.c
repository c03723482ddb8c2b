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

void host_check_case(struct model_case *c, double bound)
{
	static struct model_step steps[MODEL_MAX_STEPS];
	const uint32_t x = model_random_int(&case_rng, 0, c->scene.width - 1);
	const uint32_t y = model_random_int(&case_rng, 0, c->scene.height - 1);
	const uint32_t crc = case_render(&c->scene, &c->target, c->bpc);
	const char *error;

	case_compare(&c->scene, &c->target, 1, bound);
	for (unsigned int i = 0; vckms_path_name(i); i++) {
		vckms_path_select(vckms_path_name(i));
		engine_order = i % 3;
		engine_threads = 1 + i;
		case_expect_same(c, crc, vckms_path_name(i));
	}
	engine_threads = 1;

	error = model_check_trace(&c->scene, x, y, steps, engine_trace(&c->scene, x, y, steps));
	if (error)
		case_fail(&c->scene, "the trace of %u,%u: %s", x, y, error);
	model_case_free(c);
}
