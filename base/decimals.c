#include "base/decimals.h"

#include "base/text.h"

#include <string.h>

#define MINUS_SIGN "\u2212"

static size_t digits_before(const char *text, const char *at)
{
    size_t count = 0;

    while (at - count > text && wr_is_digit(*(at - count - 1))) {
        count++;
    }
    return count;
}

/* As in "1,500", but not "0,125", "1250,125" or "1,250e3". */
static bool could_mark_thousands(const char *text, const char *comma)
{
    size_t lead = digits_before(text, comma);

    return lead >= 1 && lead <= 3 && *(comma - lead) != '0' && strspn(comma + 1, WR_DIGITS) == 3 &&
           comma[4] != 'e' && comma[4] != 'E';
}

/* Whether it stands between digits, in a number that has no other mark. */
static bool could_mark_decimals(const char *text, const char *comma)
{
    const char *start = comma - digits_before(text, comma);
    const char *end = comma + 1 + strspn(comma + 1, WR_DIGITS);
    bool follows_mark = start > text && (start[-1] == '.' ||
                                         (start[-1] == ',' && digits_before(text, start - 1) > 0));
    bool precedes_mark = (*end == '.' || *end == ',') && wr_is_digit(end[1]);

    return start < comma && end > comma + 1 && !follows_mark && !precedes_mark;
}

static bool is_decimal_comma(const char *text, const char *comma)
{
    return could_mark_decimals(text, comma) && !could_mark_thousands(text, comma);
}

bool wr_read_decimal(const char **cursor, double *number)
{
    bool has_minus_sign = strncmp(*cursor, MINUS_SIGN, strlen(MINUS_SIGN)) == 0;
    const char *start = *cursor + (has_minus_sign ? strlen(MINUS_SIGN) : 0);
    const char *end = start;
    char copy[128];

    if (has_minus_sign && !wr_is_digit(*start)) {
        return false;
    }
    WR_TRY(wr_read_number(&end, number));

    size_t lead = (size_t)(end - start);
    bool is_short_whole = strspn(start, "+-" WR_DIGITS) == lead && lead < sizeof copy / 2;
    if (*end == ',' && is_short_whole && is_decimal_comma(start, end)) {
        const char *read = copy;

        wr_format(copy, sizeof copy, "%.*s.%.60s", (int)lead, start, end + 1);
        WR_TRY(wr_read_number(&read, number));
        end = start + (read - copy);
    }
    *number = has_minus_sign ? -*number : *number;
    *cursor = end;
    return true;
}

const char *wr_find_grouping_point(const char *text)
{
    for (const char *point = strchr(text, '.'); point; point = strchr(point + 1, '.')) {
        if (could_mark_thousands(text, point)) {
            return point - digits_before(text, point);
        }
    }
    return NULL;
}

bool wr_continues_number(const char *text)
{
    if (*text == ',' || *text == '.' || *text == '\'') {
        return wr_is_digit(text[1]);
    }
    return strspn(wr_skip_spaces(text), WR_DIGITS) == 3;
}

bool wr_could_be_one_number(const char *list)
{
    const char *comma = strchr(list, ',');
    bool has_one_comma = comma && !strchr(comma + 1, ',') && !strchr(list, ';');

    return has_one_comma && could_mark_decimals(list, comma) && strspn(comma + 1, WR_DIGITS) < 3;
}

static bool settle_beside_semicolons(char *list, wr_error *error)
{
    for (char *comma = strchr(list, ','); comma; comma = strchr(comma + 1, ',')) {
        if (!is_decimal_comma(list, comma)) {
            return wr_reject(error, "beside semicolons, a comma could mark decimals or thousands; "
                                    "write the numbers with a decimal point and no grouping");
        }
        *comma = '.';
    }
    for (char *semicolon = strchr(list, ';'); semicolon; semicolon = strchr(semicolon, ';')) {
        *semicolon = ',';
    }
    return true;
}

/* "1,000, 2,500" is two numbers to a person and four to us. Its tight commas are each followed by
 * three digits, where others have a space or the digits begin with a zero. */
static bool has_grouped_digits(const char *list)
{
    bool has_space = false;
    bool has_group = false;
    bool has_leading_zero = false;

    for (const char *c = strchr(list, ','); c; c = strchr(c + 1, ',')) {
        bool is_group = strspn(c + 1, WR_DIGITS) == 3;

        has_space |= c[1] == ' ';
        has_group |= is_group;
        has_leading_zero |= is_group && c[1] == '0';
    }
    return has_leading_zero || (has_group && has_space);
}

bool wr_settle_commas(char *list, size_t wanted, wr_error *error)
{
    size_t decimal = 0;
    size_t separators = 0;
    bool has_tight_separator = false; /* with a digit on each side */

    if (strchr(list, ';')) {
        return settle_beside_semicolons(list, error);
    }
    for (const char *c = strchr(list, ','); c; c = strchr(c + 1, ',')) {
        bool is_decimal = is_decimal_comma(list, c);

        decimal += is_decimal;
        separators += !is_decimal;
        has_tight_separator |= !is_decimal && c > list && wr_is_digit(c[-1]) && wr_is_digit(c[1]);
    }

    bool is_mixed = decimal > 0 && separators > 0 && !has_tight_separator;
    if (is_mixed && separators + 1 == wanted) {
        for (char *c = strchr(list, ','); c; c = strchr(c + 1, ',')) {
            *c = is_decimal_comma(list, c) ? '.' : ',';
        }
        return true;
    }
    if (has_grouped_digits(list)) {
        return wr_reject(error, "a comma could part two numbers or group digits; write numbers "
                                "with no grouping, and a space after each comma");
    }
    if (is_mixed && wanted == 0) {
        return wr_reject(error,
                         "a comma could part two numbers or mark decimals; put a space after "
                         "each that parts them, or part them with semicolons");
    }
    return true;
}
