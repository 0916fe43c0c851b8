#include "stats/selection/history.h"

/* Between milestones the count of scores grows by this much. */
#define GROWTH 1.25

enum {
    FIRST_MILESTONE = 5
};

bool wr_start_careers(const wr_analysis *analysis, wr_arena *arena, wr_career **careers)
{
    size_t count = analysis->selection.count;

    *careers = NULL;
    if (count > WR_MOST_WITH_HISTORY) {
        return true;
    }
    *careers = wr_arena_allocate(arena, count, sizeof **careers);
    for (size_t i = 0; *careers && i < count; i++) {
        (*careers)[i].bounds[0] = analysis->entrants[i].entry.scores[0];
        (*careers)[i].bounds[1] = analysis->entrants[i].entry.scores[1];
    }
    return *careers != NULL;
}

/* The last milestone moves along until it is far enough from the one before, or marks an
 * elimination. */
static bool is_last_settled(const wr_career *career)
{
    const wr_tally *last = &career->milestones[career->count - 1];

    return career->count == 1 || last->count == career->eliminated_at ||
           (double)last->count >= GROWTH * (double)last[-1].count;
}

/* A selection may be over after its first batch, so that is looked into. */
static void follow_first_batch(const double *scores, size_t count, wr_career *career)
{
    wr_tally tally = {0};

    for (size_t next = FIRST_MILESTONE; next < count && career->count < WR_MOST_MILESTONES / 2;
         next += next / 3) {
        wr_tally_add(&tally, scores + tally.count, NULL, next - tally.count);
        career->milestones[career->count++] = tally;
    }
}

void wr_follow_careers(const wr_analysis *analysis, const wr_scores *told, wr_career *careers)
{
    for (size_t i = 0; careers && i < analysis->request.alternative_count; i++) {
        size_t a = analysis->request.alternatives[i];
        wr_career *career = &careers[a];

        if (career->count == 0) {
            follow_first_batch(told->scores + i * told->stride, told->count, career);
        }
        career->count +=
            career->count == 0 || (career->count < WR_MOST_MILESTONES && is_last_settled(career));
        career->milestones[career->count - 1] = analysis->entrants[a].scores;
        if (career->eliminated_at == 0 && analysis->selection.alternatives[a].is_eliminated) {
            career->eliminated_at = analysis->entrants[a].scores.count;
        }
    }
}
