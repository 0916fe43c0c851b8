/* The many trials that stand in for the true means of a scenario's routes. */
#pragma once

#include "planner/compare/comparison.h"
#include "planner/trials/replicator.h"

typedef struct wr_long_run {
    wr_replicator replicator;
    wr_request request; /* for every route */
    uint64_t trials;
    wr_tally *scores;
    wr_tally *lags; /* behind the best */
} wr_long_run;

/* The settings, evaluator and arena must outlive it. Free its replicator either way. */
bool wr_long_run_init(wr_long_run *run, const wr_settings *settings, wr_evaluator *evaluator,
                      uint64_t trials, wr_arena *arena);

/* Goes on from where it is to its end, which a deadline may bring forward. */
bool wr_make_long_run(wr_long_run *run, wr_runner *runner, wr_error *error);

/* Fills in the comparison's truths, and returns the deviation of a typical score. */
double wr_sum_up_long_run(const wr_long_run *run, wr_comparison *comparison);

void wr_serialize_long_run(wr_archive archive, wr_long_run *run);
