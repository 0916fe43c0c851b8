#include "stats/selection/selection.h"

#include "stats/selection/procedures/procedures.h"

#include <math.h>

/* The indifference that is assumed, in standard deviations. */
#define ASSUMED_DEVIATIONS 0.1

bool wr_selection_start(wr_selection *selection, const wr_procedure *procedure,
                        const wr_selection_settings *settings, const wr_alternative *alternatives,
                        size_t count)
{
    assert(count > 0 && settings->favourite < count);
    *selection = (wr_selection){
        .procedure = procedure,
        .settings = *settings,
        .count = count,
        .best = settings->favourite,
        .gap = NAN,
        .constant = NAN,
    };
    selection->alternatives =
        wr_arena_copy(&selection->arena, alternatives, count, sizeof *alternatives);
    selection->request.alternatives = wr_arena_allocate(&selection->arena, count, sizeof(size_t));
    selection->state = wr_arena_allocate(&selection->arena, procedure->state_size, 1);
    WR_TRY(selection->alternatives && selection->request.alternatives && selection->state);

    for (wr_alternative *a = selection->alternatives; a < selection->alternatives + count; a++) {
        a->estimate = a->weighted_mean = a->versus_best[0] = a->versus_best[1] = NAN;
    }
    return procedure->start ? procedure->start(selection) : true;
}

void wr_selection_free(wr_selection *selection)
{
    wr_arena_free(&selection->arena);
}

void wr_selection_allow(wr_selection *selection, uint64_t work)
{
    selection->allowance =
        (wr_allowance){.is_given = true, .work = work, .least = work, .most = work};
}

static void clear_request(wr_selection *selection)
{
    selection->request.alternative_count = 0;
    selection->request.work = 0;
}

const wr_request *wr_selection_ask(wr_selection *selection)
{
    do {
        clear_request(selection);
        selection->request.independent =
            selection->settings.independent || selection->procedure->needs_independence;
        selection->request.count = selection->procedure->ask(selection);
    } while (selection->request.count == 0 && !selection->is_finished);

    return selection->is_finished ? NULL : &selection->request;
}

const wr_request *wr_selection_ask_more(wr_selection *selection, size_t alternative, uint64_t count)
{
    clear_request(selection);
    wr_request_add(selection, alternative);
    selection->request.count = count;
    return &selection->request;
}

double wr_indifference_for(double variance)
{
    double exact = ASSUMED_DEVIATIONS * sqrt(variance);

    if (exact < 1e-100) {
        return 0;
    }

    /* To two digits, for a person will read it. */
    double power = floor(log10(exact)) - 1;
    return power < 0 ? round(exact * pow(10, -power)) / pow(10, -power)
                     : round(exact / pow(10, power)) * pow(10, power);
}

/* Normal scores' variances say nothing of their means, so a choice that rests on the variances
 * alone leaves the proofs as they are. */
static double assume_indifference(const wr_selection *selection)
{
    double variance = 0;

    for (size_t i = 0; i < selection->count; i++) {
        variance += wr_tally_variance(&selection->alternatives[i].scores);
    }
    return wr_indifference_for(variance / (double)selection->count);
}

void wr_selection_tell(wr_selection *selection, const wr_scores *told)
{
    const wr_request *request = &selection->request;
    wr_selection_settings *settings = &selection->settings;

    assert(told->count <= request->count);
    for (size_t i = 0; i < request->alternative_count; i++) {
        wr_tally_add(&selection->alternatives[request->alternatives[i]].scores,
                     told->scores + i * told->stride, NULL, told->count);
    }
    selection->work += told->count * request->work;

    if (isnan(settings->indifference) && wr_has_reached(selection, told, settings->first_stage)) {
        settings->indifference = assume_indifference(selection);
    }
    if (!selection->is_finished) {
        selection->procedure->tell(selection, told);
    }
    assert(selection->best < selection->count && !(selection->gap < 0));
}

size_t wr_count_survivors(const wr_selection *selection)
{
    size_t count = 0;

    for (size_t i = 0; i < selection->count; i++) {
        count += !selection->alternatives[i].is_eliminated;
    }
    return count;
}
