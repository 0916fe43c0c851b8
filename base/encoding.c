#include "base/encoding.h"

#include "base/list.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

/* Ctrl-Z, which the Windows command `copy` appends. */
#define END_OF_FILE '\x1a'

size_t wr_utf8_length(const char *text, size_t available)
{
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;

    if (bytes[0] < 0x80) {
        return 1;
    }

    size_t length = 2 + (size_t)(bytes[0] >= 0xe0) + (size_t)(bytes[0] >= 0xf0);
    if (bytes[0] < 0xc0 || bytes[0] > 0xf4 || length > available) {
        return 0;
    }

    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3fU);
    }

    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    return code >= least_code[length] && code <= 0x10ffff && !is_surrogate ? length : 0;
}

bool wr_is_utf8(const char *bytes, size_t length)
{
    for (size_t at = 0, step = 0; at < length; at += step) {
        step = wr_utf8_length(bytes + at, length - at);
        WR_TRY(step > 0);
    }
    return true;
}

/* Our formats begin with a mark or an ASCII character, so the first four bytes tell. */
static const char *wide_encoding(const char *bytes, size_t length)
{
    if (length < 4) {
        return NULL;
    }

    bool little = memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] != 0 && bytes[1] == 0);
    if (little) {
        return bytes[2] == 0 && bytes[3] == 0 ? "UTF-32LE" : "UTF-16LE";
    }
    if (bytes[0] == 0 && bytes[1] == 0) {
        return "UTF-32BE";
    }
    return bytes[0] == 0 || memcmp(bytes, "\xfe\xff", 2) == 0 ? "UTF-16BE" : NULL;
}

/* Whether sound UTF-8 characters outnumber stray bytes, as when one word was pasted in from another
 * encoding. */
static bool is_mostly_utf8(const char *bytes, size_t length)
{
    size_t sound = 0;
    size_t stray = 0;

    for (size_t at = 0; at < length;) {
        size_t step = wr_utf8_length(bytes + at, length - at);

        sound += step > 1;
        stray += step == 0;
        at += step > 0 ? step : 1;
    }
    return sound > stray;
}

/* The text has room for it. Advances *in to the end, or to a byte that is no character. */
static bool append_converted(iconv_t converter, const char **in, size_t length, wr_text *utf8)
{
    char *out = utf8->items + utf8->count;
    size_t room = utf8->capacity - utf8->count - 1;

    /* iconv does not write to its input. */
    size_t outcome = iconv(converter, (char **)in, &length, &out, &room);

    utf8->count = (size_t)(out - utf8->items);
    return outcome != (size_t)-1;
}

/* With `keeps_utf8`, only the bytes that are not UTF-8 already are converted. */
static bool append_all(iconv_t converter, bool keeps_utf8, const char **in, const char *end,
                       wr_text *utf8)
{
    while (*in < end) {
        size_t left = (size_t)(end - *in);
        size_t kept = keeps_utf8 ? wr_utf8_length(*in, left) : 0;

        memcpy(utf8->items + utf8->count, *in, kept);
        utf8->count += kept;
        *in += kept;
        if (kept == 0) {
            WR_TRY(append_converted(converter, in, keeps_utf8 ? 1 : left, utf8));
        }
    }
    return true;
}

static bool convert(const char *encoding, bool keeps_utf8, const char *bytes, size_t length,
                    wr_text *utf8, wr_error *error)
{
    WR_TRY_MEMORY(wr_reserve(utf8, 3 * length + 1), error);

    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        WR_TRY_MEMORY(errno != ENOMEM, error);
        return wr_reject(error,
                         "its bytes cannot be converted from %s on this system; save it as UTF-8",
                         encoding);
    }

    const char *in = bytes;
    bool ok = append_all(converter, keeps_utf8, &in, bytes + length, utf8);
    iconv_close(converter);
    utf8->items[utf8->count] = '\0';
    if (!ok) {
        return wr_reject(error, "not text in UTF-8 or %s (at byte %td); save it as UTF-8", encoding,
                         in - bytes);
    }
    return true;
}

bool wr_decode_from(const char *encoding, const char *bytes, size_t length, wr_text *utf8,
                    wr_error *error)
{
    return convert(encoding, false, bytes, length, utf8, error);
}

static size_t byte_order_mark_length(const char *bytes, size_t length)
{
    size_t at = 0;

    while (length - at >= 3 && memcmp(bytes + at, "\xef\xbb\xbf", 3) == 0) {
        at += 3;
    }
    return at;
}

bool wr_is_plain_utf8(const char *bytes, size_t length)
{
    if (length == 0 || wide_encoding(bytes, length)) {
        return false;
    }
    return byte_order_mark_length(bytes, length) == 0 && bytes[length - 1] != END_OF_FILE &&
           wr_is_utf8(bytes, length);
}

bool wr_decode(const char *bytes, size_t length, wr_text *utf8, bool *guessed, wr_error *error)
{
    /* An editor may keep the mark of a file that it saves in another encoding. */
    size_t marks = byte_order_mark_length(bytes, length);

    bytes += marks;
    length -= marks;

    const char *encoding = wide_encoding(bytes, length);
    *guessed = !encoding && !wr_is_utf8(bytes, length);
    if (encoding) {
        WR_TRY(convert(encoding, false, bytes, length, utf8, error));
    } else if (*guessed) {
        WR_TRY(convert("WINDOWS-1252", is_mostly_utf8(bytes, length), bytes, length, utf8, error));
    } else {
        wr_text_append_bytes(utf8, bytes, length);
        WR_TRY_MEMORY(!utf8->failed, error);
    }

    marks = byte_order_mark_length(utf8->items, utf8->count);
    utf8->count -= marks;
    memmove(utf8->items, utf8->items + marks, utf8->count);
    utf8->count -= utf8->count > 0 && utf8->items[utf8->count - 1] == END_OF_FILE;
    utf8->items[utf8->count] = '\0';
    return true;
}
