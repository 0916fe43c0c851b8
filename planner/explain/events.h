/* The kinds of event that trials of one route have, and which trials have each.
 *
 * An event counts even if it would only have come after the vehicle's loss. Otherwise the mere
 * want of anything that happens late would seem to foretell a loss. */
#pragma once

#include "sim/agents/journal.h"

enum {
    WR_MOST_EVENT_KINDS = 1024,
    WR_TIMED_TRIALS = 4096,
};

typedef struct wr_event_record {
    wr_happening example;
    uint64_t *trials; /* a bit for each */
    float *times;     /* of its first coming, in the first trials that have it */
    size_t count;
    size_t before_failure; /* the trials that did not arrive, and had it in time to matter */
    double time_sum;
} wr_event_record;

/* Zeroed, it is empty. Its memory is in an arena. */
typedef struct wr_events {
    size_t capacity; /* in trials */
    size_t trial_count;
    uint64_t *failures; /* a bit for each trial that did not arrive in time */
    size_t failure_count;

    wr_event_record *kinds;
    size_t kind_count;
    uint16_t *slots; /* a hash table of their numbers, from 1 */
} wr_events;

/* These give false when memory runs out. */
bool wr_start_events(wr_events *events, size_t capacity, wr_arena *arena);
bool wr_add_events(wr_events *events, const wr_journal *journal, wr_arena *arena);

typedef bool wr_event_filter(const wr_events *events, const wr_event_record *kind);

/* Up to `most` kinds that pass the filter and come in some trials but not all, the earliest first.
 * It prefers those nearest to half, and of several that always go together takes the earliest. */
size_t wr_choose_events(const wr_events *events, wr_event_filter *filter, size_t most,
                        const wr_event_record **chosen);

static inline bool wr_has_bit(const uint64_t *bits, size_t index)
{
    return bits[index / 64] >> index % 64 & 1;
}
