/* Changing bytes at random breaks JSON before any of our code sees it, so this changes tokens. */
#include "base/hash.h"
#include "maps/scenario/roles.h"
#include "tests/fuzz/fuzz.h"

static const char *const numbers[] = {
    "0",     "-0",   "1",      "-1",  "0.5", "2",    "90",   "-90",   "180",        "-180", "360",
    "89.99", "1e-9", "1e-320", "1e6", "1e9", "-1e9", "1e15", "1e308", "4294967296", "null", "1,5",
};

static const char *const words[] = {
    "",
    " ",
    "NULL",
    "NaN",
    "1,5 km",
    "1,500",
    "1e15 kt",
    "50%",
    "never",
    "true",
    "plane",
    "globe",
    "uniform(0, 1e15)",
    "normal(-5; 0,5)",
    "lognormal(1, 5)",
    "choice(0, 1)",
    "triangular(0, 0, 9)",
    "0, 1, 2",
    "(2:1,2)",
    "[1]",
    "Point",
    "LineString",
    "Polygon",
    "MultiPoint",
    "MultiLineString",
    "MultiPolygon",
    "GeometryCollection",
    "Feature",
    "crs",
    "EPSG:32633",
    "bbox",
    "name",
    "any",
    "vehicle",
    "\xff\xfe",
    "\xef\xbb\xbf",
    "\r\n",
    ";",
    "\t",
    "\"",
    "mean",
};

typedef struct span {
    size_t start;
    size_t end;
} span;

static size_t draw(uint64_t *state, size_t count)
{
    *state = wr_hash_number(*state, 1);
    return count > 0 ? (size_t)(*state % count) : 0;
}

static bool is_among(char c, const char *set)
{
    return c != '\0' && strchr(set, c);
}

/* The run of these characters that comes first after a random place. It may be empty. */
static span find_run(const char *bytes, size_t length, const char *set, uint64_t *state)
{
    span run = {draw(state, length), 0};

    while (run.start < length && !is_among(bytes[run.start], set)) {
        run.start++;
    }
    for (run.end = run.start; run.end < length && is_among(bytes[run.end], set);) {
        run.end++;
    }
    while (run.start > 0 && is_among(bytes[run.start - 1], set)) {
        run.start--;
    }
    return run;
}

/* From an opening bracket to its closing one, or else to the end of a line. */
static span find_group(const char *bytes, size_t length, uint64_t *state)
{
    span group = find_run(bytes, length, memchr(bytes, '{', length) ? "[{" : "\n", state);
    int depth = 0;

    group.start += draw(state, group.end - group.start);
    for (group.end = group.start; group.end < length;) {
        char c = bytes[group.end++];

        depth += is_among(c, "[{") - is_among(c, "]}");
        if (depth <= 0 && (is_among(c, "]}") || (c == '\n' && group.end > group.start + 1))) {
            break;
        }
    }
    return group;
}

static const char *any_term(uint64_t *state)
{
    const wr_role_terms *terms = wr_terms((wr_role)draw(state, WR_ROLE_COUNT));
    size_t index = draw(state, terms->property_count + 2);

    return index < terms->property_count && terms->properties[index].name
               ? terms->properties[index].name
               : terms->name;
}

/* Chooses a span, and writes what is to replace it. */
static span choose_change(const char *bytes, size_t length, uint64_t *state, wr_text *change)
{
    static const char digits[] = "0123456789.-";
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_";
    size_t kind = draw(state, 10);
    span place = kind < 3   ? find_run(bytes, length, digits, state)
                 : kind < 5 ? find_run(bytes, length, letters, state)
                            : find_group(bytes, length, state);
    span other =
        kind < 3 ? find_run(bytes, length, digits, state) : find_group(bytes, length, state);

    if (kind < 2) {
        wr_text_append(change, "%s", numbers[draw(state, WR_COUNT(numbers))]);
    } else if (kind == 2 || kind == 5) {
        wr_text_append_bytes(change, bytes + other.start, other.end - other.start);
    } else if (kind < 5) {
        wr_text_append(change, "%s",
                       kind == 3 ? any_term(state) : words[draw(state, WR_COUNT(words))]);
    } else if (kind == 6) {
        wr_text_append_bytes(change, bytes + place.start, place.end - place.start);
        wr_text_append(change, ",");
        place.end = place.start;
    } else if (kind == 7) {
        place.end += place.end < length && bytes[place.end] == ',';
    } else if (kind == 8) {
        const char *role = strstr(bytes + place.start, "\"role\"");
        const char *key = any_term(state);

        place.start = place.end = role ? (size_t)(role - bytes) : place.start;
        wr_text_append(change, "\"%s\":\"%s\",", key,
                       draw(state, 2) ? numbers[draw(state, WR_COUNT(numbers))]
                                      : words[draw(state, WR_COUNT(words))]);
    } else {
        place.start = draw(state, length);
        place.end = place.start + (place.start < length);
        wr_text_append_bytes(change, &(char){(char)draw(state, 256)}, 1);
    }
    return place;
}

size_t fuzz_mutate(char *bytes, size_t length, size_t room, uint64_t seed)
{
    wr_text old = {0};
    wr_text change = {0};

    wr_text_append_bytes(&old, bytes, length);
    wr_text_append(&change, "%s", "");
    FUZZ_CHECK(!old.failed && !change.failed);

    span place = choose_change(old.items, length, &seed, &change);
    size_t rest = length - place.end;
    if (place.start + change.count + rest <= room) {
        memcpy(bytes + place.start, change.items, change.count);
        memcpy(bytes + place.start + change.count, old.items + place.end, rest);
        length = place.start + change.count + rest;
    }
    free(old.items);
    free(change.items);
    return length;
}
