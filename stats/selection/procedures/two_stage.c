#include "stats/selection/procedures/two_stage.h"

#include <math.h>

/* Centuries of trials; it stands for "never" where the indifference is zero. */
#define MOST_REPLICATIONS 0x1p60

bool wr_start_stages(wr_selection *selection, wr_constant_function *constant)
{
    const wr_selection_settings *settings = &selection->settings;

    if (selection->count > 1) {
        selection->constant =
            settings->constant > 0
                ? settings->constant
                : constant(selection->count, (double)settings->first_stage, settings->confidence);
    }
    selection->state = wr_arena_allocate(&selection->arena, selection->count, sizeof(wr_stages));
    return selection->state != NULL;
}

void wr_serialize_stages(wr_archive archive, wr_selection *selection)
{
    _Static_assert(sizeof(wr_stages) == 6 * sizeof(double), "a stored layout");
    wr_serialize_words(archive, "stages", selection->state, selection->count * sizeof(wr_stages));
}

static uint64_t remaining(const wr_selection *selection, size_t alternative)
{
    const wr_stages *plan = (const wr_stages *)selection->state + alternative;
    uint64_t total = plan->total > 0 ? plan->total : selection->settings.first_stage;

    return total - selection->alternatives[alternative].scores.count;
}

/* The alternatives advance together, so a deadline finds all of their estimates improved. */
uint64_t wr_ask_stages(wr_selection *selection)
{
    uint64_t count = WR_UNLIMITED;

    for (size_t i = 0; i < selection->count; i++) {
        if (remaining(selection, i) > 0) {
            wr_request_add(selection, i);
            count = wr_fewer(count, remaining(selection, i));
        }
    }
    return count;
}

bool wr_ends_first_stage(const wr_selection *selection, const wr_scores *told)
{
    return selection->request.first + told->count == selection->settings.first_stage;
}

void wr_plan_stages(wr_selection *selection, size_t alternative, double variance, uint64_t least)
{
    wr_stages *plan = (wr_stages *)selection->state + alternative;
    double ratio = selection->constant / selection->settings.indifference;

    plan->first_mean = selection->alternatives[alternative].scores.mean;
    plan->needed = variance > 0 && selection->count > 1 ? variance * ratio * ratio : 0;
    plan->total = (uint64_t)fmin(fmax(ceil(plan->needed), (double)least), MOST_REPLICATIONS);
}

uint64_t wr_second_stage_work(const wr_selection *selection)
{
    double work = 0;

    for (size_t i = 0; i < selection->count; i++) {
        work += (double)remaining(selection, i) * (double)selection->alternatives[i].work;
    }
    return (uint64_t)fmin(work, 0x1p62);
}

bool wr_second_stage_is_supplied(const wr_selection *selection)
{
    const wr_stages *plans = selection->state;

    for (size_t i = 0; i < selection->count; i++) {
        uint64_t supply = selection->alternatives[i].supply;

        if (supply > 0 && plans[i].total > supply) {
            return false;
        }
    }
    return true;
}

bool wr_stages_are_over(const wr_selection *selection)
{
    const wr_stages *plans = selection->state;

    return plans[0].total > 0 && wr_second_stage_work(selection) == 0;
}

/* What these procedures prove is that no rival's error exceeds the best's by more than the
 * indifference, whatever the means. Hsu's intervals follow (Nelson and Matejcik 1995). */
void wr_conclude_by_means(wr_selection *selection)
{
    wr_alternative *alternatives = selection->alternatives;
    double margin = selection->settings.indifference;
    double highest = -INFINITY;
    double second = -INFINITY;

    wr_conclude(selection);
    for (size_t i = 0; i < selection->count; i++) {
        double mean = alternatives[i].scores.mean;

        selection->best = mean > highest ? i : selection->best;
        second = fmax(second, fmin(mean, highest));
        highest = fmax(highest, mean);
    }

    for (size_t i = 0; selection->count > 1 && i < selection->count; i++) {
        double lead = alternatives[i].scores.mean - (i == selection->best ? second : highest);

        alternatives[i].versus_best[0] = fmin(lead - margin, 0);
        alternatives[i].versus_best[1] = fmax(lead + margin, 0);
    }
}
