/* planner/trials turns a selection's requests into scores.
 *
 * An evaluator stands for some candidates of any kind, and can run each in a range of worlds. The
 * replicator spreads those runs over threads and ranks, and knows nothing else of the candidates.
 * route_evaluator.c is the evaluator of single routes. */
#pragma once

#include "base/job/parallel_map.h"
#include "sim/kernel/worlds.h"
#include "stats/selection/analysis.h"

/* It is the first member of each kind's own struct. Candidates go by their numbers. */
typedef struct wr_evaluator wr_evaluator;

struct wr_evaluator {
    size_t count;
    bool has_slow_worlds;  /* drawing one costs far more than a trial in it, as with a fire */
    bool has_large_worlds; /* the draws of a block outgrow the cache */

    /* Bounds on a candidate's outcomes, and all the work that a budget is charged for a trial. */
    wr_entry (*bounds)(wr_evaluator *evaluator, size_t candidate);

    /* The work of one trial alone, once its world is drawn. */
    uint64_t (*work)(const wr_evaluator *evaluator, size_t candidate);

    /* The outcomes must depend on the candidate and the worlds alone. It must not allocate. */
    wr_item_status (*run)(wr_evaluator *evaluator, size_t candidate, const wr_world_range *worlds,
                          const wr_item *item, wr_outcomes *outcomes, wr_error *error);
};
