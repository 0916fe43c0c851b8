#include "stats/selection/history.h"

/* Between milestones the count of scores grows by this much. */
#define GROWTH 1.25

enum {
    FIRST_MILESTONE = 5
};

/* The last milestone moves along until it is far enough from the one before, or marks an
 * elimination. */
static bool is_last_settled(const wr_estimate_history *history)
{
    const wr_tally *last = &history->milestones[history->count - 1];

    return history->count == 1 || last->count == history->eliminated_at ||
           (double)last->count >= GROWTH * (double)last[-1].count;
}

void wr_begin_history(wr_estimate_history *history, const double *scores, size_t count)
{
    wr_tally tally = {0};

    for (size_t next = FIRST_MILESTONE; next < count && history->count < WR_MOST_MILESTONES / 2;
         next += next / 3) {
        wr_tally_add(&tally, scores + tally.count, NULL, next - tally.count);
        history->milestones[history->count++] = tally;
    }
}

void wr_add_to_history(wr_estimate_history *history, const wr_tally *tally, bool is_eliminated)
{
    if (history->count == 0 || (history->count < WR_MOST_MILESTONES && is_last_settled(history))) {
        history->count++;
    }
    history->milestones[history->count - 1] = *tally;
    if (history->eliminated_at == 0 && is_eliminated) {
        history->eliminated_at = tally->count;
    }
}
