/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "kms.h"

struct fuzz_counts {
	unsigned long commits, accepted, writebacks, events, screenshots, crcs;
	unsigned long devices, writes, writes_accepted, edids;
	unsigned long ioctls, failures, unexplained;
};

/* Shared among the processes of the fuzzer. */
extern struct fuzz_counts *fuzz_counts;

uint64_t fuzz_bits(void);
/* From @low to @high, both included. */
int64_t fuzz_range(int64_t low, int64_t high);
/* Likewise, but mostly at the ends and around powers of two. */
int64_t fuzz_edge(int64_t low, int64_t high);
#define one_in(n) (fuzz_bits() % (n) == 0)
#define pick(array) ((array)[fuzz_bits() % ARRAY_SIZE(array)])

/* Sets random colour state on a plane's pipeline, or on a CRTC. */
void fuzz_pipeline(struct kms_req *req, const struct kms_object *plane,
		   const struct kms_pipeline *pipeline);
void fuzz_crtc_color(struct kms_req *req, const struct kms_object *crtc);
/* Gives the property any value of its type, legal or not. */
void fuzz_property(struct kms_req *req, const struct kms_object *object, const char *name);

/* Makes @count commits on an open device. It calls @between, unless NULL, after some. */
void fuzz_commits(struct kms *kms, unsigned int count, void (*between)(void));
/* Makes @count ioctls of every kind, most with a fault, from clients with various rights. */
void fuzz_ioctls(struct kms *kms, unsigned int count);
/* Checks that a request that has just failed with @error left a record after number @before. */
void fuzz_check_failure(struct kms *kms, unsigned long before, int error);
/* Describes a device in configfs, and uses it, or an undamaged one if it is refused. */
void fuzz_device(void);

#endif
