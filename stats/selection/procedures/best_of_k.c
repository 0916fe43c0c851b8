/* The two-stage procedure of Dudewicz and Dalal (1975), Lee and Fishwick's "non-iterative" method.
 * Weights on the two stages' means make every standardised error a t variable whatever the true
 * variance.
 *
 * The proof needs independent alternatives, so this never uses common random numbers. */
#include "stats/estimators/constants.h"
#include "stats/selection/procedures/two_stage.h"

#include <math.h>

static bool start(wr_selection *selection)
{
    return wr_start_stages(selection, wr_dudewicz_dalal_constant);
}

static double weighted_mean(const wr_stages *plan, const wr_tally *scores, double first_count)
{
    if (plan->needed == 0) {
        return scores->mean; /* with no variance the weights are undefined */
    }

    double total = (double)plan->total;
    double second_count = total - first_count;
    double second_mean =
        plan->first_mean + (scores->mean - plan->first_mean) * total / second_count;

    /* The weight w for which w^2 / first_count + (1 - w)^2 / second_count = 1 / needed. */
    double weight =
        first_count / total * (1 + sqrt(second_count / first_count * (total / plan->needed - 1)));
    return second_mean + weight * (plan->first_mean - second_mean);
}

static void decide(wr_selection *selection)
{
    wr_alternative *alternatives = selection->alternatives;
    const wr_stages *plans = selection->state;

    selection->best = 0;
    for (size_t i = 0; i < selection->count; i++) {
        alternatives[i].weighted_mean = weighted_mean(&plans[i], &alternatives[i].scores,
                                                      (double)selection->settings.first_stage);
        if (alternatives[i].weighted_mean - alternatives[i].handicap >
            alternatives[selection->best].weighted_mean - alternatives[selection->best].handicap) {
            selection->best = i;
        }
    }
    wr_conclude(selection);
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    for (size_t i = 0; wr_ends_first_stage(selection, told) && i < selection->count; i++) {
        wr_plan_stages(selection, i, wr_tally_variance(&selection->alternatives[i].scores),
                       selection->settings.first_stage + 1);
    }

    selection->best = wr_leading_survivor(selection);
    if (wr_stages_are_over(selection)) {
        decide(selection);
    }
}

const wr_procedure wr_best_of_k = {
    .name = "best-of-k",
    .assumes = WR_ASSUMES_NORMAL,
    .start = start,
    .ask = wr_ask_stages,
    .tell = tell,
    .serialize = wr_serialize_stages,
    .needs_independence = true,
    .is_normal_theory = true,
};
