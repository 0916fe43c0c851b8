/* Lee and Fishwick's executive: run the first stage of best-of-k, predict the second from each
 * alternative's work, and go on if that fits what is left. If not, be iterative instead. */
#include "stats/selection/procedures/pairs.h"
#include "stats/selection/procedures/two_stage.h"

#include <math.h>

/* Each branch keeps its own state, and has it in the selection while it acts. */
typedef struct two_phase {
    const wr_procedure *acting;
    void *acting_state;
    void *iterative_state;
} two_phase;

static bool start(wr_selection *selection)
{
    two_phase *phases = selection->state;

    phases->iterative_state = wr_arena_allocate(&selection->arena, 1, wr_iterative.state_size);
    WR_TRY(phases->iterative_state);
    WR_TRY(wr_iterative.start(selection));
    WR_TRY(wr_best_of_k.start(selection));
    phases->acting = &wr_best_of_k;
    phases->acting_state = selection->state;
    selection->state = phases;
    return true;
}

static void choose_branch(wr_selection *selection, two_phase *phases)
{
    wr_allowance *allowance = &selection->allowance;
    bool is_supplied = wr_second_stage_is_supplied(selection);
    uint64_t needed = selection->work + wr_second_stage_work(selection);

    if (is_supplied && needed <= allowance->work) {
        allowance->least = needed;
        allowance->most = WR_UNLIMITED;
    } else {
        allowance->least = 0;
        allowance->most = is_supplied ? needed - 1 : WR_UNLIMITED;
        phases->acting = &wr_iterative;
        phases->acting_state = selection->state = phases->iterative_state;
        selection->constant = NAN;
    }
    selection->branch = phases->acting->name;
}

static uint64_t ask(wr_selection *selection)
{
    two_phase *phases = selection->state;

    selection->state = phases->acting_state;
    if (!selection->branch && selection->allowance.is_given) {
        choose_branch(selection, phases);
    }

    selection->request.independent |= phases->acting->needs_independence;
    uint64_t count = phases->acting->ask(selection);
    selection->state = phases;
    return count;
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    two_phase *phases = selection->state;

    selection->state = phases->acting_state;
    phases->acting->tell(selection, told);
    selection->state = phases;
    selection->allowance.is_wanted = !selection->branch && wr_ends_first_stage(selection, told);
}

static void serialize(wr_archive archive, wr_selection *selection)
{
    two_phase *phases = selection->state;
    bool has_chosen = selection->branch != NULL;
    bool is_iterative = phases->acting == &wr_iterative;

    wr_serialize_flag(archive, "has_chosen", &has_chosen);
    wr_serialize_flag(archive, "is_iterative", &is_iterative);
    if (is_iterative) {
        phases->acting = &wr_iterative;
        phases->acting_state = phases->iterative_state;
    }
    selection->branch = has_chosen ? phases->acting->name : NULL;

    selection->state = phases->acting_state;
    phases->acting->serialize(archive, selection);
    selection->state = phases;
}

const wr_procedure wr_two_phase = {
    .name = "two-phase",
    .assumes = WR_ASSUMES_NORMAL,
    .state_size = sizeof(two_phase),
    .start = start,
    .ask = ask,
    .tell = tell,
    .serialize = serialize,
    .most_alternatives = WR_MOST_PAIRED,
    .is_normal_theory = true,
    .plans_ahead = true,
};
