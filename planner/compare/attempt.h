/* One selection by one competitor, judged against the truth; and the record of many. */
#pragma once

#include "planner/compare/competitors.h"

typedef struct wr_attempt {
    double shortfall;
    double gap;      /* NaN if it ended with none */
    bool has_stated; /* a gap, at some time */
    bool has_misled;
    uint64_t trials;
    double seconds;
} wr_attempt;

/* Zeroed, it is empty. Checkpoints hold it word for word. */
typedef struct wr_record {
    uint64_t correct;
    uint64_t good;
    uint64_t stated;
    uint64_t misled;
    wr_tally shortfalls;
    wr_tally gaps;
    wr_tally trials;
    wr_tally seconds;
} wr_record;

static_assert(sizeof(wr_record) == 16 * sizeof(uint64_t), "a stored format");

/* The runner is polled as it goes. */
wr_item_status wr_make_attempt(wr_problem *problem, const wr_competitor *competitor,
                               uint64_t repeat, const wr_item *item, wr_runner *runner,
                               wr_attempt *attempt, wr_error *error);

void wr_record_attempt(wr_record *record, const wr_attempt *attempt, double indifference);

wr_showing wr_sum_up(const wr_record *record, const wr_competitor *competitor);
