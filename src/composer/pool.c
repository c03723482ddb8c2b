// SPDX-License-Identifier: GPL-2.0
/* A pool is the workers that share the bands of a job, and all the memory that they need. */

#include <linux/cpumask.h>
#include <linux/dma-fence.h>
#include <linux/kref.h>
#include <linux/moduleparam.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "canvas.h"
#include "pool.h"

#define VCKMS_MAX_WORKERS	32
/* This many are enough for real time on a workstation, and leave it most of its CPUs. */
#define VCKMS_MAX_AUTO_WORKERS	8

static unsigned int workers;

static int vckms_set_workers(const char *value, const struct kernel_param *param)
{
	return param_set_uint_minmax(value, param, 0, VCKMS_MAX_WORKERS);
}

static const struct kernel_param_ops vckms_workers_ops = {
	.set = vckms_set_workers,
	.get = param_get_uint,
};

module_param_cb(workers, &vckms_workers_ops, &workers, 0644);
MODULE_PARM_DESC(workers, "Threads that compose a frame, up to 32 (default 0: one a CPU, up to 8)");

struct vckms_worker {
	struct work_struct work;
	struct vckms_pool *pool;
	void *scratch;
};

/**
 * struct vckms_pool - composes one frame at a time, for one CRTC
 * @ref: CRTC states and frames hold references
 * @width: the widest row that the scratch memory serves
 * @job_memory: where @job is planned
 * @job: the job being done, unless there is a @canvas
 * @canvas: the canvas being painted, or NULL
 * @request: what is painted on @canvas
 * @n_bands: the number of bands of @job or @canvas
 * @next_band: the first of them that no worker has taken
 * @n_workers: the length of @workers
 * @workers: the workers, of which the first is the thread that calls vckms_pool_run()
 */
struct vckms_pool {
	struct kref ref;
	u32 width;
	void *job_memory;
	struct vckms_job *job;
	struct vckms_canvas *canvas;
	const struct vckms_job_request *request;
	unsigned int n_bands;
	atomic_t next_band;
	unsigned int n_workers;
	struct vckms_worker workers[] __counted_by(n_workers);
};

static void vckms_worker_run(struct work_struct *work)
{
	struct vckms_worker *worker = container_of(work, struct vckms_worker, work);
	struct vckms_pool *pool = worker->pool;
	bool signalling = dma_fence_begin_signalling();
	unsigned int band;

	while ((band = atomic_fetch_inc(&pool->next_band)) < pool->n_bands) {
		if (pool->canvas)
			vckms_canvas_paint(pool->canvas, pool->request, band, worker - pool->workers,
					   worker->scratch);
		else
			vckms_job_run(pool->job, band, worker->scratch);
		cond_resched();
	}
	dma_fence_end_signalling(signalling);
}

static void vckms_pool_share(struct vckms_pool *pool, struct workqueue_struct *queue,
			     unsigned int n_bands, unsigned int most_workers)
{
	unsigned int n = min3(pool->n_workers, n_bands, most_workers);

	pool->n_bands = n_bands;
	atomic_set(&pool->next_band, 0);
	for (unsigned int i = 1; i < n; i++)
		queue_work(queue, &pool->workers[i].work);
	vckms_worker_run(&pool->workers[0].work);
	/* Every band is taken, so a worker that has not started has nothing to do. */
	for (unsigned int i = 1; i < n; i++)
		cancel_work_sync(&pool->workers[i].work);
}

/* Composes a scene, and returns its CRC if @request asks for one. */
u32 vckms_pool_run(struct vckms_pool *pool, struct workqueue_struct *queue,
		   const struct vckms_job_request *request)
{
	pool->canvas = NULL;
	pool->job = vckms_job_prepare(pool->job_memory, request);
	vckms_pool_share(pool, queue, vckms_job_bands(pool->job), pool->n_workers);

	return request->crc_bpc ? vckms_job_crc(pool->job) : 0;
}

/* Composes the part of a scene that @canvas covers. */
void vckms_pool_paint(struct vckms_pool *pool, struct workqueue_struct *queue,
		      const struct vckms_job_request *request, struct vckms_canvas *canvas)
{
	pool->canvas = canvas;
	pool->request = request;
	vckms_pool_share(pool, queue, vckms_canvas_bands(canvas, request->first_row),
			 canvas->n_painters);
}

static struct vckms_pool *vckms_pool_create(u32 width, unsigned int n_workers)
{
	struct vckms_pool *pool = kzalloc_flex(*pool, workers, n_workers);
	bool complete;

	if (!pool)
		return NULL;

	kref_init(&pool->ref);
	pool->width = width;
	pool->n_workers = n_workers;
	pool->job_memory = kvmalloc(vckms_job_size(), GFP_KERNEL);
	complete = pool->job_memory;

	for (unsigned int i = 0; complete && i < n_workers; i++) {
		struct vckms_worker *worker = &pool->workers[i];

		INIT_WORK(&worker->work, vckms_worker_run);
		worker->pool = pool;
		worker->scratch = kvmalloc(vckms_scratch_size(width), GFP_KERNEL);
		complete = worker->scratch;
	}

	if (!complete) {
		vckms_pool_put(pool);
		return NULL;
	}
	return pool;
}

/* Returns how many workers a new pool has. */
unsigned int vckms_pool_workers(void)
{
	return READ_ONCE(workers) ?: min(num_online_cpus(), VCKMS_MAX_AUTO_WORKERS);
}

/**
 * vckms_pool_update - replace a pool that is too narrow or has the wrong number of workers
 * @pool: the reference, which may be NULL at first
 * @width: the wider of the mode and the writeback buffer
 *
 * Return: 0 or -ENOMEM.
 */
int vckms_pool_update(struct vckms_pool **pool, u32 width)
{
	unsigned int n = vckms_pool_workers();
	struct vckms_pool *new;

	if (*pool && (*pool)->width >= width && (*pool)->n_workers == n)
		return 0;

	new = vckms_pool_create(width, n);
	if (!new)
		return -ENOMEM;
	vckms_pool_put(*pool);
	*pool = new;
	return 0;
}

struct vckms_pool *vckms_pool_get(struct vckms_pool *pool)
{
	if (pool)
		kref_get(&pool->ref);
	return pool;
}

static void vckms_pool_release(struct kref *ref)
{
	struct vckms_pool *pool = container_of(ref, struct vckms_pool, ref);

	for (unsigned int i = 0; i < pool->n_workers; i++)
		kvfree(pool->workers[i].scratch);
	kvfree(pool->job_memory);
	kfree(pool);
}

void vckms_pool_put(struct vckms_pool *pool)
{
	if (pool)
		kref_put(&pool->ref, vckms_pool_release);
}
