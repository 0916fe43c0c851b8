#include "stats/sources/table/numeral.h"

#include "base/list.h"
#include "base/text.h"

#include <string.h>

enum {
    LONGEST = 120
};

static const char *const symbols[] = {"", "%", "$", "\u20ac", "\u00a3", "\u00a5"};

enum {
    PERCENT = 1,
    FIRST_CURRENCY,
    LONGEST_UNIT = 20,
};

const char *wr_symbol_text(char symbol)
{
    return symbols[(size_t)symbol];
}

static size_t length_of_any(const char *text, const char *const *choices, size_t count)
{
    for (size_t i = 0; !wr_is_digit(*text) && i < count; i++) {
        if (strncmp(text, choices[i], strlen(choices[i])) == 0) {
            return strlen(choices[i]);
        }
    }
    return 0;
}

/* Spaces of three widths, and the Swiss apostrophe. */
static size_t length_of_gap(const char *text)
{
    static const char *const gaps[] = {" ", "\u00a0", "\u202f", "\u2009", "'", "\u2019"};

    return length_of_any(text, gaps, WR_COUNT(gaps));
}

static const char *skip_gaps_and_currency(const char *text, wr_numeral *numeral)
{
    for (const char *start = NULL; start != text && *text != '\0' && !wr_is_digit(*text);) {
        start = text;
        text += length_of_gap(text);
        for (size_t i = FIRST_CURRENCY; i < WR_COUNT(symbols); i++) {
            size_t length = length_of_any(text, &symbols[i], 1);

            numeral->symbol = (char)(length > 0 ? (char)i : numeral->symbol);
            text += length;
        }
    }
    return text;
}

/* A unit has no digits, so that "1h 30min", "3x4" and dates are not taken for quantities. */
static bool is_like_unit(const char *text)
{
    bool begins_well = (*text >= 'a' && *text <= 'z') || (*text >= 'A' && *text <= 'Z') ||
                       *text == '/' || (*text & 0x80);

    return begins_well && strlen(text) <= LONGEST_UNIT && !strpbrk(text, WR_DIGITS ",;|\t");
}

/* Copies the digits and marks, with a space for each gap within them. Returns where they end. */
static const char *copy_body(const char *text, char *body)
{
    for (;;) {
        size_t gap = *text == '\0' || *text == '.' || *text == ',' ? 0 : length_of_gap(text);

        if (gap > 0 && strspn(text + gap, WR_DIGITS) == 3) {
            *body++ = ' ';
            text += gap;
        } else if (wr_is_digit(*text) || *text == '.' || *text == ',') {
            *body++ = *text++;
        } else {
            *body = '\0';
            return text;
        }
    }
}

/* Whether the first `length` bytes are digits in threes, parted by one kind of mark. */
static bool is_grouped(const char *body, size_t length)
{
    size_t lead = strspn(body, WR_DIGITS);
    bool leads_well = lead >= 1 && lead <= 3 && body[0] != '0';

    if (!leads_well || length <= lead || (length - lead) % 4 != 0) {
        return false;
    }
    for (size_t at = lead; at < length; at += 4) {
        if (body[at] != body[lead] || strspn(body + at + 1, WR_DIGITS) != 3) {
            return false;
        }
    }
    return true;
}

/* Sets *point to the place of the decimal mark, or to the body's length. */
static bool find_point(const char *body, char usual_mark, wr_numeral *numeral, size_t *point)
{
    size_t length = strlen(body);
    size_t first = strspn(body, WR_DIGITS);
    size_t last = length;

    *point = length;
    if (first == length) {
        return length > 0;
    }
    while (wr_is_digit(body[--last])) {
    }

    if (is_grouped(body, length)) {
        if (body[first] != ' ' && first == last) {
            numeral->doubtful_mark = body[first];
            *point = body[first] == usual_mark ? first : length;
        } else if (body[first] != ' ') {
            numeral->decimal_mark = body[first] == '.' ? ',' : '.';
        }
        return true;
    }

    numeral->decimal_mark = body[last];
    *point = last;
    return body[last] != ' ' && length > 1 &&
           (first == last || (body[first] != body[last] && is_grouped(body, last)));
}

static const char *copy_exponent(const char *text, char *plain)
{
    size_t sign = *text == 'e' || *text == 'E' ? 1U + (text[1] == '+' || text[1] == '-') : 0;
    size_t digits = sign > 0 ? strspn(text + sign, WR_DIGITS) : 0;
    size_t length = digits > 0 ? sign + digits : 0;

    memcpy(plain, text, length);
    plain[length] = '\0';
    return text + length;
}

wr_numeral wr_read_numeral(const char *text, size_t length, char usual_mark)
{
    static const char *const minuses[] = {"-", "\u2212", "("};
    char copy[LONGEST + 1];
    char body[LONGEST + 1];
    char plain[LONGEST + 1];
    wr_numeral numeral = {0};
    size_t point = 0;

    if (length > LONGEST) {
        return numeral;
    }
    memcpy(copy, text, length);
    copy[length] = '\0';

    const char *sign = skip_gaps_and_currency(copy, &numeral);
    size_t minus = length_of_any(sign, minuses, WR_COUNT(minuses));
    const char *rest =
        copy_body(skip_gaps_and_currency(sign + minus + (*sign == '+'), &numeral), body);
    if (!find_point(body, usual_mark, &numeral, &point)) {
        return (wr_numeral){0};
    }

    char *end = plain;
    for (size_t i = 0; body[i] != '\0'; i++) {
        if (i == point || wr_is_digit(body[i])) {
            *end++ = (char)(i == point ? '.' : body[i]);
        }
    }

    /* With an exponent, 1.234E5, a mark is never for thousands. */
    const char *after = copy_exponent(rest, end);
    if (after > rest && numeral.doubtful_mark && numeral.doubtful_mark != usual_mark) {
        return wr_read_numeral(text, length, numeral.doubtful_mark);
    }
    if (after > rest && numeral.doubtful_mark) {
        numeral = (wr_numeral){.decimal_mark = numeral.doubtful_mark, .symbol = numeral.symbol};
    }

    after = skip_gaps_and_currency(after, &numeral);
    bool is_percent = *after == '%';
    after += is_percent;
    numeral.symbol = (char)(is_percent ? PERCENT : numeral.symbol);
    if (*sign == '(' && *after++ != ')') {
        return (wr_numeral){0};
    }

    const char *cursor = plain;
    numeral.is_number = after == copy + length;
    numeral.unit_at = !is_percent && is_like_unit(after) ? (size_t)(after - copy) : 0;
    bool ends_well = numeral.is_number || numeral.unit_at > 0;
    if (!ends_well || !wr_read_number(&cursor, &numeral.value)) {
        return (wr_numeral){0};
    }
    numeral.value = (minus > 0 ? -numeral.value : numeral.value) / (is_percent ? 100 : 1);
    return numeral;
}
