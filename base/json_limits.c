#include "base/json_limits.h"

#include "base/text.h"

enum {
    DEEPEST = 100,
    MOST_CONTAINERS = 16000000,
    MOST_VALUES = 50000000,
    LONGEST_TOKEN_MEBIBYTES = 16,
};

typedef struct json_counts {
    size_t depth;
    size_t objects[DEEPEST + 1]; /* directly within each open list or object */
    size_t containers;
    size_t positions; /* lists that begin with a number */
    size_t values;
    bool has_opened_list;
} json_counts;

static bool count_container(json_counts *c, char bracket, wr_error *error)
{
    if (c->depth == DEEPEST) {
        return wr_reject(error, "brackets nest deeper than the limit of %d", DEEPEST);
    }
    if (bracket == '{' && ++c->objects[c->depth] > WR_MOST_FEATURES) {
        return wr_reject(error, "more than the limit of %d features, or other objects in one list",
                         WR_MOST_FEATURES);
    }
    c->objects[++c->depth] = 0;
    if (++c->containers > MOST_CONTAINERS) {
        return wr_reject(error, "more than the limit of %d lists and objects", MOST_CONTAINERS);
    }
    return true;
}

/* By the token's first character. */
static bool count_token(json_counts *c, char first, wr_error *error)
{
    bool is_number = first == '-' || wr_is_digit(first);
    bool opens = first == '[' || first == '{';

    c->positions += c->has_opened_list && is_number;
    c->values += first == ',' || opens;
    c->depth -= c->depth > 0 && (first == ']' || first == '}');
    c->has_opened_list = first == '[';

    if (c->positions > WR_MOST_POSITIONS) {
        return wr_reject(error,
                         "more than the limit of %d positions; clip or simplify it with ogr2ogr",
                         WR_MOST_POSITIONS);
    }
    if (c->values > MOST_VALUES) {
        return wr_reject(error, "more than the limit of %d values", MOST_VALUES);
    }
    return opens ? count_container(c, first, error) : true;
}

static bool is_space(char c)
{
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

static bool is_punctuation(char c)
{
    return c == ',' || c == '[' || c == ']' || c == ':' || c == '{' || c == '}';
}

static size_t end_of_token(const char *text, size_t at, size_t length)
{
    char first = text[at++];

    if (first == '"') {
        while (at < length && text[at] != '"') {
            at += text[at] == '\\' ? 2 : 1;
        }
        return at + 1;
    }
    while (!is_punctuation(first) && at < length && !is_punctuation(text[at]) &&
           !is_space(text[at])) {
        at++;
    }
    return at;
}

bool wr_check_json_limits(const char *text, size_t length, wr_error *error)
{
    json_counts c = {0};

    for (size_t at = 0; at < length;) {
        if (is_space(text[at])) {
            at++;
            continue;
        }

        size_t end = end_of_token(text, at, length);
        if (end - at > (size_t)LONGEST_TOKEN_MEBIBYTES << 20) {
            return wr_reject(error, "one value is longer than the limit of %d MiB",
                             LONGEST_TOKEN_MEBIBYTES);
        }
        WR_TRY(count_token(&c, text[at], error));
        at = end;
    }
    return true;
}
