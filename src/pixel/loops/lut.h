/* SPDX-License-Identifier: GPL-2.0 */
/* These stages interpolate in a client's 1D and 3D LUTs. */

static __always_inline void lut1d_locate(u32 *temps, size_t i, u32 *values, const u32 *table,
					 u32 cells)
{
	vec x = load(values + i);

	store(temp(0), shift_down(mul_by(x, cells), NARROW_BITS));
	store(temp(1), x * cells & (NARROW_ONE - 1));
}

static __always_inline void lut1d_interpolate(u32 *temps, size_t i, u32 *values, const u32 *table,
					      u32 cells)
{
	vec low, high;

	lookup_pair(table, temp(0), &low, &high);
	store(values + i, lerp(low, high, load(temp(1))));
}

static void lut1d_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const u32 cells = stage->lut.size - 1;

	for (int c = 0; c < COLORS; c++) {
		const u32 *table = stage->lut.table[c];

		two_passes(run->wide, n, lut1d_locate, lut1d_interpolate, run->narrow[c], table,
			   cells);
	}
}

/* Returns the cell that @x lies in, which for 1.0 is the last, and how far into it @x lies. */
static __always_inline vec lut3d_cell(vec x, u32 cells, vec *fraction)
{
	vec cell = lesser(shift_down(mul_by(x, cells), NARROW_BITS), splat(cells - 1));

	*fraction = x * cells - (cell << NARROW_BITS);
	return cell;
}

/*
 * Tetrahedral interpolation walks from a cell's darkest corner to its brightest, along the axes
 * in the order of falling fractions. Where fractions tie, the node that depends on their order
 * has no weight. This stores each node and its weight in @temps.
 */
static __always_inline void lut3d_locate(u32 *temps, size_t i, struct vckms_run *run,
					 const u32 *table, u32 size)
{
	const vec r_step = splat(4), g_step = r_step * size, b_step = g_step * size;
	vec r, g, b;
	vec darkest = lut3d_cell(load(run->narrow[0] + i), size - 1, &r) * r_step +
		      lut3d_cell(load(run->narrow[1] + i), size - 1, &g) * g_step +
		      lut3d_cell(load(run->narrow[2] + i), size - 1, &b) * b_step;
	vec brightest = darkest + (r_step + g_step + b_step);
	vec most = greater(greater(r, g), b), least = lesser(lesser(r, g), b);
	vec middle = r + g + b - most - least;

	store(temp(0), darkest);
	store(temp(1), NARROW_ONE - most);
	store(temp(2), darkest + if_less(r, most, if_less(g, most, b_step, g_step), r_step));
	store(temp(3), most - middle);
	store(temp(4), brightest - if_less(least, r, if_less(least, g, b_step, g_step), r_step));
	store(temp(5), middle - least);
	store(temp(6), brightest);
	store(temp(7), least);
}

static __always_inline void lut3d_interpolate(u32 *temps, size_t i, struct vckms_run *run,
					      const u32 *table, u32 size)
{
	struct products red = splat_products(NARROW_HALF), green = red, blue = red;

#pragma GCC unroll 4
	for (int node = 0; node < 4; node++) {
		vec r, g, b, weight = load(temp(2 * node + 1));

		lookup_triple(table, temp(2 * node), &r, &g, &b);
		red = add(red, mul(r, weight));
		green = add(green, mul(g, weight));
		blue = add(blue, mul(b, weight));
	}
	store(run->narrow[0] + i, shift_down(red, NARROW_BITS));
	store(run->narrow[1] + i, shift_down(green, NARROW_BITS));
	store(run->narrow[2] + i, shift_down(blue, NARROW_BITS));
}

static void lut3d_stage(const struct vckms_stage *stage, struct vckms_run *run, u32 n)
{
	const u32 size = stage->lut.size, *table = stage->lut.table[0];

	two_passes(run->wide, n, lut3d_locate, lut3d_interpolate, run, table, size);
}
