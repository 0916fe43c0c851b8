/* The loop between the analysis and the replicator: ask, run trials, tell. */
#pragma once

#include "planner/search/candidates.h"
#include "planner/trials/replicator.h"
#include "planner/trials/route_evaluator.h"
#include "stats/selection/findings.h"

/* The feasible candidates are the analysis's alternatives, in the same order. */
typedef struct wr_selection_run {
    wr_arena arena;
    const wr_settings *settings;
    wr_analysis analysis;
    wr_route_evaluator routes;
    wr_replicator replicator;
    size_t *candidate_of; /* for each alternative */
    bool *is_baseline;    /* likewise: the result compares the winner with it */

    uint64_t coarsening; /* of pursuit */
    bool is_over;
    bool ran_out_of_work;
} wr_selection_run;

/* There must be a feasible candidate. The selection run must stay where it is, and the settings and
 * candidates must outlive it. False when memory runs out; free the selection run either way. */
bool wr_selection_run_start(wr_selection_run *run, const wr_settings *settings,
                            const wr_candidates *candidates, double seconds_left);

/* Trials that have been run and not yet told. */
typedef struct wr_batch {
    wr_scores scores;
    bool is_last; /* there is no more to ask, or the budget cut it short */
    bool ran_out_of_work;
} wr_batch;

/* A step is these two. Between them the state may be saved, and would then run the batch again.
 * `work_limit` is the caller's, and WR_UNLIMITED if none was given. */
bool wr_run_next_batch(wr_selection_run *run, const wr_deadline *deadline, uint64_t work_limit,
                       wr_batch *batch, wr_error *error);
void wr_tell_batch(wr_selection_run *run, const wr_batch *batch);

/* Lengthens the steps of pursuit by this factor. */
void wr_coarsen(wr_selection_run *run, uint64_t coarsening);

/* It is read into a selection run that has just been started. */
void wr_serialize_selection_run(wr_archive archive, wr_selection_run *run);

void wr_selection_run_free(wr_selection_run *run);
