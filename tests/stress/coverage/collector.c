// SPDX-License-Identifier: GPL-2.0
/*
 * KCOV's instrumentation calls __sanitizer_cov_trace_pc() in each basic block. The kernel's
 * function of that name traces one task, but the driver does much of its work on workqueues and
 * in the vblank timer, a hard interrupt that not even remote KCOV can follow. This one takes its
 * place within the module, and sees every context from the load on.
 *
 * debugfs has two binary files in vckms-coverage/. "edges" is a 32-bit count of the different
 * pairs of blocks that have run one after the other. "points" is a table of 32-bit words, each
 * either 0 or the low half of the address to which a call has returned.
 */

#include <linux/debugfs.h>
#include <linux/hash.h>
#include <linux/kcov.h>
#include <linux/module.h>

#include "driver.h"

#define EDGE_BITS	20
#define TASK_SLOTS	1024

/* Calls are more than four bytes apart, so no two in 4 MiB of code share a slot. */
static u32 points[SZ_4M / 4];
static bool edges[1 << EDGE_BITS];
static atomic_t n_edges;
/* The last point of each task, and then of each CPU's interrupts. */
static u32 previous[TASK_SLOTS + NR_CPUS];

static struct debugfs_blob_wrapper points_file = { points, sizeof(points) };
static struct debugfs_blob_wrapper edges_file = { &n_edges, sizeof(n_edges) };
static struct dentry *directory;

/* There is no lock: a race can only count an edge twice. */
void notrace __sanitizer_cov_trace_pc(void)
{
	u32 *last = &previous[in_task() ? current->pid % TASK_SLOTS :
			      TASK_SLOTS + raw_smp_processor_id()];
	u32 point = _RET_IP_;
	u32 *slot = &points[point / 4 % ARRAY_SIZE(points)];
	bool *edge = &edges[hash_64((u64)*last << 32 | point, EDGE_BITS)];

	*last = point;
	if (unlikely(*slot != point))
		*slot = point;
	if (unlikely(!*edge)) {
		*edge = true;
		atomic_inc(&n_edges);
	}
}

static int __init vckms_coverage_init(void)
{
	int ret = vckms_driver_init();

	if (ret)
		return ret;
	directory = debugfs_create_dir("vckms-coverage", NULL);
	debugfs_create_blob("points", 0400, directory, &points_file);
	debugfs_create_blob("edges", 0400, directory, &edges_file);
	return 0;
}
module_init(vckms_coverage_init);

static void __exit vckms_coverage_exit(void)
{
	debugfs_remove(directory);
	vckms_driver_exit();
}
module_exit(vckms_coverage_exit);
