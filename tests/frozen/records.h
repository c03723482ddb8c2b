/* SPDX-License-Identifier: GPL-2.0 */
/* What checksums.txt records of each frozen scene. */
#ifndef TESTS_FROZEN_RECORDS_H
#define TESTS_FROZEN_RECORDS_H

#include "frozen.h"

#define LINE_SIZE 128

/**
 * struct record - one line of the file
 * @name: of the scene
 * @inputs: the checksum of the scene itself
 * @crc: the frame's CRC at the scene's link depth
 * @target: the checksum of the scene's writeback buffer
 * @deep: that of a second, unscaled writeback in XRGB16161616
 */
struct record {
	char name[FROZEN_NAME_SIZE];
	uint64_t inputs;
	uint32_t crc;
	uint64_t target, deep;
};

extern struct record *records;
extern unsigned int n_records;

/*
 * Reads the file, from the top of the tree. It must have the lines of the first scenes, in
 * order, with all the sealed ones among them.
 */
void read_records(void);
/* Returns a record's line, which lasts until the next call. */
const char *format_record(const struct record *r);
void every_scene_is_recorded(void);

#endif
