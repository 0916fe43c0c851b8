#include "stats/selection/history.h"

/* Between milestones the count of scores grows by this much. */
#define GROWTH 1.25

enum {
    FIRST_MILESTONE = 5
};

bool wr_start_histories(const wr_analysis *analysis, wr_arena *arena,
                        wr_estimate_history **histories)
{
    size_t count = analysis->selection.count;

    *histories = NULL;
    if (count > WR_MOST_WITH_HISTORY) {
        return true;
    }
    *histories = wr_arena_allocate(arena, count, sizeof **histories);
    for (size_t i = 0; *histories && i < count; i++) {
        (*histories)[i].bounds[0] = analysis->alternative_states[i].entry.scores[0];
        (*histories)[i].bounds[1] = analysis->alternative_states[i].entry.scores[1];
    }
    return *histories != NULL;
}

/* The last milestone moves along until it is far enough from the one before, or marks an
 * elimination. */
static bool is_last_settled(const wr_estimate_history *history)
{
    const wr_tally *last = &history->milestones[history->count - 1];

    return history->count == 1 || last->count == history->eliminated_at ||
           (double)last->count >= GROWTH * (double)last[-1].count;
}

/* A selection may be over after its first batch, so that is looked into. */
static void follow_first_batch(const double *scores, size_t count, wr_estimate_history *history)
{
    wr_tally tally = {0};

    for (size_t next = FIRST_MILESTONE; next < count && history->count < WR_MOST_MILESTONES / 2;
         next += next / 3) {
        wr_tally_add(&tally, scores + tally.count, NULL, next - tally.count);
        history->milestones[history->count++] = tally;
    }
}

void wr_follow_histories(const wr_analysis *analysis, const wr_scores *told,
                         wr_estimate_history *histories)
{
    for (size_t i = 0; histories && i < analysis->request.alternative_count; i++) {
        size_t a = analysis->request.alternatives[i];
        wr_estimate_history *history = &histories[a];

        if (history->count == 0) {
            follow_first_batch(told->scores + i * told->stride, told->count, history);
        }
        history->count += history->count == 0 ||
                          (history->count < WR_MOST_MILESTONES && is_last_settled(history));
        history->milestones[history->count - 1] = analysis->alternative_states[a].scores;
        if (history->eliminated_at == 0 && analysis->selection.alternatives[a].is_eliminated) {
            history->eliminated_at = analysis->alternative_states[a].scores.count;
        }
    }
}
