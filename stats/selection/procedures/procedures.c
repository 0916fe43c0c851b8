#include "stats/selection/procedures/procedures.h"

#include "base/list.h"
#include "base/text.h"
#include "wayrank/run.h"

#include <string.h>

enum {
    BATCHES_A_DOUBLING = 8
};

#define ADDRESS_OF(procedure) &(procedure),

const wr_procedure *wr_procedure_at(size_t index)
{
    static const wr_procedure *const procedures[] = {WR_PROCEDURES(ADDRESS_OF)};

    return index < WR_COUNT(procedures) ? procedures[index] : NULL;
}

const char *wr_method_name(size_t index)
{
    return wr_procedure_at(index) ? wr_procedure_at(index)->name : NULL;
}

bool wr_find_procedure(const char *name, const wr_procedure **procedure, wr_error *error)
{
    char names[sizeof error->message] = "";

    for (size_t i = 0; wr_procedure_at(i); i++) {
        *procedure = wr_procedure_at(i);
        if (strcmp(name, (*procedure)->name) == 0) {
            return true;
        }
        wr_add_to_list(names, sizeof names, ", ", (*procedure)->name);
    }
    return wr_reject(error, "there is no method \"%s\"; the methods are %s", name, names);
}

void wr_request_add(wr_selection *selection, size_t alternative)
{
    wr_request *request = &selection->request;
    uint64_t done = selection->alternatives[alternative].scores.count;

    assert(request->alternative_count < selection->count);
    assert(request->alternative_count == 0 || request->first == done);
    request->alternatives[request->alternative_count++] = alternative;
    request->first = done;
    request->work += selection->alternatives[alternative].work;
}

void wr_request_survivors(wr_selection *selection)
{
    for (size_t i = 0; i < selection->count; i++) {
        if (!selection->alternatives[i].is_eliminated) {
            wr_request_add(selection, i);
        }
    }
}

uint64_t wr_ask_growing_batch(wr_selection *selection)
{
    const wr_selection_settings *settings = &selection->settings;
    uint64_t least = settings->least_batch;

    wr_request_survivors(selection);

    uint64_t done = selection->request.first;
    if (done < settings->first_stage && least < settings->first_stage) {
        return settings->first_stage - done;
    }
    return (done / (BATCHES_A_DOUBLING * least) + 1) * least - done % least;
}

size_t wr_leading_survivor(const wr_selection *selection)
{
    const wr_alternative *alternatives = selection->alternatives;
    size_t leader = SIZE_MAX;

    for (size_t i = 0; i < selection->count; i++) {
        if (!alternatives[i].is_eliminated &&
            (leader == SIZE_MAX || wr_is_ahead(&alternatives[i], &alternatives[leader]))) {
            leader = i;
        }
    }
    assert(leader != SIZE_MAX);
    return leader;
}

void wr_follow_leader(wr_selection *selection, const wr_scores *told)
{
    (void)told;
    selection->best = wr_leading_survivor(selection);
}

uint64_t wr_least_supply(const wr_selection *selection)
{
    uint64_t least = WR_UNLIMITED;

    for (size_t i = 0; i < selection->request.alternative_count; i++) {
        uint64_t supply = selection->alternatives[selection->request.alternatives[i]].supply;

        least = supply > 0 ? wr_fewer(least, supply) : least;
    }
    return least;
}

void wr_conclude(wr_selection *selection)
{
    /* Without bounds or an assumption, a mean cannot be proven from any number of scores. */
    assert(selection->procedure->needs_bounds || selection->procedure->assumes);
    selection->is_finished = true;
    selection->gap = selection->count > 1 ? selection->settings.indifference : 0;
    selection->assumes = selection->count > 1 ? selection->procedure->assumes : NULL;
}
