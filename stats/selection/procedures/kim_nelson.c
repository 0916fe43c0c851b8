/* The fully sequential procedure of Kim and Nelson (2001), with c = 1.
 *
 * The first stage gives each pair of alternatives a margin, the half-width of its continuation
 * region, which shrinks by half the indifference with every replication. An alternative is
 * eliminated once the sum of its scores trails another's by more than the remaining margin. */
#include "stats/selection/procedures/pairs.h"

#include "base/hash.h"

#include <math.h>

typedef struct kim_nelson {
    double scale;      /* h^2 / (2 delta (n0 - 1)), which turns a pair's squares into its margin */
    double *narrowest; /* for each alternative, its least margin against any other */
    double widest;     /* of any two survivors; once that is used up, they tie */
} kim_nelson;

static bool start(wr_selection *selection)
{
    kim_nelson *state = selection->state;

    WR_TRY(wr_arena_new(&selection->arena, state->narrowest, selection->count));
    return wr_start_pairs(selection);
}

static uint64_t ask(wr_selection *selection)
{
    uint64_t first_stage = selection->settings.first_stage;

    wr_request_survivors(selection);
    return selection->request.first < first_stage ? first_stage - selection->request.first : 1;
}

static double margin_of(const wr_selection *selection, size_t a, size_t b)
{
    const kim_nelson *state = selection->state;
    double squares = selection->pairs[wr_pair_index(a, b)].squares;

    return squares > 0 ? state->scale * squares : 0; /* the scale is infinite where delta is 0 */
}

static void measure_margins(const wr_selection *selection, kim_nelson *state)
{
    const wr_request *request = &selection->request;

    state->widest = 0;
    for (size_t i = 0; i < request->alternative_count; i++) {
        size_t a = request->alternatives[i];

        state->narrowest[a] = INFINITY;
        for (size_t j = 0; j < i && !selection->alternatives[a].is_eliminated; j++) {
            size_t b = request->alternatives[j];
            double margin = margin_of(selection, a, b);

            if (!selection->alternatives[b].is_eliminated) {
                state->narrowest[a] = fmin(state->narrowest[a], margin);
                state->narrowest[b] = fmin(state->narrowest[b], margin);
                state->widest = fmax(state->widest, margin);
            }
        }
    }
}

static void end_first_stage(const wr_selection *selection, kim_nelson *state)
{
    double degrees = (double)selection->settings.first_stage - 1;
    double eta = (pow(2 * wr_error_rate(selection) / wr_rivals(selection), -2 / degrees) - 1) / 2;

    state->scale = eta / selection->settings.indifference;
    measure_margins(selection, state);
}

/* Normal scores never tie, but others do. A tied pair whose margin is gone can never be told apart,
 * so it is settled by lot, which favours no place in the list. */
static bool wins_tie(const wr_selection *selection, size_t a, size_t b)
{
    const wr_alternative *first = &selection->alternatives[a];
    const wr_alternative *second = &selection->alternatives[b];
    uint64_t key = wr_hash_number(0, selection->settings.seed);

    if (first->handicap != second->handicap) {
        return first->handicap < second->handicap;
    }
    return first->twin == second->twin
               ? a < b
               : wr_hash_number(key, first->twin) < wr_hash_number(key, second->twin);
}

/* Against all that began this step, as the paper has it. */
static bool is_beaten(const wr_selection *selection, size_t a, double count, double used)
{
    const wr_request *request = &selection->request;
    const kim_nelson *state = selection->state;
    double mean = selection->alternatives[a].scores.mean;
    double least = fmax(state->narrowest[a] - used, 0);

    for (size_t j = 0; j < request->alternative_count; j++) {
        size_t b = request->alternatives[j];
        double lag = count * (selection->alternatives[b].scores.mean - mean);
        bool is_outside = lag >= least && b != a && lag > margin_of(selection, a, b) - used;

        if (is_outside && (lag > 0 || wins_tie(selection, b, a))) {
            return true;
        }
    }
    return false;
}

static void screen(wr_selection *selection, kim_nelson *state, double count)
{
    const wr_request *request = &selection->request;
    wr_alternative *alternatives = selection->alternatives;
    double used = count * selection->settings.indifference / 2;
    double highest = -INFINITY;
    size_t survivors = 0;

    for (size_t i = 0; i < request->alternative_count; i++) {
        double mean = alternatives[request->alternatives[i]].scores.mean;

        highest = mean > highest ? mean : highest;
    }

    /* Most are too near the highest for anyone to beat them, which saves looking at their pairs. */
    for (size_t i = 0; i < request->alternative_count; i++) {
        size_t a = request->alternatives[i];

        alternatives[a].is_eliminated =
            count * (highest - alternatives[a].scores.mean) > state->narrowest[a] - used &&
            is_beaten(selection, a, count, used);
        survivors += !alternatives[a].is_eliminated;
    }

    /* Stale figures are safe, and only cost time, so they are renewed at each halving. */
    if (survivors < request->alternative_count && (survivors & (survivors - 1)) == 0) {
        measure_margins(selection, state);
    }
    if (survivors == 1 || used >= state->widest) {
        wr_conclude(selection);
    }
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    kim_nelson *state = selection->state;
    uint64_t first_stage = selection->settings.first_stage;
    uint64_t count = selection->request.first + told->count;

    if (count <= first_stage) {
        wr_tally_pairs(selection, told);
    }
    if (count == first_stage) {
        end_first_stage(selection, state);
    }
    if (count >= first_stage) {
        screen(selection, state, (double)count);
    }
    selection->best = wr_leading_survivor(selection);
}

static void serialize(wr_archive archive, wr_selection *selection)
{
    kim_nelson *state = selection->state;

    wr_serialize_pairs(archive, selection);
    wr_serialize_number(archive, "scale", &state->scale);
    wr_serialize_words(archive, "narrowest", state->narrowest, selection->count * sizeof(double));
    wr_serialize_number(archive, "widest", &state->widest);
}

const wr_procedure wr_kim_nelson = {
    .name = "kn",
    .assumes = WR_ASSUMES_A_LEAD,
    .state_size = sizeof(kim_nelson),
    .start = start,
    .ask = ask,
    .tell = tell,
    .serialize = serialize,
    .most_alternatives = WR_MOST_PAIRED,
    .is_normal_theory = true,
};
