/* The two-stage procedure of Nelson and Matejcik (1995), which gains from common random numbers.
 * It takes every paired difference to have the same variance (sphericity), and estimates that from
 * the residuals of a two-way analysis of the first stage. */
#include "stats/estimators/constants.h"
#include "stats/selection/procedures/two_stage.h"

static double degrees_of_freedom(size_t alternatives, double first_stage)
{
    return ((double)alternatives - 1) * (first_stage - 1);
}

static double constant(size_t alternatives, double first_stage, double confidence)
{
    return wr_dunnett_constant(alternatives, degrees_of_freedom(alternatives, first_stage),
                               confidence);
}

static bool start(wr_selection *selection)
{
    return wr_start_stages(selection, constant);
}

static void add_residuals(wr_selection *selection, const wr_scores *told)
{
    wr_stages *plans = selection->state;

    for (const double *scores = told->scores; scores < told->scores + told->count; scores++) {
        double mean = 0;

        for (size_t i = 0; i < selection->count; i++) {
            mean += (scores[i * told->stride] - mean) / (double)(i + 1);
        }
        for (size_t i = 0; i < selection->count; i++) {
            wr_tally_add(&plans[i].residuals, &scores[i * told->stride], &mean, 1);
        }
    }
}

static void plan_second_stage(wr_selection *selection)
{
    const wr_stages *plans = selection->state;
    uint64_t first_stage = selection->settings.first_stage;
    double degrees = degrees_of_freedom(selection->count, (double)first_stage);
    double squares = 0;

    for (size_t i = 0; i < selection->count; i++) {
        squares += plans[i].residuals.squares;
    }
    for (size_t i = 0; i < selection->count; i++) {
        wr_plan_stages(selection, i, degrees > 0 ? 2 * squares / degrees : 0, first_stage);
    }
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    if (selection->request.first < selection->settings.first_stage) {
        add_residuals(selection, told);
    }
    if (wr_ends_first_stage(selection, told)) {
        plan_second_stage(selection);
    }

    selection->best = wr_leading_survivor(selection);
    if (wr_stages_are_over(selection)) {
        wr_conclude_by_means(selection);
    }
}

const wr_procedure wr_nelson_matejcik = {
    .name = "nelson-matejcik",
    .assumes = WR_ASSUMES_SPHERICITY,
    .start = start,
    .ask = wr_ask_stages,
    .tell = tell,
    .serialize = wr_serialize_stages,
    .is_normal_theory = true,
};
