#include "stats/mining/dependencies.h"

#include "base/error.h"
#include "base/list.h"

#include <math.h>

/* No weaker dependency could be significant at 1%, even if it were the only one tried. */
#define LEAST_G 4

typedef struct search {
    const wr_streams *streams;
    size_t words;
    size_t all_hits;
    double level;
    double *log_factorials;
    uint64_t *sets; /* the trials of the current precursor, at each length */
    wr_dependencies *found;
} search;

static size_t count_bits(uint64_t bits)
{
    return (size_t)__builtin_popcountll(bits);
}

static double cell(double seen, double row, double column, double total)
{
    return seen > 0 ? seen * log(seen * total / (row * column)) : 0;
}

static double g_of(const search *s, size_t trials, size_t hits)
{
    double total = (double)s->streams->trial_count;
    double all_hits = (double)s->all_hits;
    double with = (double)trials;
    double a = (double)hits;

    return 2 * (cell(a, with, all_hits, total) + cell(with - a, with, total - all_hits, total) +
                cell(all_hits - a, total - with, all_hits, total) +
                cell(total - with - all_hits + a, total - with, total - all_hits, total));
}

static double log_choices(const search *s, size_t from, size_t taken)
{
    return s->log_factorials[from] - s->log_factorials[taken] - s->log_factorials[from - taken];
}

/* Twice the hypergeometric tail on the side where the count lies. */
static double exact_p(const search *s, size_t trials, size_t hits)
{
    size_t total = s->streams->trial_count;
    size_t misses = total - s->all_hits;
    bool is_high = (double)hits * (double)total > (double)trials * (double)s->all_hits;
    size_t first = is_high ? hits : trials > misses ? trials - misses : 0;
    size_t last = !is_high ? hits : trials < s->all_hits ? trials : s->all_hits;
    double tail = 0;

    for (size_t k = first; k <= last; k++) {
        tail += exp(log_choices(s, s->all_hits, k) + log_choices(s, misses, trials - k) -
                    log_choices(s, total, trials));
    }
    return 2 * tail;
}

/* The G of a precursor without the events that have a bit in `dropped`. */
static double g_without(const search *s, const wr_dependency *d, size_t dropped)
{
    size_t trials = 0;
    size_t hits = 0;

    for (size_t w = 0; w < s->words; w++) {
        uint64_t bits = UINT64_MAX;

        for (size_t i = 0; i < d->length; i++) {
            bits &= dropped >> i & 1 ? UINT64_MAX : s->streams->events[d->events[i]][w];
        }
        trials += count_bits(bits);
        hits += count_bits(bits & s->streams->outcome[w]);
    }
    return g_of(s, trials, hits);
}

static bool adds_to_its_parts(const search *s, const wr_dependency *d)
{
    for (size_t dropped = 1; dropped + 1 < (size_t)1 << d->length; dropped++) {
        if (d->g < g_without(s, d, dropped) + WR_LEAST_ADDED_G) {
            return false;
        }
    }
    return true;
}

static double g_to_beat(const search *s)
{
    const wr_dependencies *found = s->found;

    return found->count == found->wanted ? found->items[found->count - 1].g : LEAST_G;
}

static void consider(const search *s, wr_dependency d)
{
    wr_dependencies *found = s->found;

    if (d.g <= g_to_beat(s) || !adds_to_its_parts(s, &d)) {
        return;
    }
    d.p_value = exact_p(s, d.trials, d.hits) * (double)found->possible;
    if (d.p_value > s->level) {
        return;
    }

    size_t place = found->count < found->wanted ? found->count++ : found->count - 1;
    for (; place > 0 && found->items[place - 1].g < d.g; place--) {
        found->items[place] = found->items[place - 1];
    }
    found->items[place] = d;
}

/* Tries every precursor of `length` events that begins with this one. G is convex, so among parts
 * of its trials it is largest for all of the hits, or all of the misses. */
static void extend(const search *s, const wr_dependency *parent, size_t length)
{
    const uint64_t *before = s->sets + parent->length * s->words;
    uint64_t *set = s->sets + (parent->length + 1) * s->words;
    size_t first = parent->length > 0 ? parent->events[parent->length - 1] + 1 : 0;

    for (size_t event = first; event < s->streams->event_count; event++) {
        wr_dependency d = *parent;

        d.events[d.length++] = event;
        d.trials = d.hits = 0;
        for (size_t w = 0; w < s->words; w++) {
            set[w] = before[w] & s->streams->events[event][w];
            d.trials += count_bits(set[w]);
            d.hits += count_bits(set[w] & s->streams->outcome[w]);
        }
        d.g = g_of(s, d.trials, d.hits);

        double bound = fmax(g_of(s, d.hits, d.hits), g_of(s, d.trials - d.hits, 0));
        if (d.length == length) {
            s->found->examined++;
            consider(s, d);
        } else if (bound > g_to_beat(s) && bound >= d.g + WR_LEAST_ADDED_G) {
            extend(s, &d, length);
        }
    }
}

static bool search_all(search *s)
{
    WR_TRY(wr_new(s->log_factorials, s->streams->trial_count + 1));
    WR_TRY(wr_new(s->sets, (WR_LONGEST_PRECURSOR + 1) * s->words));
    for (size_t i = 1; i <= s->streams->trial_count; i++) {
        s->log_factorials[i] = s->log_factorials[i - 1] + log((double)i);
    }
    for (size_t w = 0; w < s->words; w++) {
        s->sets[w] = UINT64_MAX;
        s->all_hits += count_bits(s->streams->outcome[w]);
    }

    /* The short ones first, since they raise the G that the long ones must beat. */
    for (size_t length = 1; s->found->wanted > 0 && length <= WR_LONGEST_PRECURSOR; length++) {
        extend(s, &(wr_dependency){.length = 0}, length);
    }
    return true;
}

bool wr_find_dependencies(const wr_streams *streams, double level, wr_dependencies *found)
{
    uint64_t m = streams->event_count;
    size_t words = wr_words_for_bits(streams->trial_count);
    search s = {.streams = streams, .words = words, .level = level, .found = found};

    found->count = found->examined = 0;
    found->possible = m * (m * m + 5) / 6;

    bool ok = search_all(&s);
    free(s.log_factorials);
    free(s.sets);
    return ok;
}
