/* Two races whose guarantees hold at any stopping time.
 *
 * For a pair of alternatives a race keeps a confidence sequence on the mean of their paired
 * difference: by betting, for scores within known bounds, or by Student's t, for normal ones. Only
 * the k - 1 sequences that bound a rival against the true best can cause an error, so each gets
 * alpha / (k - 1). docs/explanation/guarantee.md has the proof. */
#include "stats/estimators/betting.h"
#include "stats/selection/procedures/procedures.h"

#include <math.h>

enum {
    /* Only pairs that include a leader are followed, so time and memory are linear in k. */
    MOST_LEADERS = 16,
};

/* The c^2 of Wang and Ramdas: the t sequence mixes over differences of about 1 / c deviations. */
#define MIXING_PRECISION 4

/* Of the difference between a leader's score and another alternative's. */
typedef struct pair {
    double bounds[2]; /* on its mean */
    union {
        wr_bets bets;
        wr_tally tally;
    };
} pair;

/* A leader stays one until it is eliminated, since a pair's sequences may never start afresh. */
typedef struct leader {
    size_t alternative;
    pair *pairs; /* one for each alternative; unused for the leaders before it */
} leader;

typedef struct race {
    double threshold;             /* the logarithm of one over a sequence's error rate */
    leader leaders[MOST_LEADERS]; /* in order of appointment; spare rows follow them */
    size_t leader_count;
    size_t row_count;
    size_t *rank; /* for each alternative, its index among the leaders, or MOST_LEADERS */
} race;

/* The least that one score of `a` can exceed one of `b` by. */
static double least_difference(const wr_selection *selection, size_t a, size_t b)
{
    return selection->alternatives[a].lowest - selection->alternatives[b].highest;
}

/* What is known before any scores of how far a's mean exceeds b's. */
static double prior_bound(const wr_selection *selection, size_t a, size_t b)
{
    bool are_twins = selection->alternatives[a].twin == selection->alternatives[b].twin;

    return are_twins ? 0 : least_difference(selection, a, b);
}

static double lower_bound(const wr_selection *selection, size_t a, size_t b)
{
    const race *r = selection->state;

    if (r->rank[a] < r->rank[b]) {
        return r->leaders[r->rank[a]].pairs[b].bounds[0];
    }
    if (r->rank[b] < r->rank[a]) {
        return -r->leaders[r->rank[b]].pairs[a].bounds[1];
    }
    return prior_bound(selection, a, b);
}

/* Half the width of the t confidence sequence of Wang and Ramdas (2025). */
static double t_radius(const wr_tally *tally, double threshold)
{
    double count = (double)tally->count;
    double mixed = count + MIXING_PRECISION;
    double shortfall = -expm1((log(MIXING_PRECISION / mixed) - 2 * threshold) / count);
    double room = count - shortfall * mixed;

    return room > 0 ? sqrt(tally->squares / count * shortfall * mixed / room) : INFINITY;
}

static void update_pair(const wr_selection *selection, size_t a, size_t b,
                        const double *scores_of_a, const double *scores_of_b, size_t count)
{
    const race *r = selection->state;
    pair *p = &r->leaders[r->rank[a]].pairs[b];
    double prior[2] = {prior_bound(selection, a, b), -prior_bound(selection, b, a)};

    if (prior[0] >= prior[1]) {
        return; /* the difference is known exactly */
    }
    if (selection->procedure->needs_bounds) {
        wr_bet_terms terms = {
            .threshold = r->threshold,
            .least = prior[0],
            .most = prior[1],
            .slack = {selection->alternatives[b].slack, selection->alternatives[a].slack},
            .margin = selection->settings.indifference,
        };

        wr_bet(&p->bets, &terms, scores_of_a, scores_of_b, count, p->bounds);
        return;
    }

    /* Earlier bounds would still hold for normal scores. Forgetting them lets a rare loss undo the
     * false certainty that went before it. */
    wr_tally_add(&p->tally, scores_of_a, scores_of_b, count);
    double radius = t_radius(&p->tally, r->threshold);
    p->bounds[0] = fmax(p->tally.mean - radius, prior[0]);
    p->bounds[1] = fmin(p->tally.mean + radius, prior[1]);
}

static void update_pairs(wr_selection *selection, const wr_scores *told)
{
    const race *r = selection->state;
    const wr_request *request = &selection->request;

    for (size_t i = 0; i < request->alternative_count; i++) {
        size_t a = request->alternatives[i];

        for (size_t j = 0; r->rank[a] < MOST_LEADERS && j < request->alternative_count; j++) {
            size_t b = request->alternatives[j];

            if (r->rank[a] < r->rank[b]) {
                update_pair(selection, a, b, told->scores + i * told->stride,
                            told->scores + j * told->stride, told->count);
            }
        }
    }
}

static bool is_contender(const wr_alternative *alternative)
{
    return !alternative->is_eliminated && !alternative->is_barred;
}

/* Only a contender can eliminate, so one always remains. */
static void eliminate(wr_selection *selection)
{
    const race *r = selection->state;
    wr_alternative *alternatives = selection->alternatives;

    for (size_t i = 0; i < r->leader_count; i++) {
        size_t a = r->leaders[i].alternative;

        for (size_t b = 0; b < selection->count && !alternatives[a].is_eliminated; b++) {
            if (!alternatives[b].is_eliminated && b != a) {
                alternatives[b].is_eliminated = lower_bound(selection, a, b) > 0;
                alternatives[a].is_eliminated =
                    is_contender(&alternatives[b]) && lower_bound(selection, b, a) > 0;
            }
        }
    }
}

static void retire_leaders(wr_selection *selection)
{
    race *r = selection->state;
    size_t kept = 0;

    for (size_t i = 0; i < r->leader_count; i++) {
        leader current = r->leaders[i];

        r->rank[current.alternative] = MOST_LEADERS;
        if (!selection->alternatives[current.alternative].is_eliminated) {
            r->leaders[i] = r->leaders[kept];
            r->leaders[kept] = current;
            r->rank[current.alternative] = kept++;
        }
    }
    r->leader_count = kept;
}

static void appoint_leaders(wr_selection *selection)
{
    race *r = selection->state;
    const wr_alternative *alternatives = selection->alternatives;

    while (r->leader_count < r->row_count) {
        size_t a = SIZE_MAX;

        for (size_t i = 0; i < selection->count; i++) {
            if (is_contender(&alternatives[i]) && r->rank[i] == MOST_LEADERS &&
                (a == SIZE_MAX || wr_is_ahead(&alternatives[i], &alternatives[a]))) {
                a = i;
            }
        }
        if (a == SIZE_MAX) {
            return;
        }

        r->leaders[r->leader_count].alternative = a;
        for (size_t b = 0; b < selection->count; b++) {
            r->leaders[r->leader_count].pairs[b] =
                (pair){.bounds = {prior_bound(selection, a, b), -prior_bound(selection, b, a)}};
        }
        r->rank[a] = r->leader_count++;
    }
}

/* NaN where there is no bound yet. */
static double gap_of(const wr_selection *selection, size_t chosen)
{
    double gap = 0;

    for (size_t i = 0; i < selection->count; i++) {
        if (i != chosen && !selection->alternatives[i].is_eliminated) {
            gap = fmax(gap, -lower_bound(selection, chosen, i));
        }
    }
    return isinf(gap) ? NAN : gap + 0.0; /* never minus zero */
}

static bool start(wr_selection *selection)
{
    race *r = selection->state;

    r->row_count = wr_fewer(selection->count, MOST_LEADERS);
    WR_TRY(wr_arena_new(&selection->arena, r->rank, selection->count));

    /* Where some may be barred, the true best depends on the scores, so every pair counts. */
    double bests = selection->settings.has_bars ? (double)selection->count : 1;
    r->threshold = log(bests * wr_rivals(selection) / wr_error_rate(selection));

    for (size_t i = 0; i < r->row_count; i++) {
        WR_TRY(wr_arena_new(&selection->arena, r->leaders[i].pairs, selection->count));
    }

    for (size_t i = 0; i < selection->count; i++) {
        r->rank[i] = MOST_LEADERS;
    }
    /* With more alternatives than rows, the first batch decides who leads. */
    if (selection->count <= MOST_LEADERS) {
        appoint_leaders(selection);
    }
    if (selection->count > 1) {
        selection->assumes = selection->procedure->assumes;
    }
    selection->gap = gap_of(selection, selection->best);
    return true;
}

static void tell(wr_selection *selection, const wr_scores *told)
{
    const race *r = selection->state;
    const wr_alternative *alternatives = selection->alternatives;
    bool may_decide = wr_has_reached(selection, told, selection->settings.first_stage);

    /* A new leader may not bet on the batch that chose it, but its prior bounds may eliminate. */
    update_pairs(selection, told);
    appoint_leaders(selection);
    if (may_decide) {
        eliminate(selection);
    }
    retire_leaders(selection);
    appoint_leaders(selection);
    if (r->leader_count == 0) {
        selection->is_finished = wr_count_survivors(selection) == 0;
        return;
    }

    selection->best = r->leaders[0].alternative;
    for (size_t i = 1; i < r->leader_count; i++) {
        size_t a = r->leaders[i].alternative;

        if (wr_is_ahead(&alternatives[a], &alternatives[selection->best])) {
            selection->best = a;
        }
    }

    assert(!alternatives[selection->best].is_eliminated);
    selection->gap = gap_of(selection, selection->best);
    if (may_decide && selection->gap <= selection->settings.indifference) {
        wr_conclude(selection);
    }
}

static void serialize(wr_archive archive, wr_selection *selection)
{
    race *r = selection->state;

    _Static_assert(sizeof(pair) == 9 * sizeof(double), "a stored layout");
    wr_serialize_index(archive, "leader_count", &r->leader_count, r->row_count + 1);
    for (size_t i = 0; i < selection->count; i++) {
        r->rank[i] = MOST_LEADERS;
    }
    for (size_t i = 0; i < r->leader_count; i++) {
        wr_archive item = wr_list_item(archive, "leaders", i);

        wr_serialize_index(item, "alternative", &r->leaders[i].alternative, selection->count);
        wr_serialize_words(item, "pairs", r->leaders[i].pairs, selection->count * sizeof(pair));
        r->rank[r->leaders[i].alternative] = i;
    }
}

const wr_procedure wr_race = {
    .name = "race",
    .state_size = sizeof(race),
    .start = start,
    .ask = wr_ask_growing_batch,
    .tell = tell,
    .serialize = serialize,
    .needs_bounds = true,
    .takes_loss_limit = true,
    .wants_settling = true,
};

const wr_procedure wr_t_race = {
    .name = "t-race",
    .assumes = WR_ASSUMES_NORMAL,
    .state_size = sizeof(race),
    .start = start,
    .ask = wr_ask_growing_batch,
    .tell = tell,
    .serialize = serialize,
    .is_normal_theory = true,
};
