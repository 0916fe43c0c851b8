/* How each alternative's estimate moved as its scores came in, for plotting. */
#pragma once

#include "stats/estimators/tally.h"

#include <stdbool.h>

enum {
    WR_MOST_MILESTONES = 64,
    WR_MOST_WITH_HISTORY = 1000,
};

typedef struct wr_estimate_history {
    wr_tally milestones[WR_MOST_MILESTONES]; /* at ever longer intervals, and then the latest */
    size_t count;
    uint64_t eliminated_at; /* its count of scores then, or 0 */
    double bounds[2];       /* on any one score */
} wr_estimate_history;

/* A selection may be over after its first batch, so that batch gets milestones of its own. */
void wr_begin_history(wr_estimate_history *history, const double *scores, size_t count);

/* After each telling, the first too. `tally` is of all the alternative's scores so far. */
void wr_add_to_history(wr_estimate_history *history, const wr_tally *tally, bool is_eliminated);
