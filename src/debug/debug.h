/* SPDX-License-Identifier: GPL-2.0 */
/**
 * DOC: The kernel's half of the debugger
 *
 * KMS answers a bad request with a bare errno, and shows its result only on a screen. This
 * directory gathers what only the kernel can know, and publishes it in debugfs: why a request
 * was refused, what recent requests changed, the atomic state, and the pixels. vckmsctl
 * presents it, and docs/debugging.md has the formats.
 *
 * A &struct vckms_call follows each ioctl. When the ioctl fails, the call gets a sentence: the
 * driver's own, from vckms_refuse(), or else one from explain/. Apart from two checks of sync
 * objects, nothing here decides whether a request succeeds. The driver calls nothing here.
 */
#ifndef VCKMS_DEBUG_H
#define VCKMS_DEBUG_H

#include <linux/kfifo.h>
#include <linux/sched.h>

#include <drm/drm_file.h>

#include "kms/kms.h"

struct seq_file;
struct vckms_call;
struct vckms_watched;

/* This many bytes hold the longest description of a signal. */
#define VCKMS_SIGNAL_TEXT_SIZE	512
/* This is the most changes that the log keeps of one request. */
#define VCKMS_MAX_CHANGES	120

/**
 * struct vckms_process - who made a request
 * @pid: the process, in the initial PID namespace
 * @name: its name, which may hold any byte and need not end in a NUL
 */
struct vckms_process {
	pid_t pid;
	char name[TASK_COMM_LEN];
};

/**
 * struct vckms_change - a property to which a request gives a new value
 * @object: vckms_proxy_of() the object
 * @name: the name of the property, a string constant
 * @value: the new value
 * @id: the ID that the object had at that time
 */
struct vckms_change {
	const struct drm_mode_object *object;
	const char *name;
	u64 value;
	u32 id;
};

/**
 * struct vckms_log_record - the fixed part of an entry of the log
 * @number: counts the entries of the device, from 1
 * @ordinal: counts the entries of its ring, from 1
 * @time: when the request ended, on CLOCK_MONOTONIC
 * @process: who made the request
 * @rule: the key of the rule that refused it, a string constant; or NULL
 * @command: the ioctl
 * @flags: the flags in the ioctl's argument
 * @modesets: a mask of the CRTCs that its commit gives a modeset
 * @error: 0 or a negative errno
 * @by_kernel: the request is no ioctl, but a commit that the kernel made by itself
 * @probe: the failure only answered whether a feature exists, or was an interruption
 * @unexplained: the sentence says that the cause is not known
 * @injected: a failure on demand refused or delayed it, or is all that it reports
 * @commit: the request has come as far as the driver's commit
 * @mark: the entry is no request, but a user's text
 * @cause_length: the length of the sentence that follows, which has no NUL
 * @n_changes: how many changes follow the sentence
 * @n_omitted: how many more changes the request made
 */
struct vckms_log_record {
	u64 number, ordinal;
	u64 time;
	struct vckms_process process;
	const char *rule;
	u32 command, flags, modesets;
	int error;
	bool by_kernel, probe, unexplained, injected, commit, mark;
	u16 cause_length, n_changes, n_omitted;
};

/* This holds an entry of the log with its sentence, but without its changes. */
struct vckms_log_entry {
	struct vckms_log_record record;
	char cause[VCKMS_CAUSE_SIZE];
};

/* Each kind of request has a ring of its own, so that a flood of one spares the others. */
enum vckms_ring_id {
	VCKMS_RING_ACCEPTED,
	VCKMS_RING_REFUSED,	/* Injected failures and marks go here too. */
	VCKMS_RING_TESTS,	/* TEST_ONLY commits and probes go here. */
	VCKMS_RINGS
};

/* The last failure of each kind is kept apart from the rings, where a flood could drop it. */
enum vckms_request_kind {
	VCKMS_REQUEST_REAL,
	VCKMS_REQUEST_TEST,
	VCKMS_REQUEST_PROBE,
	VCKMS_REQUEST_KINDS
};

/**
 * struct vckms_log - the recent requests of a device
 * @lock: guards the other members
 * @count: how many entries there have been
 * @rings: the entries, from the oldest
 * @ring_counts: how many entries each ring has had
 * @last: the last failure of each enum vckms_request_kind
 */
struct vckms_log {
	struct mutex lock;
	u64 count;
	struct kfifo rings[VCKMS_RINGS];
	u64 ring_counts[VCKMS_RINGS];
	struct vckms_log_entry last[VCKMS_REQUEST_KINDS];
};

/**
 * struct vckms_author - a DRM master, or who last set a colour property
 * @master: the client ID of the master at the time, or 0 for nobody
 * @process: the process
 */
struct vckms_author {
	u64 master;
	struct vckms_process process;
};

/**
 * struct vckms_debug - a device's part of the debugger
 * @first_changes: memory for the changes of &vckms_requests.first, which so allocates nothing
 * @master: the present DRM master
 * @watched: the colour properties, with their authors
 * @n_watched: the length of @watched
 * @log: the recent requests, which have a lock of their own
 *
 * &vckms_requests.lock guards @master and the authors in @watched.
 */
struct vckms_debug {
	struct vckms_change first_changes[VCKMS_MAX_CHANGES];
	struct vckms_author master;
	struct vckms_watched *watched;
	unsigned int n_watched;
	struct vckms_log log;
};

struct vckms_flag {
	u32 bit;
	const char *name;
};

/**
 * struct vckms_ioctl - what is known of an ioctl
 * @name: the ioctl's name, without DRM_IOCTL_ and MODE_
 * @logged: the ioctl enters the log when it succeeds too
 * @flags_offset: where the ioctl's argument has its flags
 * @flags: the names of the flags, ending with an empty entry; or NULL if there are none
 * @explain: finds a cause as vckms_explain() describes; or NULL
 * @precheck: refuses, in the same way, a request that would make the core warn; or NULL
 */
struct vckms_ioctl {
	const char *name;
	bool logged;
	u8 flags_offset;
	const struct vckms_flag *flags;
	int (*explain)(struct vckms_call *call);
	int (*precheck)(struct vckms_call *call);
};

static inline void vckms_process_get_current(struct vckms_process *process)
{
	process->pid = task_tgid_nr(current);
	memcpy(process->name, current->group_leader->comm, sizeof(process->name));
}

static inline struct vckms_debug *vckms_debug_of(struct drm_device *drm)
{
	return to_vckms_device(drm)->debug;
}

/* Returns an object that has the properties of @object, and outlasts a connector of a dock. */
static inline const struct drm_mode_object *vckms_proxy_of(const struct drm_mode_object *object)
{
	const struct vckms_port *port =
		object->type == DRM_MODE_OBJECT_CONNECTOR ? vckms_port_of(obj_to_connector(object)) : NULL;

	return port && port->shared ? &port->shared->proxy : object;
}

/* call.c */
long vckms_ioctl(struct file *filp, unsigned int command, unsigned long argument);
long vckms_compat_ioctl(struct file *filp, unsigned int command, unsigned long argument);
int vckms_call_check(struct drm_device *drm, struct drm_atomic_commit *state);
int vckms_call_commit(struct drm_device *drm, struct drm_atomic_commit *state, bool nonblock);
void vckms_call_clear_state(struct drm_atomic_commit *state);

/* ioctls.c */
const struct vckms_ioctl *vckms_ioctl_find(unsigned int command);

/* log.c */
extern bool vckms_request_log;
extern const struct file_operations vckms_log_fops;
int vckms_why_show(struct seq_file *file, void *unused);
int vckms_refusal_show(struct seq_file *file, void *unused);
int vckms_log_init(struct drm_device *drm, struct vckms_log *log);
void vckms_log_add(struct vckms_log *log, struct vckms_log_record *record, const char *cause,
		   const struct vckms_change *changes);
void vckms_log_note_commit(struct vckms_log_record *record, struct drm_atomic_commit *state);
void vckms_log_injected(struct drm_device *drm, const char *sentence);

/* changes.c */
unsigned int vckms_changes_list(struct drm_atomic_commit *state, struct vckms_change *changes,
				unsigned int room);
void vckms_value_print(struct seq_file *file, struct drm_property *property, u64 value);
void vckms_change_print(struct seq_file *file, const struct vckms_change *change);
u64 vckms_present_value(const struct drm_mode_object *object, const struct vckms_property *row);

/* names.c */
struct vckms_name vckms_process_name(const struct vckms_process *process);
struct vckms_name vckms_format_name(u32 fourcc);
struct vckms_name vckms_error_name(int error);
struct drm_property *vckms_property_named(const struct drm_mode_object *object, const char *name);
void vckms_print_string(struct seq_file *file, const char *key, const char *value);
void vckms_print_process(struct seq_file *file, const struct vckms_process *process);

/* authors.c */
int vckms_authors_init(struct drm_device *drm);
void vckms_authors_master_set(struct drm_device *drm, struct drm_file *file, bool from_open);
void vckms_authors_master_drop(struct drm_device *drm, struct drm_file *file);
struct vckms_author vckms_authors_master(struct drm_device *drm);
void vckms_authors_note(struct vckms_call *call);
void vckms_authors_forget(struct drm_device *drm);
void vckms_authors_renew(struct drm_device *drm, struct drm_mode_object *object, u32 id);
void vckms_authors_print(struct seq_file *file, struct drm_device *drm,
			 struct drm_mode_object *object);

/**
 * struct vckms_capture - a task's wait for the composer to show it one frame
 * @target: what the composer is asked to do with the frame
 * @done: completes once @status is set
 * @status: 0 or an error
 */
struct vckms_capture {
	struct vckms_target target;
	struct completion done;
	int status;
};

/* screenshot.c */
extern const struct file_operations vckms_frame_fops, vckms_region_fops, vckms_points_fops;
extern const struct file_operations vckms_recording_fops, vckms_live_fops;
int vckms_capture(struct drm_crtc *crtc, enum vckms_pass_id pass, struct vckms_capture *capture);

/* trace.c */
extern const struct file_operations vckms_trace_fops;
void vckms_print_afbc(struct seq_file *file, u64 modifier, enum vckms_superblock superblock);

/* samples.c */
void vckms_print_applied(struct seq_file *file, const struct vckms_shared_program *program);
int vckms_print_samples(struct seq_file *file, const struct drm_plane_state *state);

/* snapshot.c */
int vckms_snapshot_show(struct seq_file *file, void *unused);

/* reset.c */
u64 vckms_default_value(struct drm_mode_object *object, const struct vckms_property *row);
extern const struct file_operations vckms_reset_fops;

/* debugfs.c */
void vckms_print_signal_keys(struct seq_file *file, u32 width, u32 height,
			     const struct vckms_signal *signal);
void vckms_print_signal(struct seq_buf *out, const char *prefix, u32 width, u32 height,
			const struct vckms_signal *signal);
void vckms_debugfs_add_device(struct drm_device *drm);
int vckms_debugfs_add_crtc(struct drm_crtc *crtc);

#endif
