/* A selection problem whose answer is known, and which can be posed again and again. */
#pragma once

#include "base/job/runner.h"
#include "planner/compare/comparison.h"
#include "stats/selection/analysis.h"
#include "stats/selection/budget.h"

typedef struct wr_problem wr_problem;

/* Each thread has memory of its own in the problem, and passes its number. */
struct wr_problem {
    wr_arena arena;
    void *state;

    size_t count;
    wr_entry *entries; /* each with a work of 1, so that budgets are in trials */
    size_t capacity;   /* the most scores that `draw` gives at a time */
    uint64_t least_batch;
    double trial_work;    /* what a typical trial really costs */
    double deviation;     /* of a typical score */
    bool has_common_part; /* so that common random numbers make a difference */

    /* Begins a repeat, and returns how far each alternative's true mean is behind the best's. */
    const double *(*pose)(wr_problem *problem, int thread, uint64_t repeat);

    /* Gives the request's first `count` replications, or an even number fewer. A repeat's scores
     * are the same for every method. */
    bool (*draw)(wr_problem *problem, int thread, const wr_request *request, uint64_t count,
                 wr_scores *scores, wr_error *error);

    /* These may be NULL. The serializer is given `state`, and only writes: a problem reads the
     * runner's checkpoint as it is made. */
    wr_serializer *serialize;
    void (*release)(wr_problem *problem);
};

/* These fill a zeroed problem, and describe it in the comparison, whose options they follow.
 * Release the problem either way. */
bool wr_make_synthetic_problem(wr_problem *problem, wr_comparison *comparison, wr_error *error);
bool wr_problem_of_routes(wr_problem *problem, const wr_scenario *scenario,
                          const wr_work_budget *work, wr_runner *runner, wr_comparison *comparison,
                          wr_error *error);
