/* Lee and Fishwick's iterative method: after each batch, a paired t interval on every difference,
 * at Bonferroni's level for all pairs, and whatever is significantly worse than a survivor goes.
 *
 * The paper goes on until one is left, which two equal routes would never allow, so this also
 * stops when the intervals put the leader within the indifference of the rest. Looking again and
 * again spends the error rate many times over, so the method proves nothing. */
#include "stats/estimators/constants.h"
#include "stats/selection/procedures/pairs.h"

#include <math.h>

typedef struct iterative {
    uint64_t replications;
    double quantile;
    double quantile_degrees;
} iterative;

/* The quantile falls ever more slowly, so an old one is good, and errs on the safe side. */
static void update_quantile(const wr_selection *selection, iterative *state)
{
    double degrees = (double)state->replications - 1;
    double pairs = fmax((double)selection->count * ((double)selection->count - 1) / 2, 1);

    if (degrees > 1.01 * state->quantile_degrees) {
        state->quantile = wr_student_quantile(wr_error_rate(selection) / (2 * pairs), degrees);
        state->quantile_degrees = degrees;
    }
}

static uint64_t ask(wr_selection *selection)
{
    const iterative *state = selection->state;
    uint64_t batch = selection->settings.first_stage;

    wr_request_survivors(selection);
    return batch - state->replications % batch;
}

static void screen(wr_selection *selection, iterative *state)
{
    const wr_request *request = &selection->request;

    update_quantile(selection, state);
    for (size_t i = 0; i < request->alternative_count; i++) {
        size_t b = request->alternatives[i];
        bool *is_out = &selection->alternatives[b].is_eliminated;

        for (size_t j = 0; j < request->alternative_count && !*is_out; j++) {
            *is_out = j != i &&
                      wr_lower_limit(selection, request->alternatives[j], b, state->quantile) > 0;
        }
    }

    selection->best = wr_leading_survivor(selection);
    selection->is_finished = true;
    for (size_t b = 0; b < selection->count; b++) {
        if (b != selection->best && !selection->alternatives[b].is_eliminated &&
            wr_lower_limit(selection, selection->best, b, state->quantile) <
                -selection->settings.indifference) {
            selection->is_finished = false;
        }
    }
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    iterative *state = selection->state;

    wr_tally_pairs(selection, told);
    state->replications += told->count;
    selection->best = wr_leading_survivor(selection);
    if (state->replications % selection->settings.first_stage == 0) {
        screen(selection, state);
    }
}

static void serialize(wr_archive archive, wr_selection *selection)
{
    iterative *state = selection->state;

    wr_serialize_pairs(archive, selection);
    wr_serialize_count(archive, "replications", &state->replications);
    wr_serialize_number(archive, "quantile", &state->quantile);
    wr_serialize_number(archive, "quantile_degrees", &state->quantile_degrees);
}

const wr_procedure wr_iterative = {
    .name = "iterative",
    .state_size = sizeof(iterative),
    .start = wr_start_pairs,
    .ask = ask,
    .tell = tell,
    .serialize = serialize,
    .most_alternatives = WR_MOST_PAIRED,
    .is_normal_theory = true,
};
