/* How each alternative's estimate moved as its scores came in, for plotting. */
#ifndef WR_STATS_SELECTION_HISTORY_H
#define WR_STATS_SELECTION_HISTORY_H

#include "stats/selection/analysis.h"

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

/* An estimate history for each alternative, in the arena; none if there are very many. False when
 * memory runs out. */
bool wr_start_histories(const wr_analysis *analysis, wr_arena *arena,
                        wr_estimate_history **histories);

/* After each telling. `histories` may be NULL. */
void wr_follow_histories(const wr_analysis *analysis, const wr_scores *told,
                         wr_estimate_history *histories);

#endif
