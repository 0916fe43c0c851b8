/* Where hundreds of hazards overlap, an event lies far from its place in time, and insertion alone
 * would take quadratic time. Dealing the events into buckets first leaves it little to do. Included
 * by code that is compiled once for each vector path. */
#pragma once

#include "sim/kernel/timeline.h"

enum {
    CROWDED_ROWS = 512
};

WR_INLINE bool is_crowded(const timeline *line, size_t vector)
{
    return line->counts[vector * WR_LANES] >= CROWDED_ROWS;
}

WR_INLINE uint32_t bucket_of(double time, double end, uint32_t buckets)
{
    return time > 0 ? (uint32_t)(wr_min(time / end, 1) * (buckets - 1)) : 0;
}

/* Stable, so the sort that follows gives the same bits with or without it. It also fills in the
 * exits' changes. */
static void bucket_sort_column(timeline *line, size_t column, double end, wr_kernel_memory *memory)
{
    event *top = &line->events[column / WR_LANES];
    size_t lane = column % WR_LANES;
    uint32_t count = line->counts[column];
    wr_loose_event *loose = memory->loose;
    uint32_t *next_row = memory->buckets;

    memset(next_row, 0, (count + 1) * sizeof *next_row);
    for (uint32_t i = 0; i < count; i++) {
        const event *entry = &top[(i & ~1U) * line->vectors];
        double time = top[i * line->vectors].time[lane];
        double sign = i % 2 ? -1 : 1;

        loose[i] = (wr_loose_event){time, sign * entry->rate[lane], sign * entry->cost_rate[lane],
                                    bucket_of(time, end, count)};
        next_row[loose[i].bucket + 1]++;
    }
    for (uint32_t i = 1; i < count; i++) {
        next_row[i] += next_row[i - 1];
    }
    for (uint32_t i = 0; i < count; i++) {
        event *to = &top[next_row[loose[i].bucket]++ * line->vectors];

        to->time[lane] = loose[i].time;
        to->rate[lane] = loose[i].rate;
        to->cost_rate[lane] = loose[i].cost_rate;
    }
}

static size_t sort_crowded_columns(timeline *line, size_t vector, lanes end, lanes *lengths,
                                   wr_kernel_memory *memory)
{
    for (size_t lane = 0; lane < WR_LANES; lane++) {
        bucket_sort_column(line, vector * WR_LANES + lane, end[lane], memory);
    }
    return sort_columns(line, vector, true, end, lengths);
}
