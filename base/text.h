/* Building and reading text. Numbers use a decimal point whatever locale the host has set. */
#pragma once

#include "base/error.h"

#include <stdarg.h>
#include <stddef.h>

#define WR_DIGITS "0123456789"

static inline bool wr_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* A growing string; zeroed, it is empty. Failure sticks, so a writer checks once at its end. */
typedef struct wr_text {
    char *items;
    size_t count;
    size_t capacity;
    bool failed;
} wr_text;

WR_PRINTF(2) void wr_text_append(wr_text *text, const char *format, ...);
void wr_text_vappend(wr_text *text, const char *format, va_list arguments);

/* Appends a user's words with their control characters made harmless. */
void wr_text_append_printable(wr_text *text, const char *words);
void wr_text_append_quoted(wr_text *text, const char *words); /* the same, in quotation marks */

/* Appends any bytes as they are. */
void wr_text_append_bytes(wr_text *text, const char *bytes, size_t count);

/* Passes the string to *string, for the caller to free, or frees it and reports the failure. */
bool wr_text_finish(wr_text *text, char **string, wr_error *error);

/* As snprintf and vsnprintf. */
WR_PRINTF(3) size_t wr_format(char *buffer, size_t size, const char *format, ...);
size_t wr_vformat(char *buffer, size_t size, const char *format, va_list arguments);

/* Appends an item to the text in `buffer`, after the separator unless it is the first. */
void wr_add_to_list(char *buffer, size_t size, const char *separator, const char *item);

/* A finite number in few digits, but enough to read back as the same. 32 bytes will do. */
void wr_format_exactly(char *buffer, size_t size, double number);

/* Reads a finite decimal number at *cursor and moves past it. */
bool wr_read_number(const char **cursor, double *number);

const char *wr_skip_spaces(const char *text);

/* The length of `text` without the spaces at its end. */
size_t wr_trimmed_length(const char *text);

/* Whether up to `most` bytes differ only in the case of ASCII letters. strncasecmp will not do: in
 * a Turkish locale it tells "I" from "i". */
bool wr_same_letters(const char *a, const char *b, size_t most);

/* Whether `text` is `word`, but for letter case and outer spaces. */
bool wr_is_word(const char *text, const char *word);

/* Whether the text is one of the words in `list`, which each end in '|', in any case. */
bool wr_is_one_of(const char *text, const char *list);

/* Copies `text` in lower case and without outer spaces. False if it does not fit. */
bool wr_fold(const char *text, char *folded, size_t size);

/* Replaces control characters and broken UTF-8, so that a terminal shows them as text. */
void wr_make_printable(char *text);

/* The columns that UTF-8 text takes on a terminal, near enough for a table. */
size_t wr_text_width(const char *text);

/* Whether `word` could be a typing mistake for `intended`. */
bool wr_resembles(const char *word, const char *intended);
