#include "base/job/ledger.h"

#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    WORD = sizeof(uint64_t),
    DIGITS = 2 * WORD,
};

bool wr_write_ledger(wr_keeper *keeper, void *state, json_t **page, wr_error *error)
{
    wr_ledger ledger = {json_object(), false, error};

    error->status = WR_OK;
    if (wr_ledger_allocated(ledger, ledger.page != NULL)) {
        keeper(ledger, state);
    }
    if (!wr_is_sound(ledger)) {
        json_decref(ledger.page);
    }
    *page = wr_is_sound(ledger) ? ledger.page : NULL;
    return *page != NULL;
}

bool wr_read_ledger(wr_keeper *keeper, void *state, json_t *page, wr_error *error)
{
    wr_ledger ledger = {page, true, error};

    error->status = WR_OK;
    keeper(ledger, state);
    return wr_is_sound(ledger);
}

static int append_part(const char *bytes, size_t count, void *text)
{
    wr_text_append_bytes(text, bytes, count);
    return 0;
}

bool wr_append_page(wr_text *text, const json_t *page)
{
    bool ok = page && json_dump_callback(page, append_part, text, JSON_COMPACT) == 0;

    wr_text_append(text, "\n");
    return ok && !text->failed;
}

bool wr_ledger_expects(wr_ledger ledger, bool is_valid, const char *name)
{
    return wr_is_sound(ledger) &&
           (is_valid ||
            wr_reject(ledger.fault, "its \"%s\" is missing or does not fit this run", name));
}

bool wr_ledger_allocated(wr_ledger ledger, bool had_memory)
{
    return wr_is_sound(ledger) && (had_memory || wr_out_of_memory(ledger.fault));
}

/* Takes the value over. Returns it, or NULL if the ledger has failed. */
static json_t *put(wr_ledger ledger, const char *name, json_t *value)
{
    if (!wr_is_sound(ledger)) {
        json_decref(value);
        return NULL;
    }
    return wr_ledger_allocated(ledger, json_object_set_new(ledger.page, name, value) == 0) ? value
                                                                                           : NULL;
}

wr_ledger wr_section(wr_ledger ledger, const char *name)
{
    ledger.page =
        ledger.is_reading ? json_object_get(ledger.page, name) : put(ledger, name, json_object());
    wr_ledger_expects(ledger, json_is_object(ledger.page), name);
    return ledger;
}

wr_ledger wr_list_item(wr_ledger ledger, const char *name, size_t index)
{
    json_t *list = json_object_get(ledger.page, name);

    if (!ledger.is_reading) {
        list = list ? list : put(ledger, name, json_array());
        wr_ledger_allocated(ledger, json_array_append_new(list, json_object()) == 0);
    }
    ledger.page = json_array_get(list, index);
    wr_ledger_expects(ledger, json_is_object(ledger.page), name);
    return ledger;
}

void wr_keep_flag(wr_ledger ledger, const char *name, bool *flag)
{
    const json_t *value = json_object_get(ledger.page, name);

    if (!ledger.is_reading) {
        put(ledger, name, json_boolean(*flag));
    } else if (wr_ledger_expects(ledger, json_is_boolean(value), name)) {
        *flag = json_is_true(value);
    }
}

void wr_keep_text(wr_ledger ledger, const char *name, const char **text)
{
    const json_t *value = json_object_get(ledger.page, name);

    if (!ledger.is_reading) {
        put(ledger, name, *text ? json_string(*text) : json_null());
    } else if (wr_ledger_expects(ledger, json_is_string(value) || json_is_null(value), name)) {
        *text = json_string_value(value);
    }
}

/* Numbers are kept as text, for JSON's own have no NaN, no infinity, and too few digits. */
void wr_keep_number(wr_ledger ledger, const char *name, double *number)
{
    char digits[32] = "";
    const char *text = digits;

    if (!ledger.is_reading && isfinite(*number)) {
        wr_format_exactly(digits, sizeof digits, *number);
        text = *number == 0 && signbit(*number) ? "-0" : digits;
    } else if (!ledger.is_reading) {
        text = isnan(*number) ? NULL : *number > 0 ? "infinity" : "-infinity";
    }
    wr_keep_text(ledger, name, &text);
    if (!ledger.is_reading || !wr_is_sound(ledger)) {
        return;
    }

    if (!text) {
        *number = NAN;
    } else if (strcmp(text + (*text == '-'), "infinity") == 0) {
        *number = *text == '-' ? -INFINITY : INFINITY;
    } else {
        wr_ledger_expects(ledger, wr_read_number(&text, number) && *text == '\0', name);
    }
}

void wr_keep_count(wr_ledger ledger, const char *name, uint64_t *count)
{
    char digits[24];
    const char *text = digits;

    wr_format(digits, sizeof digits, "%" PRIu64, ledger.is_reading ? 0 : *count);
    wr_keep_text(ledger, name, &text);
    if (ledger.is_reading && text &&
        wr_ledger_expects(ledger, text[strspn(text, "0123456789")] == '\0', name)) {
        *count = strtoull(text, NULL, 10);
    }
    wr_ledger_expects(ledger, text != NULL, name);
}

void wr_keep_index(wr_ledger ledger, const char *name, size_t *index, size_t limit)
{
    uint64_t count = ledger.is_reading ? 0 : *index;

    wr_keep_count(ledger, name, &count);
    if (wr_ledger_expects(ledger, count < limit, name)) {
        *index = (size_t)count;
    }
}

void wr_keep_int(wr_ledger ledger, const char *name, int *value)
{
    size_t index = (size_t)*value;

    wr_keep_index(ledger, name, &index, INT_MAX);
    *value = (int)index;
}

static void write_words(wr_ledger ledger, const char *name, const char *words, size_t count)
{
    char *digits = malloc(count * DIGITS + 1);

    for (size_t i = 0; digits && i < count; i++) {
        uint64_t word = 0;

        memcpy(&word, words + i * WORD, WORD);
        for (size_t j = DIGITS; j-- > 0; word >>= 4) {
            digits[i * DIGITS + j] = "0123456789abcdef"[word & 15];
        }
    }
    put(ledger, name, digits ? json_stringn_nocheck(digits, count * DIGITS) : NULL);
    free(digits);
}

static void read_words(wr_ledger ledger, const char *name, char *words, size_t count)
{
    const json_t *value = json_object_get(ledger.page, name);
    const char *digits = json_string_value(value);
    bool fits = digits && json_string_length(value) == count * DIGITS &&
                strspn(digits, "0123456789abcdef") == count * DIGITS;

    if (!wr_ledger_expects(ledger, fits, name) || !fits) {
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

void wr_keep_words(wr_ledger ledger, const char *name, void *words, size_t bytes)
{
    if (ledger.is_reading) {
        read_words(ledger, name, words, bytes / WORD);
    } else {
        write_words(ledger, name, words, bytes / WORD);
    }
}

size_t wr_count_kept(wr_ledger ledger, const char *name, size_t item_size)
{
    return json_string_length(json_object_get(ledger.page, name)) / (2 * item_size);
}
