// SPDX-License-Identifier: GPL-2.0
/* Exports dma-bufs that the CPU cannot use, as a GPU may. For the guest only. */
#include <linux/dma-buf.h>
#include <linux/miscdevice.h>
#include <linux/module.h>

#include "exporter.h"

static u8 pixels[EXPORTER_SIZE];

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

#define REQUIRED .map_dma_buf = map, .unmap_dma_buf = unmap, .release = release

static const struct dma_buf_ops ops[EXPORTER_FLAWS] = {
	[EXPORTER_NO_MAPPING] = { REQUIRED },
	[EXPORTER_IO_MEMORY] = { REQUIRED, .vmap = vmap_io },
	[EXPORTER_NO_ACCESS] = { REQUIRED, .vmap = vmap_system, .begin_cpu_access = refuse_access },
};

static long export(struct file *file, unsigned int command, unsigned long flaw)
{
	DEFINE_DMA_BUF_EXPORT_INFO(info);
	struct dma_buf *buffer;
	int fd;

	if (command != EXPORTER_EXPORT || flaw >= EXPORTER_FLAWS)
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

static const struct file_operations fops = {
	.owner = THIS_MODULE,
	.unlocked_ioctl = export,
};

static struct miscdevice device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = EXPORTER_NAME,
	.fops = &fops,
};
module_misc_device(device);

MODULE_DESCRIPTION("Unusable dma-bufs, for the tests of vckms");
MODULE_IMPORT_NS("DMA_BUF");
MODULE_LICENSE("GPL");
