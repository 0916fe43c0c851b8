/* Optimal computing budget allocation (Chen, Lin, Yucesan and Chick 2000).
 *
 * Each round works out the shares that would make a correct selection likeliest if the estimates so
 * far were the truth, and gives a little more to the alternatives that are short of theirs. */
#include "stats/selection/procedures/procedures.h"

#include <math.h>

/* A round adds this share to the replications done, or one for each alternative if that is more. */
#define GROWTH 0.0625

enum {
    MOST_ALTERNATIVES = 10000 /* each asking looks at them all */
};

typedef struct allocation {
    double shortage;
    uint64_t total; /* that the alternative is to have by the end of this round */
} allocation;

static bool start(wr_selection *selection)
{
    selection->state = wr_arena_allocate(&selection->arena, selection->count, sizeof(allocation));
    return selection->state != NULL;
}

/* Leaves each share in `shortage`, and returns their sum. */
static double find_shares(const wr_selection *selection, allocation *allocations)
{
    const wr_alternative *best = &selection->alternatives[selection->best];
    double best_variance = wr_tally_variance(&best->scores);
    double balance = 0;
    double sum = 0;

    for (size_t i = 0; i < selection->count; i++) {
        const wr_alternative *a = &selection->alternatives[i];
        double variance = wr_tally_variance(&a->scores);

        /* A tie would take everything, so it counts as a very near miss. */
        double lag = wr_adjusted_mean(best) - wr_adjusted_mean(a);
        double squared_lag = fmax(lag * lag, 1e-8 * (variance + best_variance));

        allocations[i].shortage = 0;
        if (a != best && squared_lag > 0) {
            allocations[i].shortage = variance / squared_lag;
            balance += variance / squared_lag * (best_variance / squared_lag);
            sum += allocations[i].shortage;
        }
    }
    allocations[selection->best].shortage = sum > 0 ? sqrt(balance) : best_variance > 0;
    return sum + allocations[selection->best].shortage;
}

static void plan_round(const wr_selection *selection, allocation *allocations)
{
    double shares = find_shares(selection, allocations);
    double done = 0;
    double shortages = 0;

    for (size_t i = 0; i < selection->count; i++) {
        done += (double)selection->alternatives[i].scores.count;
    }

    double step = fmax(ceil(GROWTH * done), (double)selection->count);
    for (size_t i = 0; i < selection->count; i++) {
        double share = shares > 0 ? allocations[i].shortage / shares : 1 / (double)selection->count;
        double has = (double)selection->alternatives[i].scores.count;

        allocations[i].shortage = fmax(share * (done + step) - has, 0);
        shortages += allocations[i].shortage;
    }

    /* Rounding the running sum hands out exactly `step`. */
    double due = 0;
    for (size_t i = 0; i < selection->count; i++) {
        double given = round(due);

        due += step * allocations[i].shortage / shortages;
        allocations[i].total =
            selection->alternatives[i].scores.count + (uint64_t)(round(due) - given);
    }
}

/* The alternatives have had different numbers of replications, so they go one at a time. */
static uint64_t ask(wr_selection *selection)
{
    allocation *allocations = selection->state;
    uint64_t first_stage = selection->settings.first_stage;

    if (selection->alternatives[0].scores.count < first_stage) {
        wr_request_survivors(selection);
        return first_stage - selection->request.first;
    }

    for (;; plan_round(selection, allocations)) {
        for (size_t i = 0; i < selection->count; i++) {
            if (allocations[i].total > selection->alternatives[i].scores.count) {
                wr_request_add(selection, i);
                return allocations[i].total - selection->request.first;
            }
        }
    }
}

static void serialize(wr_archive archive, wr_selection *selection)
{
    _Static_assert(sizeof(allocation) == 2 * sizeof(double), "a stored layout");
    wr_serialize_words(archive, "orders", selection->state, selection->count * sizeof(allocation));
}

const wr_procedure wr_ocba = {
    .name = "ocba",
    .start = start,
    .ask = ask,
    .tell = wr_follow_leader,
    .serialize = serialize,
    .most_alternatives = MOST_ALTERNATIVES,
    .is_normal_theory = true,
    .spends_budget = true,
};
