// SPDX-License-Identifier: GPL-2.0
/*
 * configfs reads a binary attribute in two calls, one for its length and one for its bytes, and
 * the device may change between them. So the first call takes a snapshot, and the second hands
 * it over. All that the two calls have in common is the thread that makes them.
 */
#include <linux/cleanup.h>
#include <linux/pid.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "configfs.h"

struct snapshot {
	struct list_head node;
	struct pid *reader;
	char data[];
};

static LIST_HEAD(snapshots);
static DEFINE_MUTEX(snapshots_lock);

static void drop(struct snapshot *snapshot)
{
	list_del(&snapshot->node);
	put_pid(snapshot->reader);
	kvfree(snapshot);
}

/* If configfs finds no memory, it makes no second call. What that left behind goes here. */
static void keep(struct snapshot *snapshot)
{
	struct snapshot *old, *next;

	snapshot->reader = get_pid(task_pid(current));

	guard(mutex)(&snapshots_lock);
	list_for_each_entry_safe(old, next, &snapshots, node)
		if (old->reader == snapshot->reader || !pid_has_task(old->reader, PIDTYPE_PID))
			drop(old);
	list_add(&snapshot->node, &snapshots);
}

static ssize_t hand_over(void *buffer, size_t size)
{
	struct snapshot *snapshot;

	guard(mutex)(&snapshots_lock);
	list_for_each_entry(snapshot, &snapshots, node) {
		if (snapshot->reader == task_pid(current)) {
			memcpy(buffer, snapshot->data, size);
			drop(snapshot);
			return size;
		}
	}
	return -EIO;
}

/**
 * vckms_cfs_read_binary - be the read function of a binary attribute
 * @buffer: as configfs gives it: NULL to ask for the length, and then one of that length
 * @size: of @buffer
 * @print: makes the contents, under the locks that they need; returns 0 or an errno
 * @item: for @print
 *
 * Return: the length of the contents, or an errno.
 */
ssize_t vckms_cfs_read_binary(void *buffer, size_t size,
			      int (*print)(struct config_item *item, struct vckms_printer *out),
			      struct config_item *item)
{
	struct snapshot *snapshot __free(kvfree) = NULL;
	struct vckms_printer out = {};
	int ret;

	if (buffer)
		return hand_over(buffer, size);

	while (!(ret = print(item, &out)) && out.length && out.length >= out.size) {
		kvfree(snapshot);
		snapshot = kvmalloc(struct_size(snapshot, data, out.length + 1), GFP_KERNEL);
		if (!snapshot)
			return -ENOMEM;
		out = (struct vckms_printer){ snapshot->data, out.length + 1 };
	}
	if (ret || !out.length)
		return ret;
	keep(no_free_ptr(snapshot));
	return out.length;
}

void vckms_cfs_binary_exit(void)
{
	struct snapshot *snapshot, *next;

	list_for_each_entry_safe(snapshot, next, &snapshots, node)
		drop(snapshot);
}
