// SPDX-License-Identifier: GPL-2.0
/* This file parses and prints the value of a field, for each syntax in fields.h. */
#include "fields.h"
#include "pixel/pixel.h"

#define WORD_SIZE	32
/* This many decimals tell apart any two fractions of 32 bits. */
#define MAX_DECIMALS	10

static u64 load(const struct vckms_field_spec *field, const void *object)
{
	const void *member = object + field->offset;

	switch (field->size) {
	case sizeof(u8):
		return *(const u8 *)member;
	case sizeof(u16):
		return *(const u16 *)member;
	case sizeof(u32):
		return *(const u32 *)member;
	default:
		return *(const u64 *)member;
	}
}

static int store(const struct vckms_field_spec *field, void *object, u64 value)
{
	void *member = object + field->offset;

	switch (field->size) {
	case sizeof(u8):
		*(u8 *)member = value;
		break;
	case sizeof(u16):
		*(u16 *)member = value;
		break;
	case sizeof(u32):
		*(u32 *)member = value;
		break;
	default:
		*(u64 *)member = value;
	}
	return 0;
}

/* A size and a range are both two u16. */
static int store_pair(const struct vckms_field_spec *field, void *object, u16 first, u16 second)
{
	const u16 pair[] = { first, second };

	memcpy(object + field->offset, pair, sizeof(pair));
	return 0;
}

static bool is_pair(const struct vckms_field_spec *field)
{
	return field->type == VCKMS_FIELD_SIZE || field->type == VCKMS_FIELD_RANGE;
}

static const char *word_of(const struct vckms_field_spec *field)
{
	return field->word ?: vckms_field_is_list(field) ? "none" : NULL;
}

static unsigned int fraction_bits(const struct vckms_field_spec *field)
{
	return field->size * 8 / 2;
}

static void print_names(const struct vckms_field_spec *field, struct vckms_printer *out)
{
	const char *separator = "";

	for (unsigned int i = 0; i < field->n_names; i++) {
		if (field->names[i]) {
			vckms_print(out, "%s%s", separator, field->names[i]);
			separator = ", ";
		}
	}
}

/* Says what would be right, after the word that was wrong if there is one. */
static int refuse(const struct vckms_field_spec *field, const char *wrong, char *reason)
{
	struct vckms_printer out = { reason, VCKMS_REASON_SIZE };

	vckms_print(&out, "%s", field->name);
	if (wrong && *wrong)
		vckms_print(&out, " cannot have '%s'; it", wrong);
	vckms_print(&out, " takes ");

	switch (field->type) {
	case VCKMS_FIELD_BOOL:
		vckms_print(&out, "true or false, or 1 or 0");
		break;
	case VCKMS_FIELD_NUMBER:
		vckms_print(&out, "a whole number from %u to %u", field->min, field->max);
		break;
	case VCKMS_FIELD_FIXED:
		vckms_print(&out, "a number from %u to %u with up to %u decimals", field->min,
			    field->max, MAX_DECIMALS);
		break;
	case VCKMS_FIELD_SIZE:
		vckms_print(&out, "WIDTHxHEIGHT, each from %u to %u", field->min, field->max);
		break;
	case VCKMS_FIELD_RANGE:
		vckms_print(&out, "LOWEST-HIGHEST, within %u-%u", field->min, field->max);
		break;
	case VCKMS_FIELD_CHOICE:
	case VCKMS_FIELD_SET:
		vckms_print(&out, vckms_field_is_list(field) ? "any of " : "one of ");
		print_names(field, &out);
		break;
	case VCKMS_FIELD_DRIVER:
		vckms_print(&out, "a name of up to %zu characters and a version, as in 'i915 1.6.0'",
			    sizeof_field(struct vckms_driver_id, name) - 1);
		break;
	case VCKMS_FIELD_FORMATS:
		vckms_print(&out, "up to %zu formats that vckms can %s, by names such as XRGB8888 and NV12",
			    field->size / sizeof(u32) - 1,
			    field->flags & VCKMS_FIELD_WRITEBACK ? "write" : "read");
		break;
	default:
		vckms_print(&out, "%s of %s, from 0 to %u%s",
			    vckms_field_is_list(field) ? "indices" : "an index",
			    vckms_kind_words[field->target].key, VCKMS_MAX_OBJECTS - 1,
			    vckms_field_is_list(field) ? "" : ", or none");
	}
	if (word_of(field))
		vckms_print(&out, ", or %s", word_of(field));
	/* A long list of choices matters more than a long word that is not among them. */
	return wrong && out.length >= out.size - 1 ? refuse(field, NULL, reason) : -EINVAL;
}

static bool read_number(const struct vckms_field_spec *field, struct vckms_text *text,
			unsigned int *value)
{
	return vckms_text_number(text, value) && *value >= field->min && *value <= field->max;
}

static u32 power_of_five(unsigned int exponent)
{
	u32 power = 1;

	while (exponent--)
		power *= 5;
	return power;
}

/*
 * Returns the nearest binary fraction. Cancelling the twos of the power of ten keeps it within
 * 64 bits.
 */
static u64 from_decimals(u64 digits, unsigned int decimals, unsigned int bits)
{
	u32 divisor = power_of_five(decimals);

	return div_u64((digits << (bits - decimals)) + divisor / 2, divisor);
}

static bool read_fixed(const struct vckms_field_spec *field, struct vckms_text *text, u64 *value)
{
	unsigned int bits = fraction_bits(field), whole, decimals = 0;
	u64 digits = 0;

	if (!read_number(field, text, &whole))
		return false;
	if (vckms_text_accept(text, '.'))
		for (; decimals < MAX_DECIMALS && isdigit(vckms_text_peek(text)); decimals++)
			digits = digits * 10 + vckms_text_next(text) - '0';
	*value = ((u64)whole << bits) + from_decimals(digits, decimals, bits);
	return *value <= (u64)field->max << bits;
}

/* Prints a fixed-point number with the fewest decimals that read back as the same value. */
static void print_fixed(u64 value, unsigned int bits, struct vckms_printer *out)
{
	u64 fraction = value & (BIT_ULL(bits) - 1), digits = 0;
	unsigned int decimals = 0;

	while (decimals < MAX_DECIMALS && from_decimals(digits, decimals, bits) != fraction) {
		decimals++;
		digits = (fraction * power_of_five(decimals) + BIT_ULL(bits - decimals - 1)) >>
			 (bits - decimals);
	}
	vckms_print(out, "%llu", value >> bits);
	if (decimals)
		vckms_print(out, ".%0*llu", decimals, digits);
}

static int find_name(const struct vckms_field_spec *field, const char *word)
{
	for (unsigned int i = 0; i < field->n_names; i++)
		if (field->names[i] && !strcasecmp(word, field->names[i]))
			return i;
	return -1;
}

static u32 find_format(const struct vckms_field_spec *field, const char *word)
{
	u32 fourcc;

	for (unsigned int i = 0; (fourcc = vckms_format_at(i)); i++) {
		const struct vckms_format *format = vckms_format_find(fourcc);

		if (!strcasecmp(word, vckms_format_label(format)) &&
		    (!(field->flags & VCKMS_FIELD_WRITEBACK) || vckms_format_writable(format)))
			return fourcc;
	}
	return 0;
}

/* Moves to the next item of a list, if there is one. */
static bool next_item(struct vckms_text *text)
{
	vckms_text_skip(text, "\n, ");
	return !vckms_text_done(text);
}

static int read_formats(const struct vckms_field_spec *field, void *object,
			struct vckms_text *text, char *reason)
{
	u32 formats[VCKMS_MAX_FORMATS + 1] = {};
	unsigned int count = 0;
	char word[WORD_SIZE];

	do {
		u32 fourcc;

		vckms_text_word(text, word, sizeof(word));
		fourcc = find_format(field, word);
		if (!fourcc)
			return refuse(field, word, reason);
		if (vckms_formats_have(formats, fourcc))
			return vckms_config_refuse(reason, "%s has %s twice; list it once", field->name,
						   vckms_format_label(vckms_format_find(fourcc)));
		if (count == field->size / sizeof(u32) - 1)
			return refuse(field, NULL, reason);
		formats[count++] = fourcc;
	} while (next_item(text));

	memcpy(object + field->offset, formats, field->size);
	return 0;
}

static int read_index(struct vckms_text *text)
{
	unsigned int index;

	return vckms_text_number(text, &index) && index < VCKMS_MAX_OBJECTS ? (int)index : -1;
}

static int read_mask(const struct vckms_field_spec *field, void *object, struct vckms_text *text,
		     char *reason)
{
	char word[WORD_SIZE] = "";
	u32 mask = 0;

	do {
		int bit;

		if (field->type == VCKMS_FIELD_SET) {
			vckms_text_word(text, word, sizeof(word));
			bit = find_name(field, word);
		} else {
			bit = read_index(text);
		}
		if (bit < 0)
			return refuse(field, word, reason);
		if (mask & BIT(bit))
			return vckms_config_refuse(reason, "%s has %s twice; list it once", field->name,
						   *word ? field->names[bit] : "an object");
		mask |= BIT(bit);
	} while (next_item(text));
	return store(field, object, mask);
}

static int read_pair(const struct vckms_field_spec *field, void *object, struct vckms_text *text,
		     char *reason)
{
	bool range = field->type == VCKMS_FIELD_RANGE;
	unsigned int first, second;

	if (!read_number(field, text, &first) || !vckms_text_accept(text, range ? '-' : 'x') ||
	    !read_number(field, text, &second) || !vckms_text_done(text) ||
	    (range && first > second))
		return refuse(field, NULL, reason);
	return store_pair(field, object, first, second);
}

static int read_driver(const struct vckms_field_spec *field, void *object, struct vckms_text *text,
		       char *reason)
{
	struct vckms_driver_id driver = {};
	char name[sizeof(driver.name) + 1];
	unsigned int major, minor, patchlevel;

	vckms_text_word(text, name, sizeof(name));
	if (!*name || strlen(name) == sizeof(driver.name) ||
	    !read_number(field, text, &major) || !vckms_text_accept(text, '.') ||
	    !read_number(field, text, &minor) || !vckms_text_accept(text, '.') ||
	    !read_number(field, text, &patchlevel) || !vckms_text_done(text))
		return refuse(field, NULL, reason);

	memcpy(driver.name, name, strlen(name));
	driver.major = major;
	driver.minor = minor;
	driver.patchlevel = patchlevel;
	memcpy(object + field->offset, &driver, sizeof(driver));
	return 0;
}

static int find_truth(const char *word)
{
	static const char *const words[] = {
		"0", "1", "false", "true", "no", "yes", "n", "y", "off", "on",
	};

	for (unsigned int i = 0; i < ARRAY_SIZE(words); i++)
		if (!strcmp(word, words[i]))
			return i % 2;
	return -1;
}

static int read_scalar(const struct vckms_field_spec *field, void *object, struct vckms_text *text,
		       char *reason)
{
	char word[WORD_SIZE] = "";
	unsigned int number = 0;
	bool good;
	u64 value;
	int found;

	switch (field->type) {
	case VCKMS_FIELD_NUMBER:
		good = read_number(field, text, &number);
		value = number;
		break;
	case VCKMS_FIELD_FIXED:
		good = read_fixed(field, text, &value);
		break;
	case VCKMS_FIELD_OBJECT:
		value = read_index(text) + 1;
		good = value;
		break;
	default:
		vckms_text_word(text, word, sizeof(word));
		found = field->type == VCKMS_FIELD_BOOL ? find_truth(word) : find_name(field, word);
		if (found < 0)
			return refuse(field, word, reason);
		value = found;
		good = true;
	}
	if (!good || !vckms_text_done(text))
		return refuse(field, NULL, reason);
	return store(field, object, value);
}

static int store_special(const struct vckms_field_spec *field, void *object)
{
	if (is_pair(field))
		return store_pair(field, object, field->special, field->special);
	if (field->type != VCKMS_FIELD_FORMATS && field->type != VCKMS_FIELD_DRIVER)
		return store(field, object, field->special);
	memset(object + field->offset, 0, field->size);
	return 0;
}

int vckms_field_read(const struct vckms_field_spec *field, void *object, const void *data,
		     size_t size, char *reason)
{
	struct vckms_text text;

	if (word_of(field) && vckms_text_is(data, size, word_of(field)))
		return store_special(field, object);
	/* As everywhere else, 0 also switches off what has a minimum above it. */
	if (field->type == VCKMS_FIELD_NUMBER && field->word && !field->special &&
	    vckms_text_is(data, size, "0"))
		return store_special(field, object);
	if (field->type == VCKMS_FIELD_OBJECT && vckms_text_is(data, size, "none"))
		return store(field, object, 0);

	vckms_text_open(&text, data, size);
	vckms_text_skip(&text, "\n ");
	switch (field->type) {
	case VCKMS_FIELD_PIPELINES:
		return vckms_pipelines_read(object + field->offset, data, size, reason);
	case VCKMS_FIELD_DRIVER:
		return read_driver(field, object, &text, reason);
	case VCKMS_FIELD_FORMATS:
		return read_formats(field, object, &text, reason);
	case VCKMS_FIELD_SET:
	case VCKMS_FIELD_OBJECTS:
		return read_mask(field, object, &text, reason);
	case VCKMS_FIELD_SIZE:
	case VCKMS_FIELD_RANGE:
		return read_pair(field, object, &text, reason);
	default:
		return read_scalar(field, object, &text, reason);
	}
}

static bool is_special(const struct vckms_field_spec *field, const void *object)
{
	const u16 *pair = object + field->offset;

	if (is_pair(field))
		return pair[0] == field->special && pair[1] == field->special;
	if (field->type == VCKMS_FIELD_FORMATS)
		return !*(const u32 *)(object + field->offset);
	if (field->type == VCKMS_FIELD_DRIVER)
		return !*(const char *)(object + field->offset);
	return load(field, object) == field->special;
}

static void print_list(const struct vckms_field_spec *field, const void *object,
		       struct vckms_printer *out)
{
	const u32 *formats = object + field->offset;

	if (field->type == VCKMS_FIELD_FORMATS) {
		for (unsigned int i = 0; formats[i]; i++)
			vckms_print(out, "%s%s", i ? " " : "",
				    vckms_format_label(vckms_format_find(formats[i])));
		return;
	}

	for (u32 mask = load(field, object); mask; mask &= mask - 1) {
		if (field->type == VCKMS_FIELD_SET)
			vckms_print(out, "%s", field->names[__ffs(mask)]);
		else
			vckms_print(out, "%u", (unsigned int)__ffs(mask));
		if (mask & (mask - 1))
			vckms_print(out, " ");
	}
}

void vckms_field_print(const struct vckms_field_spec *field, const void *object,
		       struct vckms_printer *out)
{
	const struct vckms_driver_id *driver = object + field->offset;
	const u16 *pair = object + field->offset;

	if (field->type == VCKMS_FIELD_PIPELINES)
		vckms_pipelines_print(object + field->offset, out);
	else if (word_of(field) && is_special(field, object))
		vckms_print(out, "%s", word_of(field));
	else if (vckms_field_is_list(field))
		print_list(field, object, out);
	else if (is_pair(field))
		vckms_print(out, "%u%c%u", pair[0], field->type == VCKMS_FIELD_SIZE ? 'x' : '-',
			    pair[1]);
	else if (field->type == VCKMS_FIELD_DRIVER)
		vckms_print(out, "%s %u.%u.%u", driver->name, driver->major, driver->minor,
			    driver->patchlevel);
	else if (field->type == VCKMS_FIELD_FIXED)
		print_fixed(load(field, object), fraction_bits(field), out);
	else if (field->type == VCKMS_FIELD_CHOICE)
		vckms_print(out, "%s", field->names[load(field, object)]);
	else if (field->type != VCKMS_FIELD_OBJECT)
		vckms_print(out, "%llu", load(field, object));
	else if (load(field, object))
		vckms_print(out, "%llu", load(field, object) - 1);
	else
		vckms_print(out, "none");
}

bool vckms_field_is_bare(const struct vckms_field_spec *field, enum vckms_kind kind,
			 const void *object)
{
	if (field->type == VCKMS_FIELD_PIPELINES)
		return !((const struct vckms_pipelines *)(object + field->offset))->count;
	return !memcmp(object + field->offset, vckms_bare_object(kind) + field->offset, field->size);
}
