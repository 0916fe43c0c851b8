/* The two-stage procedure of Rinott (1978). It chooses by plain means, at the price of a slightly
 * larger constant than best-of-k's. The proof needs independent alternatives. */
#include "stats/estimators/constants.h"
#include "stats/selection/procedures/two_stage.h"

static bool start(wr_selection *selection)
{
    return wr_start_stages(selection, wr_rinott_constant);
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    for (size_t i = 0; wr_ends_first_stage(selection, told) && i < selection->count; i++) {
        wr_plan_stages(selection, i, wr_tally_variance(&selection->alternatives[i].scores),
                       selection->settings.first_stage);
    }

    selection->best = wr_leading_survivor(selection);
    if (wr_stages_are_over(selection)) {
        wr_conclude_by_means(selection);
    }
}

const wr_procedure wr_rinott = {
    .name = "rinott",
    .assumes = WR_ASSUMES_NORMAL,
    .start = start,
    .ask = wr_ask_stages,
    .tell = tell,
    .serialize = wr_serialize_stages,
    .needs_independence = true,
    .is_normal_theory = true,
};
