/* Subset selection from one sample, with Hsu's intervals for multiple comparisons with the best.
 *
 * Both follow from one event: that no rival's error exceeds the true best's by more than a paired t
 * limit, at Bonferroni's level for k - 1 (Nelson, Swann, Goldsman and Song 2001). Pairing allows
 * for common random numbers and unequal variances. */
#include "stats/estimators/constants.h"
#include "stats/selection/procedures/pairs.h"

#include <math.h>

/* As many replications as the allowance and the table hold, or with neither, the first stage. */
static uint64_t sample_size(wr_selection *selection)
{
    wr_allowance *allowance = &selection->allowance;
    uint64_t work = selection->request.work;
    uint64_t done = selection->request.first;
    uint64_t size = wr_least_supply(selection);

    if (allowance->work != WR_UNLIMITED) {
        size = wr_fewer(size, allowance->work / work);
    }
    size = size == WR_UNLIMITED || size < done ? done : size;

    allowance->least = size * work;
    allowance->most = allowance->least + work - 1;
    return size;
}

static void conclude(wr_selection *selection, uint64_t size)
{
    wr_alternative *alternatives = selection->alternatives;
    double quantile =
        wr_student_quantile(wr_error_rate(selection) / wr_rivals(selection), (double)size - 1);

    wr_conclude(selection);
    for (size_t a = 0; selection->count > 1 && a < selection->count; a++) {
        double most = INFINITY;

        for (size_t b = 0; b < selection->count; b++) {
            most = b == a ? most : fmin(most, -wr_lower_limit(selection, b, a, quantile));
        }
        alternatives[a].is_eliminated = most < 0;
        alternatives[a].versus_best[1] = fmax(most, 0) + 0.0;
    }

    for (size_t a = 0; selection->count > 1 && a < selection->count; a++) {
        double least = 0;

        for (size_t b = 0; b < selection->count; b++) {
            if (b != a && !alternatives[b].is_eliminated) {
                least = fmin(least, wr_lower_limit(selection, a, b, quantile));
            }
        }
        alternatives[a].versus_best[0] = least;
    }

    selection->best = wr_leading_survivor(selection);
    selection->gap = selection->count > 1 ? 0 - alternatives[selection->best].versus_best[0] : 0;
}

/* It asks for nothing if the first stage turns out to be the whole sample. */
static uint64_t ask(wr_selection *selection)
{
    uint64_t *size = selection->state;

    wr_request_survivors(selection);
    if (!selection->allowance.is_given) {
        return selection->settings.first_stage - selection->request.first;
    }

    *size = *size > 0 ? *size : sample_size(selection);
    if (*size == selection->request.first) {
        conclude(selection, *size);
    }
    return *size - selection->request.first;
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    const uint64_t *size = selection->state;
    uint64_t count = selection->request.first + told->count;

    wr_tally_pairs(selection, told);
    selection->best = wr_leading_survivor(selection);
    if (count > 1 && (count == *size || count == wr_least_supply(selection))) {
        conclude(selection, count);
    } else {
        selection->allowance.is_wanted = count == selection->settings.first_stage;
    }
}

static void serialize(wr_archive archive, wr_selection *selection)
{
    wr_serialize_pairs(archive, selection);
    wr_serialize_count(archive, "size", selection->state);
}

const wr_procedure wr_subset = {
    .name = "subset",
    .assumes = WR_ASSUMES_NORMAL,
    .state_size = sizeof(uint64_t), /* the sample's size; 0 during the first stage */
    .start = wr_start_pairs,
    .ask = ask,
    .tell = tell,
    .serialize = serialize,
    .most_alternatives = WR_MOST_PAIRED,
    .is_normal_theory = true,
    .plans_ahead = true,
    .takes_one_sample = true,
};
