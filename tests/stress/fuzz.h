/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "guide/guide.h"
#include "kms.h"

/* The device that the fuzzer describes. No other has its configfs files written. */
#define FUZZ_DEVICE KMS_CONFIGFS "/fuzz"
/* Its monitors' directories, as a pattern for GLOB_BRACE. */
#define FUZZ_MONITORS FUZZ_DEVICE "/{connectors/*,monitor[0-3]}"

enum { FUZZ_FILE_SIZE = 6000 };

struct fuzz_counts {
	unsigned long commits, accepted, writebacks, events, screenshots, crcs;
	unsigned long devices, writes, writes_accepted, edids, injections, debug_files;
	unsigned long ioctls, failures, unexplained;
	uint64_t commit_ns, ioctl_ns;
};

/* Shared among the processes of the fuzzer. */
extern struct fuzz_counts *fuzz_counts;

/* From @low to @high, both included. */
int64_t fuzz_range(int64_t low, int64_t high);
/* Likewise, but mostly at the ends and around powers of two. */
int64_t fuzz_edge(int64_t low, int64_t high);
#define one_in(n) (fuzz_bits() % (n) == 0)
#define pick(array) ((array)[fuzz_bits() % ARRAY_SIZE(array)])

/* Sets random colour state on the pipeline of a plane or a CRTC, or on a CRTC's own properties. */
void fuzz_pipeline(struct kms_req *req, const struct kms_object *plane,
		   const struct kms_pipeline *pipeline);
void fuzz_crtc_color(struct kms_req *req, const struct kms_object *crtc);
/* Gives the property any value of its type, legal or not. */
void fuzz_property(struct kms_req *req, const struct kms_object *object, const char *name);
/* Sets some of the properties that choose what a connector sends, whichever it has. */
void fuzz_signal(struct kms_req *req, const struct kms_object *connector);
/* Switches everything off, with a signal that leaves the pixels as they are. */
void fuzz_defaults(struct kms *kms);

/* Runs the steps of both phases on an open device. It calls @between, unless NULL, after some. */
void fuzz_commits(struct kms *kms, void (*between)(struct kms *kms));
/* Makes ioctls of every kind, most with a fault, from clients with various rights. */
void fuzz_ioctls(struct kms *kms, void (*between)(struct kms *kms));
/* Checks that a request that has just failed with @error left a record after number @before. */
void fuzz_check_failure(struct kms *kms, unsigned long before, int error);
/* Describes a device in configfs, and uses it, or an undamaged one if it is refused. */
void fuzz_device(void);
/* Removes that device with all that was made in it, if it is there. */
void fuzz_remove_device(void);

/* Collects the profiles' names and settings, before the first fuzz_text(). */
void fuzz_learn_settings(void);
const char *fuzz_profile(void);
/* Makes up to FUZZ_FILE_SIZE bytes that the configfs file at @path might take. */
size_t fuzz_text(const char *path, char *text);

/* Writes to an "inject" file of the device, if it has any. A held flip is soon released. */
void fuzz_inject(void);
/* Ends all injected failures. A process must do so before it forks or exits. */
void fuzz_clear_injections(void);

/* Reads or writes one of the device's debugfs files. */
void fuzz_debugfs(struct kms *kms);
/* A thread keeps reading a CRTC's CRCs, recording or screenshots from the one to the other. */
void fuzz_watch_start(struct kms *kms, unsigned int crtc);
void fuzz_watch_stop(void);

/* Appends "/" and a random entry to the directory @path. Returns its DT_ type, or DT_UNKNOWN. */
int fuzz_descend(char *path);
/* Replaces the list of connectors, which come and go with docks. */
void fuzz_find_connectors(struct kms *kms);

#endif
