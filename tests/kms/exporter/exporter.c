// SPDX-License-Identifier: GPL-2.0
/* Stands in for a GPU: it has fences, and dma-bufs that the CPU cannot use. For the guest only. */
#include <linux/dma-buf.h>
#include <linux/file.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/sched/mm.h>
#include <linux/sync_file.h>
#include <linux/uaccess.h>

#include "exporter.h"

static u8 pixels[EXPORTER_SIZE];
static atomic_t accesses;

static DEFINE_MUTEX(fence_mutex);
static DEFINE_SPINLOCK(fence_lock);
static struct dma_fence *fence;
static ktime_t deadline;

static const char *fence_name(struct dma_fence *unused)
{
	return EXPORTER_NAME;
}

static void set_deadline(struct dma_fence *unused, ktime_t time)
{
	WRITE_ONCE(deadline, time);
}

static const struct dma_fence_ops fence_ops = {
	.get_driver_name = fence_name,
	.get_timeline_name = fence_name,
	.set_deadline = set_deadline,
};

static void replace_fence(struct dma_fence *next)
{
	guard(mutex)(&fence_mutex);

	if (fence)
		dma_fence_signal(fence);
	dma_fence_put(fence);
	fence = next;
	WRITE_ONCE(deadline, 0);
}

static long export_fence(void)
{
	struct dma_fence *next = kzalloc_obj(*next);
	struct sync_file *sync;
	int fd;

	if (!next)
		return -ENOMEM;
	dma_fence_init(next, &fence_ops, &fence_lock, dma_fence_context_alloc(1), 1);
	sync = sync_file_create(next);
	replace_fence(next);
	if (!sync)
		return -ENOMEM;

	fd = get_unused_fd_flags(O_CLOEXEC);
	if (fd < 0)
		fput(sync->file);
	else
		fd_install(fd, sync->file);
	return fd;
}

static struct sg_table *map(struct dma_buf_attachment *attachment, enum dma_data_direction way)
{
	return ERR_PTR(-EOPNOTSUPP);
}

static void unmap(struct dma_buf_attachment *attachment, struct sg_table *table,
		  enum dma_data_direction way)
{
}

static void release(struct dma_buf *buffer)
{
}

static int vmap_io(struct dma_buf *buffer, struct iosys_map *mapping)
{
	iosys_map_set_vaddr_iomem(mapping, (__force void __iomem *)pixels);
	return 0;
}

static int vmap_system(struct dma_buf *buffer, struct iosys_map *mapping)
{
	iosys_map_set_vaddr(mapping, pixels);
	return 0;
}

static int refuse_access(struct dma_buf *buffer, enum dma_data_direction way)
{
	return -EIO;
}

/* It allocates too, as udmabuf's does, which lockdep reports on a fence's signalling path. */
static int stall(struct dma_buf *buffer, enum dma_data_direction way)
{
	struct dma_fence *awaited;

	might_alloc(GFP_KERNEL);
	scoped_guard(mutex, &fence_mutex)
		awaited = dma_fence_get(fence);
	if (awaited)
		dma_fence_wait(awaited, false);
	dma_fence_put(awaited);
	atomic_inc(&accesses);
	return 0;
}

static int end_access(struct dma_buf *buffer, enum dma_data_direction way)
{
	atomic_dec(&accesses);
	return 0;
}

#define REQUIRED .map_dma_buf = map, .unmap_dma_buf = unmap, .release = release

static const struct dma_buf_ops ops[EXPORTER_FLAWS] = {
	[EXPORTER_NO_MAPPING] = { REQUIRED },
	[EXPORTER_IO_MEMORY] = { REQUIRED, .vmap = vmap_io },
	[EXPORTER_NO_ACCESS] = { REQUIRED, .vmap = vmap_system, .begin_cpu_access = refuse_access },
	[EXPORTER_STALLS] = { REQUIRED, .vmap = vmap_system, .begin_cpu_access = stall,
			      .end_cpu_access = end_access },
};

static long export_buffer(unsigned long flaw)
{
	DEFINE_DMA_BUF_EXPORT_INFO(info);
	struct dma_buf *buffer;
	int fd;

	if (flaw >= EXPORTER_FLAWS)
		return -EINVAL;

	info.ops = &ops[flaw];
	info.size = sizeof(pixels);
	info.priv = pixels;
	buffer = dma_buf_export(&info);
	if (IS_ERR(buffer))
		return PTR_ERR(buffer);

	fd = dma_buf_fd(buffer, O_CLOEXEC);
	if (fd < 0)
		dma_buf_put(buffer);
	return fd;
}

static long serve(struct file *file, unsigned int command, unsigned long argument)
{
	switch (command) {
	case EXPORTER_EXPORT:
		return export_buffer(argument);
	case EXPORTER_FENCE:
		return export_fence();
	case EXPORTER_SIGNAL:
		replace_fence(NULL);
		return 0;
	case EXPORTER_DEADLINE:
		return put_user(READ_ONCE(deadline), (u64 __user *)argument);
	case EXPORTER_ACCESSES:
		return atomic_read(&accesses);
	default:
		return -ENOTTY;
	}
}

static const struct file_operations fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = serve,
};

static struct miscdevice device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = EXPORTER_NAME,
	.fops = &fops,
};

/* It cannot be unloaded, since its fences can outlive every file. */
static int __init exporter_init(void)
{
	return misc_register(&device);
}
module_init(exporter_init);

MODULE_DESCRIPTION("Fences and unusable dma-bufs, for the tests of vckms");
MODULE_IMPORT_NS("DMA_BUF");
MODULE_LICENSE("GPL");
