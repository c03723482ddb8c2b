// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"
#include "records.h"

#define FILE_NAME	"tests/frozen/checksums.txt"
#define VERSION_LINE	"vckms frozen scenes, version 1\n"

/*
 * The number of the file's first scenes, and the checksum of their lines. This keeps
 * anyone from deleting lines to have them printed anew. Append a row with new lines.
 */
static const struct {
	unsigned int scenes;
	uint64_t sum;
} seals[] = {
	{ 508, 0xcaa689eafb073939 },
	{ 517, 0xb2f8930c14628e77 },
	{ 574, 0x76083e18c1c2960f },
};

struct record *records;
unsigned int n_records;

const char *format_record(const struct record *r)
{
	static char line[LINE_SIZE];

	snprintf(line, sizeof(line),
		 "%s %016" PRIx64 " %08" PRIx32 " %016" PRIx64 " %016" PRIx64 "\n",
		 r->name, r->inputs, r->crc, r->target, r->deep);
	return line;
}

/* The checksum of the lines of the first @count scenes. */
static uint64_t sum_records(unsigned int count)
{
	uint64_t sum = 0;

	for (unsigned int i = 0; i < count; i++) {
		const char *line = format_record(&records[i]);

		sum = frozen_sum_bytes(sum, line, strlen(line));
	}
	return sum;
}

void read_records(void)
{
	char line[LINE_SIZE], name[FROZEN_NAME_SIZE];
	FILE *file = fopen(FILE_NAME, "r");

	check(file, FILE_NAME ": %m");
	check(fgets(line, sizeof(line), file) && !strcmp(line, VERSION_LINE),
	      FILE_NAME " does not start with the version line that this program knows");
	records = calloc(frozen_count(), sizeof(*records));
	check(records, "out of memory");

	for (; fgets(line, sizeof(line), file); n_records++) {
		const unsigned int number = n_records + 2;
		struct record *r = &records[n_records];
		int fields;

		check(n_records < frozen_count(), FILE_NAME ":%u: no scene is left for this line",
		      number);
		fields = sscanf(line, "%31s %" SCNx64 " %" SCNx32 " %" SCNx64 " %" SCNx64,
				r->name, &r->inputs, &r->crc, &r->target, &r->deep);
		check(fields == 5 && !strcmp(line, format_record(r)),
		      FILE_NAME ":%u: the line is malformed", number);
		frozen_name(name, n_records);
		check(!strcmp(r->name, name), FILE_NAME ":%u: found %s where %s belongs", number,
		      r->name, name);
	}
	fclose(file);

	for (unsigned int i = 0; i < ARRAY_SIZE(seals); i++)
		check(n_records >= seals[i].scenes && sum_records(seals[i].scenes) == seals[i].sum,
		      FILE_NAME ": one of the first %u scenes' lines is changed or gone; restore it",
		      seals[i].scenes);
}

void every_scene_is_recorded(void)
{
	read_records();
	check(n_records == frozen_count(), FILE_NAME " lacks %u scenes; append what --new prints",
	      frozen_count() - n_records);
	check(seals[ARRAY_SIZE(seals) - 1].scenes == n_records,
	      "append { %u, 0x%016" PRIx64 " } to seals[]", n_records, sum_records(n_records));
}
