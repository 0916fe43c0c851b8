#include "base/text.h"

#include "base/c_locale.h"
#include "base/encoding.h"
#include "base/list.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define USUAL_PIECE_BYTES 64

size_t wr_vformat(char *buffer, size_t size, const char *format, va_list arguments)
{
    locale_t previous = wr_enter_c_locale();
    int length = vsnprintf(buffer, size, format, arguments);

    wr_leave_c_locale(previous);
    return length > 0 ? (size_t)length : 0;
}

size_t wr_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    size_t length = wr_vformat(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

static bool make_room(wr_text *text, size_t more)
{
    if (!text->failed) {
        text->failed = !wr_reserve(text, text->count + more);
    }
    return !text->failed;
}

void wr_text_vappend(wr_text *text, const char *format, va_list arguments)
{
    va_list again;

    if (!make_room(text, USUAL_PIECE_BYTES)) {
        return;
    }

    /* Most pieces fit the room that there is, and are formatted only once. */
    va_copy(again, arguments);
    size_t room = text->capacity - text->count;
    size_t length = wr_vformat(text->items + text->count, room, format, arguments);
    if (length >= room && make_room(text, length + 1)) {
        wr_vformat(text->items + text->count, length + 1, format, again);
    }
    va_end(again);

    text->count += text->failed ? 0 : length;
}

void wr_text_append(wr_text *text, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    wr_text_vappend(text, format, arguments);
    va_end(arguments);
}

void wr_text_append_printable(wr_text *text, const char *words)
{
    size_t start = text->count;

    wr_text_append(text, "%s", words);
    if (!text->failed) {
        wr_make_printable(text->items + start);
    }
}

void wr_text_append_quoted(wr_text *text, const char *words)
{
    wr_text_append(text, "\"");
    wr_text_append_printable(text, words);
    wr_text_append(text, "\"");
}

void wr_text_append_bytes(wr_text *text, const char *bytes, size_t count)
{
    if (make_room(text, count + 1)) {
        memcpy(text->items + text->count, bytes, count);
        text->count += count;
        text->items[text->count] = '\0';
    }
}

bool wr_text_finish(wr_text *text, char **string, wr_error *error)
{
    wr_text_append(text, "%s", "");
    if (text->failed) {
        free(text->items);
        return wr_out_of_memory(error);
    }
    *string = text->items;
    return true;
}

bool wr_read_number(const char **cursor, double *number)
{
    char *end = NULL;
    locale_t previous = wr_enter_c_locale();

    *number = strtod(*cursor, &end);
    wr_leave_c_locale(previous);

    /* strtod also takes "inf", "nan" and hexadecimal. */
    size_t length = (size_t)(end - *cursor);
    if (length == 0 || strspn(*cursor, " \t+-.0123456789eE") < length || !isfinite(*number)) {
        return false;
    }
    *cursor = end;
    return true;
}

void wr_format_exactly(char *buffer, size_t size, double number)
{
    double read_back = NAN;

    for (int digits = 15; digits <= 17 && read_back != number; digits++) {
        const char *cursor = buffer;

        wr_format(buffer, size, "%.*g", digits, number);
        wr_read_number(&cursor, &read_back);
    }
}

static size_t space_length(const char *text)
{
    /* No-break, figure, thin, zero-width, narrow and ideographic spaces, and a stray BOM. */
    static const char *const wide[] = {"\u00a0", "\u2007", "\u2009", "\u200b",
                                       "\u202f", "\u3000", "\ufeff"};

    for (size_t i = 0; (unsigned char)*text >= 0xc2 && i < WR_COUNT(wide); i++) {
        if (strncmp(text, wide[i], strlen(wide[i])) == 0) {
            return strlen(wide[i]);
        }
    }
    return *text == ' ' || *text == '\t' || *text == '\r' || *text == '\n';
}

void wr_add_to_list(char *buffer, size_t size, const char *separator, const char *item)
{
    size_t length = strlen(buffer);

    wr_format(buffer + length, size - length, "%s%s", length > 0 ? separator : "", item);
}

const char *wr_skip_spaces(const char *text)
{
    while (space_length(text) > 0) {
        text += space_length(text);
    }
    return text;
}

size_t wr_trimmed_length(const char *text)
{
    const char *end = text;

    for (const char *at = wr_skip_spaces(text); *at != '\0'; at = wr_skip_spaces(end)) {
        end = at + 1;
    }
    return (size_t)(end - text);
}

static char lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

bool wr_fold(const char *text, char *folded, size_t size)
{
    const char *start = wr_skip_spaces(text);
    size_t length = wr_trimmed_length(start);
    bool fits = length < size;

    for (size_t i = 0; fits && i < length; i++) {
        folded[i] = lower(start[i]);
    }
    folded[fits ? length : 0] = '\0';
    return fits;
}

bool wr_same_letters(const char *a, const char *b, size_t most)
{
    for (size_t i = 0; i < most && (a[i] != '\0' || b[i] != '\0'); i++) {
        if (lower(a[i]) != lower(b[i])) {
            return false;
        }
    }
    return true;
}

bool wr_is_word(const char *text, const char *word)
{
    size_t length = strlen(word);

    text = wr_skip_spaces(text);
    return wr_same_letters(text, word, length) && *wr_skip_spaces(text + length) == '\0';
}

void wr_make_printable(char *text)
{
    for (size_t left = strlen(text); left > 0;) {
        const unsigned char *bytes = (const unsigned char *)text;
        size_t length = wr_utf8_length(text, left);
        bool is_control =
            bytes[0] < 0x20 || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0);

        if (length == 0 || is_control) {
            *text = '?';
            length = 1;
        }
        text += length;
        left -= length;
    }
}

/* By the first bytes of its UTF-8: East Asian scripts and emoji take two columns, and combining
 * accents none. */
static size_t columns_for(const unsigned char *bytes)
{
    bool is_accent = bytes[0] == 0xcc || (bytes[0] == 0xcd && bytes[1] < 0xb0);
    bool is_wide = (bytes[0] >= 0xe3 && bytes[0] <= 0xed) || bytes[0] == 0xf0 ||
                   (bytes[0] == 0xef && bytes[1] == 0xbc);

    return (bytes[0] & 0xc0) == 0x80 || is_accent ? 0 : 1 + (size_t)is_wide;
}

size_t wr_text_width(const char *text)
{
    size_t width = 0;

    for (; *text != '\0'; text++) {
        width += columns_for((const unsigned char *)text);
    }
    return width;
}

/* Whether `edits` insertions, deletions, changes or swaps of neighbours can turn a into b. */
static bool within_edits(const char *a, const char *b, int edits)
{
    while (*a != '\0' && *a == *b) {
        a++;
        b++;
    }
    if (*a == '\0' || *b == '\0') {
        return strlen(a) + strlen(b) <= (size_t)edits;
    }
    if (edits == 0) {
        return false;
    }

    bool swapped = a[0] == b[1] && a[1] == b[0];
    return within_edits(a + 1, b, edits - 1) || within_edits(a, b + 1, edits - 1) ||
           within_edits(a + 1, b + 1, edits - 1) ||
           (swapped && within_edits(a + 2, b + 2, edits - 1));
}

bool wr_resembles(const char *word, const char *intended)
{
    /* Short words differ little from other real words, as "date" does from "rate". */
    if (strlen(intended) <= 4) {
        return word[0] == intended[0] && within_edits(word, intended, 1);
    }
    return within_edits(word, intended, strlen(intended) <= 7 ? 1 : 2);
}

bool wr_is_one_of(const char *text, const char *list)
{
    size_t length = strlen(text);

    assert(list[0] == '\0' || list[strlen(list) - 1] == '|');
    for (const char *end = list; *list != '\0'; list = ++end) {
        while (*end != '|') {
            end++;
        }
        if ((size_t)(end - list) == length && wr_same_letters(text, list, length)) {
            return true;
        }
    }
    return false;
}
