/* Equal replications of every alternative: until the budget ends, or a fixed number of them. */
#include "stats/selection/procedures/procedures.h"

const wr_procedure wr_equal = {
    .name = "equal",
    .ask = wr_ask_growing_batch,
    .tell = wr_follow_leader,
    .spends_budget = true,
};

static uint64_t ask_for_sample(wr_selection *selection)
{
    wr_request_survivors(selection);
    return selection->settings.first_stage - selection->request.first;
}

static void count_sample(wr_selection *selection, const wr_scores *told)
{
    wr_follow_leader(selection, told);
    selection->is_finished = told->count == selection->request.count;
}

const wr_procedure wr_fixed_sample = {
    .name = "fixed",
    .ask = ask_for_sample,
    .tell = count_sample,
    .selects_nothing = true,
};
