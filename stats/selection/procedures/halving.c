/* Sequential halving (Karnin, Koren and Somekh 2013). The budget is split evenly among log2 k
 * rounds, and after each the worse half goes. Earlier rounds' scores are kept. */
#include "stats/selection/procedures/procedures.h"

#include "base/list.h"

enum {
    /* These replications come before the allowance, so that a caller has something to time. */
    OPENING = 2
};

typedef struct halving {
    wr_ranked *order;
    uint64_t round_end; /* the replications that the survivors are to have; 0 between rounds */
} halving;

static bool start(wr_selection *selection)
{
    halving *state = selection->state;

    return wr_arena_new(&selection->arena, state->order, selection->count);
}

/* An even share of the work that is left, unless a table would then run out before the end. */
static uint64_t round_length(const wr_selection *selection)
{
    const wr_request *request = &selection->request;
    uint64_t allowed = selection->allowance.work;
    uint64_t supply = wr_least_supply(selection);
    uint64_t rounds = 0;
    double lengths = 0; /* of all the rounds to come, in lengths of this one */

    for (size_t left = request->alternative_count; left > 1 || rounds == 0; left = (left + 1) / 2) {
        lengths += (double)request->alternative_count / (double)left;
        rounds++;
    }

    uint64_t length = (allowed - wr_fewer(selection->work, allowed)) / rounds / request->work;
    if (supply != WR_UNLIMITED) {
        length = wr_fewer(length, (uint64_t)((double)(supply - request->first) / lengths));
    }
    return length;
}

static void drop_worse_half(wr_selection *selection, halving *state)
{
    const wr_request *request = &selection->request;
    size_t count = request->alternative_count;

    for (size_t i = 0; i < count; i++) {
        size_t a = request->alternatives[i];

        state->order[i] = (wr_ranked){-wr_adjusted_mean(&selection->alternatives[a]), a};
    }
    wr_sort_ranked(state->order, count);
    for (size_t i = (count + 1) / 2; i < count; i++) {
        selection->alternatives[state->order[i].index].is_eliminated = true;
    }
    state->round_end = 0;
    selection->is_finished = count <= 2;
}

/* A round for which there is no work left halves on the scores so far, and asks for nothing. */
static uint64_t ask(wr_selection *selection)
{
    halving *state = selection->state;

    wr_request_survivors(selection);
    if (!selection->allowance.is_given) {
        return OPENING - selection->request.first;
    }

    if (state->round_end == 0) {
        state->round_end = selection->request.first + round_length(selection);
    }

    uint64_t count = state->round_end - selection->request.first;
    if (count == 0) {
        drop_worse_half(selection, state);
    }
    return count;
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    halving *state = selection->state;

    selection->best = wr_leading_survivor(selection);
    if (!selection->allowance.is_given) {
        selection->allowance.is_wanted = wr_has_reached(selection, told, OPENING);
    } else if (wr_has_reached(selection, told, state->round_end)) {
        drop_worse_half(selection, state);
    }
}

static void serialize(wr_archive archive, wr_selection *selection)
{
    halving *state = selection->state;

    wr_serialize_count(archive, "round_end", &state->round_end);
}

const wr_procedure wr_halving = {
    .name = "halving",
    .state_size = sizeof(halving),
    .start = start,
    .ask = ask,
    .tell = tell,
    .serialize = serialize,
    .spends_budget = true,
    .plans_ahead = true,
};
