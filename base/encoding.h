/* Turning the bytes that editors save into UTF-8. */
#pragma once

#include "base/text.h"

/* The length of the well-formed UTF-8 character at `text`, or 0. */
size_t wr_utf8_length(const char *text, size_t available);

bool wr_is_utf8(const char *bytes, size_t length);

/* Whether wr_decode would change nothing, so that a large file need not be copied. */
bool wr_is_plain_utf8(const char *bytes, size_t length);

/* Fills the empty `utf8`, which the caller frees even on failure. Takes UTF-8, UTF-16 and UTF-32,
 * with or without a byte-order mark. Anything else sets *guessed, and is read as Windows-1252:
 * all of it, or only the stray bytes if most of it is UTF-8. */
bool wr_decode(const char *bytes, size_t length, wr_text *utf8, bool *guessed, wr_error *error);

/* The same from an encoding that iconv knows by this name. */
bool wr_decode_from(const char *encoding, const char *bytes, size_t length, wr_text *utf8,
                    wr_error *error);
