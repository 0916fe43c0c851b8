#include "base/job/archive.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD = sizeof(uint64_t),
    DIGITS = 2 * WORD,
};

bool wr_write_archive(wr_serializer *serializer, void *state, json_t **json, wr_error *error)
{
    wr_archive archive = {json_object(), false, error};

    error->status = WR_OK;
    if (wr_archive_allocated(archive, archive.json != NULL)) {
        serializer(archive, state);
    }
    if (!wr_archive_ok(archive)) {
        json_decref(archive.json);
    }
    *json = wr_archive_ok(archive) ? archive.json : NULL;
    return *json != NULL;
}

bool wr_read_archive(wr_serializer *serializer, void *state, json_t *json, wr_error *error)
{
    wr_archive archive = {json, true, error};

    error->status = WR_OK;
    serializer(archive, state);
    return wr_archive_ok(archive);
}

static int append_part(const char *bytes, size_t count, void *text)
{
    wr_text_append_bytes(text, bytes, count);
    return 0;
}

bool wr_append_json(wr_text *text, const json_t *json)
{
    bool ok = json && json_dump_callback(json, append_part, text, JSON_COMPACT) == 0;

    wr_text_append(text, "\n");
    return ok && !text->failed;
}

bool wr_archive_expects(wr_archive archive, bool is_valid, const char *name)
{
    if (wr_archive_ok(archive) && !is_valid) {
        return wr_reject(archive.fault, "its \"%s\" is missing or does not fit this run", name);
    }
    return wr_archive_ok(archive);
}

bool wr_archive_allocated(wr_archive archive, bool had_memory)
{
    WR_TRY(wr_archive_ok(archive));
    WR_TRY_MEMORY(had_memory, archive.fault);
    return true;
}

/* Takes the value over. Returns it, or NULL if the archive has failed. */
static json_t *put(wr_archive archive, const char *name, json_t *value)
{
    if (!wr_archive_ok(archive)) {
        json_decref(value);
        return NULL;
    }
    return wr_archive_allocated(archive, json_object_set_new(archive.json, name, value) == 0)
               ? value
               : NULL;
}

wr_archive wr_section(wr_archive archive, const char *name)
{
    archive.json = archive.is_reading ? json_object_get(archive.json, name)
                                      : put(archive, name, json_object());
    wr_archive_expects(archive, json_is_object(archive.json), name);
    return archive;
}

wr_archive wr_list_item(wr_archive archive, const char *name, size_t index)
{
    json_t *list = json_object_get(archive.json, name);

    if (!archive.is_reading) {
        list = list ? list : put(archive, name, json_array());
        wr_archive_allocated(archive, json_array_append_new(list, json_object()) == 0);
    }
    archive.json = json_array_get(list, index);
    wr_archive_expects(archive, json_is_object(archive.json), name);
    return archive;
}

void wr_serialize_flag(wr_archive archive, const char *name, bool *flag)
{
    const json_t *value = json_object_get(archive.json, name);

    if (!archive.is_reading) {
        put(archive, name, json_boolean(*flag));
    } else if (wr_archive_expects(archive, json_is_boolean(value), name)) {
        *flag = json_is_true(value);
    }
}

void wr_serialize_text(wr_archive archive, const char *name, const char **text)
{
    const json_t *value = json_object_get(archive.json, name);

    if (!archive.is_reading) {
        put(archive, name, *text ? json_string(*text) : json_null());
    } else if (wr_archive_expects(archive, json_is_string(value) || json_is_null(value), name)) {
        *text = json_string_value(value);
    }
}

/* Numbers are kept as text, for JSON's own have no NaN, no infinity, and too few digits. */
void wr_serialize_number(wr_archive archive, const char *name, double *number)
{
    char digits[32] = "";
    const char *text = digits;

    if (!archive.is_reading && isfinite(*number)) {
        wr_format_exactly(digits, sizeof digits, *number);
        text = *number == 0 && signbit(*number) ? "-0" : digits;
    } else if (!archive.is_reading) {
        text = isnan(*number) ? NULL : *number > 0 ? "infinity" : "-infinity";
    }
    wr_serialize_text(archive, name, &text);
    if (!archive.is_reading || !wr_archive_ok(archive)) {
        return;
    }

    if (!text) {
        *number = NAN;
    } else if (strcmp(text + (*text == '-'), "infinity") == 0) {
        *number = *text == '-' ? -INFINITY : INFINITY;
    } else {
        wr_archive_expects(archive, wr_read_number(&text, number) && *text == '\0', name);
    }
}

void wr_serialize_count(wr_archive archive, const char *name, uint64_t *count)
{
    char digits[24];
    const char *text = digits;

    wr_format(digits, sizeof digits, "%" PRIu64, archive.is_reading ? 0 : *count);
    wr_serialize_text(archive, name, &text);
    if (archive.is_reading && text &&
        wr_archive_expects(archive, text[strspn(text, "0123456789")] == '\0', name)) {
        *count = strtoull(text, NULL, 10);
    }
    wr_archive_expects(archive, text != NULL, name);
}

void wr_serialize_index(wr_archive archive, const char *name, size_t *index, size_t limit)
{
    uint64_t count = archive.is_reading ? 0 : *index;

    wr_serialize_count(archive, name, &count);
    if (wr_archive_expects(archive, count < limit, name)) {
        *index = (size_t)count;
    }
}

void wr_serialize_int(wr_archive archive, const char *name, int *value)
{
    size_t index = (size_t)*value;

    wr_serialize_index(archive, name, &index, INT_MAX);
    *value = (int)index;
}

static void write_words(wr_archive archive, const char *name, const char *words, size_t count)
{
    char *digits = malloc(count * DIGITS + 1);

    for (size_t i = 0; digits && i < count; i++) {
        uint64_t word = 0;

        memcpy(&word, words + i * WORD, WORD);
        for (size_t j = DIGITS; j-- > 0; word >>= 4) {
            digits[i * DIGITS + j] = "0123456789abcdef"[word & 15];
        }
    }
    put(archive, name, digits ? json_stringn_nocheck(digits, count * DIGITS) : NULL);
    free(digits);
}

static void read_words(wr_archive archive, const char *name, char *words, size_t count)
{
    const json_t *value = json_object_get(archive.json, name);
    const char *digits = json_string_value(value);
    bool fits = digits && json_string_length(value) == count * DIGITS &&
                strspn(digits, "0123456789abcdef") == count * DIGITS;

    if (!wr_archive_expects(archive, fits, name) || !fits) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        uint64_t word = 0;

        for (size_t j = 0; j < DIGITS; j++, digits++) {
            word = word << 4 | (uint64_t)(*digits <= '9' ? *digits - '0' : *digits - 'a' + 10);
        }
        memcpy(words + i * WORD, &word, WORD);
    }
}

void wr_serialize_words(wr_archive archive, const char *name, void *words, size_t bytes)
{
    if (archive.is_reading) {
        read_words(archive, name, words, bytes / WORD);
    } else {
        write_words(archive, name, words, bytes / WORD);
    }
}

size_t wr_count_stored(wr_archive archive, const char *name, size_t item_size)
{
    return json_string_length(json_object_get(archive.json, name)) / (2 * item_size);
}
