// SPDX-License-Identifier: GPL-2.0
/* A pool's memory is freed all at once, so that a reader can stop anywhere. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "card.h"

#define MAX_NAME_LENGTH 80

struct block {
	struct block *previous;
	max_align_t data[];
};

void *pool_alloc(struct pool *pool, size_t size)
{
	struct block *block = allocated(calloc(1, sizeof(*block) + size));

	block->previous = pool->last;
	pool->last = block;
	pool->size += sizeof(*block) + size;
	return block->data;
}

char *pool_format(struct pool *pool, const char *template, ...)
{
	va_list args;
	size_t size;
	char *text;

	va_start(args, template);
	size = vsnprintf(NULL, 0, template, args) + 1;
	va_end(args);

	text = pool_alloc(pool, size);
	va_start(args, template);
	vsnprintf(text, size, template, args);
	va_end(args);
	return text;
}

char *pool_name(struct pool *pool, const char *text, size_t length)
{
	char *name;

	length = strnlen(text, length < MAX_NAME_LENGTH ? length : MAX_NAME_LENGTH);
	name = pool_alloc(pool, length + 1);
	for (size_t i = 0; i < length; i++)
		name[i] = text[i] >= ' ' && text[i] <= '~' ? text[i] : '?';
	return name;
}

/* The room of a list is the smallest power of two that holds it. */
void *pool_grow(struct pool *pool, void *items, size_t count, size_t size)
{
	if (!count)
		return pool_alloc(pool, size);
	if (count & (count - 1))
		return items;
	return memcpy(pool_alloc(pool, 2 * count * size), items, count * size);
}

void pool_free(struct pool *pool)
{
	while (pool->last) {
		struct block *block = pool->last;

		pool->last = block->previous;
		free(block);
	}
}
