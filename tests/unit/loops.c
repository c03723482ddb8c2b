// SPDX-License-Identifier: GPL-2.0
/* Each vector loop gives the bits of the scalar one. A failure names the loop. */
#include <fenv.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness.h"
#include "loops/loops.h"

#ifdef EMULATOR
#define SEEDS 24
#else
#define SEEDS 64
#endif

static struct loop_data input, expected, actual;

static const struct loop *find_loop(const char *name)
{
	for (unsigned int i = 0; i < n_loops; i++)
		if (!strcmp(loops[i].name, name))
			return &loops[i];
	test_fail(__FILE__, __LINE__, "there is no loop %s", name);
}

#define expect_same(array) do { \
	if (!memcmp(actual.array, expected.array, sizeof(actual.array))) \
		break; \
	for (size_t i = 0; i < ARRAY_SIZE(actual.array); i++) \
		check(actual.array[i] == expected.array[i], \
		      "%s of %s, %u pixels: " #array "[%zu] is %#llx instead of %#llx", \
		      loop->name, path->name, n, i, (u64)actual.array[i], (u64)expected.array[i]); \
} while (0)

/* What lies past the @n pixels is compared too, since no loop may touch it. */
static void compare_paths(const struct loop *loop, u32 n)
{
	const struct vckms_path *path;

	if (!loop_path(1))
		test_skip("this CPU runs only one path");

	/* The reference always saturates, so a shortcut is checked on the scalar path too. */
	expected = input;
	expected.stage.in_range = false;
	loop->call(loop, loop_path(0), &expected, n);
	for (unsigned int index = !input.stage.in_range; (path = loop_path(index)); index++) {
		actual = input;
		loop->call(loop, path, &actual, n);
		expect_same(out);
		for (int c = 0; c < CHANNELS; c++) {
			expect_same(run.narrow[c]);
			if (loop->wide && c < COLORS)
				expect_same(run.wide[c]);
		}
	}
}

static void every_loop_is_listed(void)
{
	for (size_t slot = offsetof(struct vckms_path, stage); slot < sizeof(struct vckms_path);
	     slot += sizeof(vckms_stage_fn *)) {
		unsigned int i = 0;

		while (i < n_loops && loops[i].slot != slot)
			i++;
		check(i < n_loops, "tests/loops/ lacks the loop at byte %zu of a path", slot);
	}
}

static void same_as_scalar(void)
{
	for (const struct loop *loop = loops; loop < loops + n_loops; loop++) {
		for (u64 seed = 0; seed < SEEDS; seed++) {
			test_context("seed %llu", seed);
			loop_prepare(loop, &input, seed);
			compare_paths(loop, RUN);
			compare_paths(loop, RUN_ALIGN * (1 + seed % (RUN / RUN_ALIGN - 1)));
		}
	}
}

static void every_half_float(void)
{
	const struct loop *loop = find_loop("from_half.low");
	u8 words[4 * RUN];

	loop_prepare(loop, &input, 0);
	input.run.words[0] = words;
	for (u32 first = 0; first <= U16_MAX; first += RUN) {
		for (u32 i = 0; i < RUN; i++)
			put_unaligned_le32((first + i) * 0x10001, words + 4 * i);
		compare_paths(loop, RUN);
	}
}

/*
 * The vector loop is exact only while each step of a cubic stays within 2^51 of 0.
 * The compiler counts on the same bound for the matrix after a curve.
 */
static void expect_bounded(const s64 *piece)
{
	s64 bound = 0;

	static_assert(WIDE_BITS + LOG_CURVE_RANGE == 51);
	for (int k = 3; k >= 0; k--) {
		bound = llabs(piece[k]) + bound / 2 + 1;
		check(bound < 1LL << 51, "coefficient %d takes a step to %lld", k, bound);
	}
}

/* The ends of each piece, the places where its products are whole, and their neighbours. */
static void every_piece_of_every_curve(void)
{
	const struct loop *loop = find_loop("wide_curve.pq");

	loop_prepare(loop, &input, 0);
	for (int type = 0; type < VCKMS_CURVE_COUNT; type++) {
		const struct vckms_wide_curve *curve = vckms_wide_curve(type);
		s64 length = 1LL << curve->log_shortest;
		u32 used = 0;

		input.stage.curve = curve;
		for (s64 x = 0, piece = 0; x <= curve->limit; x += length, piece++) {
			if (x == length << (curve->octave_bits + 1))
				length *= 2;
			test_context("curve %d, up to piece %lld", type, piece);
			expect_bounded(curve->pieces[piece]);
			for (int eighth = 0; eighth <= 8; eighth++, used++)
				for (int c = 0; c < COLORS; c++)
					input.run.wide[c][used] =
						(eighth < 8 ? x + length * eighth / 8 : curve->knee) +
						c - 1;
			if (used + 9 > RUN || x == curve->limit) {
				compare_paths(loop, RUN);
				used = 0;
			}
		}
	}
}

/* Runs the largest half float through @ops, which are gains, or 0 for the PQ EOTF. */
static void expect_saturation(const u64 *ops, unsigned int n_ops)
{
	struct vckms_program_desc desc = { .format = vckms_format_find(DRM_FORMAT_XBGR16161616F) };
	u64 matrices[VCKMS_MAX_PIPELINE_OPS][9] = {};
	const struct vckms_program *program;
	void *memory;

	for (; desc.n_ops < n_ops; desc.n_ops++) {
		const u64 gain = ops[desc.n_ops];
		u64 *matrix = matrices[desc.n_ops];

		/* It turns the channels round, so that it stays a matrix. */
		for (int c = 0; c < COLORS; c++)
			matrix[3 * c + (c + 1) % COLORS] = gain << UAPI_BITS;
		desc.ops[desc.n_ops] = gain ?
			(struct vckms_op){ .type = VCKMS_OP_MATRIX_3X3, .data = matrix } :
			(struct vckms_op){ .type = VCKMS_OP_CURVE, .value = VCKMS_CURVE_PQ_125_EOTF };
	}
	memory = malloc(vckms_program_size(&desc));
	check(memory, "out of memory");
	program = vckms_program_compile(memory, &desc);

	for (unsigned int i = 0; loop_path(i); i++) {
		for (int c = 0; c < COLORS; c++)
			actual.run.wide[c][0] = 65504 * WIDE_ONE;
		/* The last stage makes the values narrow. */
		vckms_run_stages(loop_path(i), program->stages, program->n_stages - 1, &actual.run,
				 RUN_ALIGN);
		check(actual.run.wide[0][0] == WIDE_MAX, "%u operations give %#llx on %s", n_ops,
		      actual.run.wide[0][0], loop_path(i)->name);
	}
	free(memory);
}

/* Each last gain is just large enough to saturate what comes before it. */
static void compiler_keeps_saturation(void)
{
	expect_saturation((u64[]){ 3 }, 1);
	expect_saturation((u64[]){ 0, 1049 }, 2);
	/* These two are too large to fold into one. */
	expect_saturation((u64[]){ 1 << 13, 2 }, 2);
}

/* Arithmetic shows the mode of the vector unit, which fegetround() may not read. */
static void loops_keep_the_rounding_mode(void)
{
	for (const struct loop *loop = loops; loop < loops + n_loops; loop++) {
		loop_prepare(loop, &input, 0);
		check(!fesetround(FE_UPWARD), "cannot round upwards");
		compare_paths(loop, RUN);
		check(1 + strtod("0x1p-60", NULL) > 1, "%s left another rounding mode behind",
		      loop->name);
	}
}

/* On the host, WARN_ON_ONCE() aborts. */
static void compiler_warns_of_unknown_operations(void)
{
	static const u32 lut[2][4];
	const struct vckms_op ops[] = {
		{ .type = VCKMS_OP_LUT3D + 99, .value = ARRAY_SIZE(lut), .data = lut },
		{ .type = VCKMS_OP_CURVE, .value = VCKMS_CURVE_COUNT },
		{ .type = VCKMS_OP_FIXED_MATRIX, .value = VCKMS_FIXED_MATRICES },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ops); i++) {
		const struct vckms_program_desc desc = { .n_ops = 1, .ops = { ops[i] } };
		pid_t child = fork();
		int status;

		if (!child) {
			setrlimit(RLIMIT_CORE, &(struct rlimit){});
			close(STDERR_FILENO);
			vckms_program_compile(malloc(vckms_program_size(&desc)), &desc);
			_exit(0);
		}
		check(child > 0 && waitpid(child, &status, 0) == child, "%m");
		check(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT,
		      "operation %zu: status %#x", i, status);
	}
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(every_loop_is_listed),
		TEST(same_as_scalar),
		TEST(every_half_float),
		TEST(every_piece_of_every_curve),
		TEST(compiler_keeps_saturation),
		TEST(compiler_warns_of_unknown_operations),
		TEST(loops_keep_the_rounding_mode),
	};

	vckms_pixel_init();
	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
