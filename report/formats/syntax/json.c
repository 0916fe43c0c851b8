#include "report/formats/syntax/json.h"

#include "base/encoding.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_comma_due(const wr_text *text)
{
    return text->count > 0 && !strchr("[{ ", text->items[text->count - 1]);
}

static void write_quoted(wr_text *text, const char *value)
{
    wr_text_append(text, "\"");
    for (size_t left = strlen(value); left > 0;) {
        size_t length = wr_utf8_length(value, left);
        unsigned char first = (unsigned char)*value;

        if (length == 0) {
            wr_text_append(text, "\\ufffd");
            length = 1;
        } else if (first == '"' || first == '\\') {
            wr_text_append(text, "\\%c", first);
        } else if (first < 0x20 || first == 0x7f) {
            wr_text_append(text, "\\u%04x", first);
        } else {
            wr_text_append(text, "%.*s", (int)length, value);
        }
        value += length;
        left -= length;
    }
    wr_text_append(text, "\"");
}

static void begin_value(wr_text *text, const char *key)
{
    if (is_comma_due(text)) {
        wr_text_append(text, ", ");
    }
    if (key) {
        wr_text_append(text, "\"%s\": ", key);
    }
}

void wr_json_break(wr_text *text)
{
    wr_text_append(text, "%s\n ", is_comma_due(text) ? "," : "");
}

void wr_json_open(wr_text *text, const char *key, char bracket)
{
    begin_value(text, key);
    wr_text_append(text, "%c", bracket);
}

void wr_json_open_line(wr_text *text, const char *key, char bracket)
{
    wr_json_break(text);
    wr_json_open(text, key, bracket);
}

void wr_json_close(wr_text *text, char bracket)
{
    wr_text_append(text, "%c", bracket);
}

void wr_json_string(wr_text *text, const char *key, const char *value)
{
    begin_value(text, key);
    if (value) {
        write_quoted(text, value);
    } else {
        wr_text_append(text, "null");
    }
}

void wr_json_words(wr_text *text, const char *key, wr_text *words)
{
    wr_json_string(text, key, words->items ? words->items : "");
    text->failed |= words->failed;
    free(words->items);
}

void wr_json_number(wr_text *text, const char *key, double value)
{
    char digits[32] = "null";

    if (isfinite(value)) {
        wr_format_exactly(digits, sizeof digits, value);
    }
    begin_value(text, key);
    wr_text_append(text, "%s", digits);
}

void wr_json_string_if_any(wr_text *text, const char *key, const char *value)
{
    if (value) {
        wr_json_string(text, key, value);
    }
}

void wr_json_count(wr_text *text, const char *key, uint64_t value)
{
    begin_value(text, key);
    wr_text_append(text, "%" PRIu64, value);
}

void wr_json_bool(wr_text *text, const char *key, bool value)
{
    begin_value(text, key);
    wr_text_append(text, value ? "true" : "false");
}

void wr_json_interval(wr_text *text, const char *key, const double ends[2])
{
    if (isnan(ends[0])) {
        wr_json_string(text, key, NULL);
        return;
    }
    wr_json_open(text, key, '[');
    wr_json_number(text, NULL, ends[0]);
    wr_json_number(text, NULL, ends[1]);
    wr_json_close(text, ']');
}

static void write_strings(wr_text *text, const char *key, const char *const *values, size_t count)
{
    wr_json_open(text, key, '[');
    for (size_t i = 0; i < count; i++) {
        wr_json_string(text, NULL, values[i]);
    }
    wr_json_close(text, ']');
}

void wr_json_degrees(wr_text *text, double degrees)
{
    /* 1e-12 degrees is a tenth of a micrometre. Adding zero gets rid of a minus zero. */
    wr_json_number(text, NULL, round(degrees * 1e12) / 1e12 + 0.0);
}

void wr_json_place(wr_text *text, const char *key, wr_point place, bool is_globe)
{
    wr_json_open(text, key, '[');
    if (is_globe) {
        wr_json_degrees(text, place.x);
        wr_json_degrees(text, place.y);
    } else {
        wr_json_number(text, NULL, place.x);
        wr_json_number(text, NULL, place.y);
    }
    wr_json_close(text, ']');
}

void wr_json_begin(wr_text *text)
{
    wr_json_open(text, NULL, '{');
    wr_json_count(text, "format", 1);
}

void wr_json_notes(wr_text *text, const wr_notes *notes)
{
    write_strings(text, "notes", notes->notes.items, notes->notes.count);
    write_strings(text, "warnings", notes->warnings.items, notes->warnings.count);
}
