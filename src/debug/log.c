// SPDX-License-Identifier: GPL-2.0
/*
 * Each device logs its recent requests, and the files here show that log.
 *
 * An entry is a struct vckms_log_record, a sentence and a list of changes, one after the
 * other in a ring of bytes. A full ring drops its oldest entries. Nothing is turned
 * into text until somebody reads the log.
 */

#include <linux/cleanup.h>
#include <linux/ctype.h>
#include <linux/moduleparam.h>
#include <linux/seq_file.h>
#include <linux/sizes.h>
#include <linux/uaccess.h>

#include <drm/drm_ioctl.h>
#include <drm/drm_managed.h>

#include "debug.h"

#define VCKMS_RING_SIZE		SZ_128K
#define VCKMS_MARK_LENGTH	200

static_assert(VCKMS_MARK_LENGTH < VCKMS_CAUSE_SIZE);

bool vckms_request_log = true;
module_param_named(request_log, vckms_request_log, bool, 0644);
MODULE_PARM_DESC(request_log, "Log accepted requests and what each changes (default: on)");

static const char *const vckms_ring_names[VCKMS_RINGS] = {
	[VCKMS_RING_ACCEPTED] = "accepted",
	[VCKMS_RING_REFUSED] = "refused",
	[VCKMS_RING_TESTS] = "tests",
};

/**
 * struct vckms_log_reader - an open "log" file
 * @rings: copies that share the memory of the log's rings, so that taking entries
 *	from them leaves the log whole; valid only while the log is locked
 * @entry: the entry that is being shown
 * @changes: the changes of that entry
 */
struct vckms_log_reader {
	struct kfifo rings[VCKMS_RINGS];
	struct vckms_log_entry entry;
	struct vckms_change changes[VCKMS_MAX_CHANGES];
};

static enum vckms_request_kind vckms_kind_of(const struct vckms_log_record *record)
{
	if (record->probe)
		return VCKMS_REQUEST_PROBE;
	if (DRM_IOCTL_NR(record->command) == DRM_IOCTL_NR(DRM_IOCTL_MODE_ATOMIC) &&
	    record->flags & DRM_MODE_ATOMIC_TEST_ONLY)
		return VCKMS_REQUEST_TEST;
	return VCKMS_REQUEST_REAL;
}

static bool vckms_has_sentence(const struct vckms_log_record *record)
{
	return record->error || record->injected || record->mark;
}

static enum vckms_ring_id vckms_ring_of(const struct vckms_log_record *record)
{
	if (vckms_kind_of(record) != VCKMS_REQUEST_REAL)
		return VCKMS_RING_TESTS;
	return vckms_has_sentence(record) ? VCKMS_RING_REFUSED : VCKMS_RING_ACCEPTED;
}

static size_t vckms_entry_size(const struct vckms_log_record *record)
{
	return sizeof(*record) + record->cause_length +
	       record->n_changes * sizeof(struct vckms_change);
}

static bool vckms_ring_peek(struct kfifo *ring, struct vckms_log_record *record)
{
	return kfifo_out_peek(ring, record, sizeof(*record));
}

/* Completes @record with its numbers, time and process, and enters it. */
void vckms_log_add(struct vckms_log *log, struct vckms_log_record *record, const char *cause,
		   const struct vckms_change *changes)
{
	enum vckms_ring_id id = vckms_ring_of(record);
	struct kfifo *ring = &log->rings[id];
	struct vckms_log_record oldest;

	record->cause_length = vckms_has_sentence(record) ? strlen(cause) : 0;
	vckms_process_get_current(&record->process);

	guard(mutex)(&log->lock);

	record->time = ktime_get_ns();
	record->number = ++log->count;
	record->ordinal = ++log->ring_counts[id];

	while (kfifo_avail(ring) < vckms_entry_size(record) && vckms_ring_peek(ring, &oldest))
		kfifo_skip_count(ring, vckms_entry_size(&oldest));
	kfifo_in(ring, record, sizeof(*record));
	if (record->cause_length)
		kfifo_in(ring, cause, record->cause_length);
	if (record->n_changes)
		kfifo_in(ring, changes, record->n_changes * sizeof(*changes));

	/* When a client exits, the kernel's own commits must not hide what it was refused. */
	if (record->error && !record->by_kernel) {
		struct vckms_log_entry *last = &log->last[vckms_kind_of(record)];

		last->record = *record;
		strscpy(last->cause, cause);
	}
}

/* Notes that the request of @record is about to commit @state. */
void vckms_log_note_commit(struct vckms_log_record *record, struct drm_atomic_commit *state)
{
	struct drm_crtc_state *new;
	struct drm_crtc *crtc;
	int i;

	record->commit = true;
	for_each_new_crtc_in_state(state, crtc, new, i)
		if (drm_atomic_crtc_needs_modeset(new))
			record->modesets |= drm_crtc_mask(crtc);
}

/* Enters an injected event that belongs to no request. */
void vckms_log_injected(struct drm_device *drm, const char *sentence)
{
	struct vckms_log_record record = { .by_kernel = true, .injected = true };

	vckms_log_add(&vckms_debug_of(drm)->log, &record, sentence, NULL);
}

static void vckms_print_flags(struct seq_file *file, const struct vckms_flag *flag, u32 flags)
{
	const char *separator = "";

	seq_puts(file, " flags=\"");
	for (; flag && flag->name; flag++) {
		if (flags & flag->bit) {
			seq_printf(file, "%s%s", separator, flag->name);
			separator = "|";
		}
		flags &= ~flag->bit;
	}
	if (flags)
		seq_printf(file, "%s%#x", separator, flags);
	seq_putc(file, '"');
}

static void vckms_entry_print(struct seq_file *file, const struct vckms_log_entry *entry)
{
	const struct vckms_log_record *record = &entry->record;
	const struct vckms_ioctl *ioctl = vckms_ioctl_find(record->command);

	seq_printf(file, "%s number=%llu ring=\"%s\" ordinal=%llu time_ns=%llu",
		   record->mark ? "mark" : "request", record->number,
		   vckms_ring_names[vckms_ring_of(record)], record->ordinal, record->time);
	vckms_print_process(file, &record->process);
	if (record->mark) {
		vckms_print_string(file, "text", entry->cause);
		return;
	}
	if (ioctl || record->by_kernel)
		vckms_print_string(file, "ioctl", ioctl ? ioctl->name : "kernel");
	else
		seq_printf(file, " ioctl=\"%#x\"", record->command);
	vckms_print_flags(file, ioctl ? ioctl->flags : NULL, record->flags);
	seq_printf(file, " errno=%d", -record->error);

	if (record->commit && !record->error)
		seq_printf(file, " commit=1 modesets=%u", record->modesets);
	if (record->error) {
		vckms_print_string(file, "error", vckms_error_name(record->error).text);
		seq_printf(file, " probe=%d explained=%d", record->probe, !record->unexplained);
	}
	if (record->error || record->injected)
		vckms_print_string(file, "cause", entry->cause);
	if (record->error && record->rule)
		vckms_print_string(file, "rule", record->rule);
	if (record->injected)
		seq_puts(file, " injected=1");
}

static struct vckms_log *vckms_log_of(struct seq_file *file)
{
	return file_inode(file->file)->i_private;
}

/* Takes the entry with the lowest number from @position on, and moves @position to it. */
static void *vckms_log_take(struct vckms_log_reader *reader, loff_t *position)
{
	struct vckms_log_record *next = &reader->entry.record, record;
	struct kfifo *from = NULL;
	size_t size;

	for (struct kfifo *ring = reader->rings; ring < reader->rings + VCKMS_RINGS; ring++) {
		while (vckms_ring_peek(ring, &record) && record.number < *position)
			kfifo_skip_count(ring, vckms_entry_size(&record));
		if (!kfifo_is_empty(ring) && (!from || record.number < next->number)) {
			*next = record;
			from = ring;
		}
	}
	if (!from)
		return NULL;

	kfifo_skip_count(from, sizeof(*next));
	size = kfifo_out(from, reader->entry.cause, next->cause_length);
	reader->entry.cause[size] = '\0';
	size = kfifo_out(from, reader->changes, next->n_changes * sizeof(*reader->changes));
	next->n_changes = size / sizeof(*reader->changes);
	*position = next->number;
	return reader;
}

/* A position is the number of an entry, so a read after the end gives what has come since. */
static void *vckms_log_start(struct seq_file *file, loff_t *position)
{
	struct vckms_log_reader *reader = file->private;
	struct vckms_log *log = vckms_log_of(file);

	mutex_lock(&log->lock);
	if (*position > log->count)
		return NULL;
	memcpy(reader->rings, log->rings, sizeof(reader->rings));
	return vckms_log_take(reader, position);
}

static void *vckms_log_next(struct seq_file *file, void *reader, loff_t *position)
{
	++*position;
	return vckms_log_take(reader, position);
}

static void vckms_log_stop(struct seq_file *file, void *reader)
{
	mutex_unlock(&vckms_log_of(file)->lock);
}

static int vckms_log_show(struct seq_file *file, void *item)
{
	const struct vckms_log_reader *reader = item;
	const struct vckms_log_record *record = &reader->entry.record;

	vckms_entry_print(file, &reader->entry);
	if (!record->mark)
		seq_printf(file, " omitted=%u", record->n_omitted);

	for (unsigned int i = 0; i < record->n_changes; i++) {
		const struct vckms_change *change = &reader->changes[i];

		if (!i || change->id != change[-1].id) {
			seq_puts(file, "\n change");
			vckms_print_string(file, "kind", vckms_object_type_name(change->object->type));
			seq_printf(file, " id=%u", change->id);
		}
		vckms_change_print(file, change);
	}
	seq_putc(file, '\n');
	return 0;
}

static const struct seq_operations vckms_log_operations = {
	.start = vckms_log_start,
	.next = vckms_log_next,
	.stop = vckms_log_stop,
	.show = vckms_log_show,
};

static int vckms_log_open(struct inode *inode, struct file *file)
{
	return seq_open_private(file, &vckms_log_operations, sizeof(struct vckms_log_reader));
}

/* Each write is one mark. Only printable ASCII is taken, so that any terminal can show it. */
static ssize_t vckms_log_write(struct file *file, const char __user *from, size_t count,
			       loff_t *position)
{
	struct vckms_log_record record = { .mark = true };
	char text[VCKMS_MARK_LENGTH + 2] = {};
	size_t length;

	if (!count || count >= sizeof(text))
		return -EINVAL;
	if (copy_from_user(text, from, count))
		return -EFAULT;

	length = count - (text[count - 1] == '\n');
	text[length] = '\0';
	if (!length || length > VCKMS_MARK_LENGTH)
		return -EINVAL;
	for (size_t i = 0; i < length; i++)
		if (!isascii(text[i]) || !isprint(text[i]))
			return -EINVAL;

	vckms_log_add(file_inode(file)->i_private, &record, text, NULL);
	return count;
}

const struct file_operations vckms_log_fops = {
	.owner = THIS_MODULE,
	.open = vckms_log_open,
	.read = seq_read,
	.write = vckms_log_write,
	.llseek = seq_lseek,
	.release = seq_release_private,
};

/* Returns the last failure that was no probe. Its number is 0 if there has been none. */
static const struct vckms_log_entry *vckms_last_refusal(const struct vckms_log *log)
{
	const struct vckms_log_entry *request = &log->last[VCKMS_REQUEST_REAL];
	const struct vckms_log_entry *test = &log->last[VCKMS_REQUEST_TEST];

	return test->record.number > request->record.number ? test : request;
}

/* Returns the oldest of the last failures whose number is above @after, or NULL. */
static const struct vckms_log_entry *vckms_next_failure(const struct vckms_log *log, u64 after)
{
	const struct vckms_log_entry *next = NULL;

	for (int kind = 0; kind < VCKMS_REQUEST_KINDS; kind++) {
		u64 number = log->last[kind].record.number;

		if (kind == VCKMS_REQUEST_PROBE && number < vckms_last_refusal(log)->record.number)
			continue;
		if (number > after && (!next || number < next->record.number))
			next = &log->last[kind];
	}
	return next;
}

int vckms_why_show(struct seq_file *file, void *unused)
{
	struct vckms_log *log = file->private;
	const struct vckms_log_entry *entry;

	guard(mutex)(&log->lock);

	seq_printf(file, "now number=%llu time_ns=%llu\n", log->count, ktime_get_ns());
	for (u64 after = 0; (entry = vckms_next_failure(log, after)); after = entry->record.number) {
		vckms_entry_print(file, entry);
		seq_putc(file, '\n');
	}
	return 0;
}

int vckms_refusal_show(struct seq_file *file, void *unused)
{
	struct vckms_log *log = file->private;

	guard(mutex)(&log->lock);

	if (vckms_last_refusal(log)->record.number)
		seq_printf(file, "%s\n", vckms_last_refusal(log)->cause);
	return 0;
}

static void vckms_log_release(struct drm_device *drm, void *memory)
{
	kvfree(memory);
}

int vckms_log_init(struct drm_device *drm, struct vckms_log *log)
{
	u8 *memory = kvmalloc_array(VCKMS_RINGS, VCKMS_RING_SIZE, GFP_KERNEL);
	int ret;

	if (!memory)
		return -ENOMEM;

	ret = drmm_add_action_or_reset(drm, vckms_log_release, memory) ?:
	      drmm_mutex_init(drm, &log->lock);
	for (int id = 0; !ret && id < VCKMS_RINGS; id++)
		ret = kfifo_init(&log->rings[id], memory + id * VCKMS_RING_SIZE, VCKMS_RING_SIZE);
	return ret;
}
