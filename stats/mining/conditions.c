#include "stats/mining/conditions.h"

#include "base/list.h"
#include "stats/estimators/tally.h"

#include <math.h>

/* A further term must add this share to the gain, or it is only fitting noise. */
#define LEAST_IMPROVEMENT 0.15

/* A box that takes in a few large losses for many small gains may fail its test. The search then
 * begins again with losses weighed this many times as heavily, twice at most. */
#define LOSS_WEIGHT_STEP 7

enum {
    SEEDS = 6,
    LEAST_TRIALS = 10,
};

typedef struct box_search {
    const wr_factor *factors;
    size_t factor_count;
    const double *differences;
    wr_conditions *found;
    size_t *members; /* the trials that were last gathered */
    size_t member_count;
    wr_ranked *order;   /* room to rank the factors */
    double loss_weight; /* the weight of a difference below zero */
} box_search;

static double weighed(const box_search *s, size_t trial)
{
    return s->differences[trial] * (s->differences[trial] < 0 ? s->loss_weight : 1);
}

static bool holds(const box_search *s, const wr_condition *condition, size_t skipped_term,
                  size_t trial)
{
    for (size_t i = 0; i < condition->term_count; i++) {
        const wr_term *term = &condition->terms[i];
        size_t bin = s->factors[term->factor].bins[trial];

        if (i != skipped_term && (bin < term->low || bin > term->high)) {
            return false;
        }
    }
    return true;
}

static bool is_covered(const box_search *s, size_t trial)
{
    for (size_t i = 0; i < s->found->count; i++) {
        if (holds(s, &s->found->items[i], SIZE_MAX, trial)) {
            return true;
        }
    }
    return false;
}

/* Makes members of the trials of the first half that meet this condition and no earlier one.
 * Returns the sum of their differences. */
static double gather(box_search *s, const wr_condition *condition, size_t skipped_term)
{
    double sum = 0;

    s->member_count = 0;
    for (size_t i = 0; i < s->factors[0].count / 2; i++) {
        if (holds(s, condition, skipped_term, i) && !is_covered(s, i)) {
            s->members[s->member_count++] = i;
            sum += weighed(s, i);
        }
    }
    return sum;
}

/* The run of bins with the largest sum of differences less `centre`, by Kadane's method. */
static double best_term(const box_search *s, size_t factor, double centre, wr_term *best)
{
    const wr_factor *f = &s->factors[factor];
    double sums[WR_MOST_BINS] = {0};
    double most = -INFINITY;
    double run = 0;

    for (size_t i = 0; i < s->member_count; i++) {
        sums[f->bins[s->members[i]]] += weighed(s, s->members[i]) - centre;
    }
    for (size_t high = 0, low = 0; high < f->bin_count; high++) {
        low = run < 0 ? high : low;
        run = fmax(run, 0) + sums[high];
        if (run >= most) {
            most = run;
            *best = (wr_term){factor, low, high};
        }
    }
    return most;
}

static bool names_factor(const wr_condition *condition, size_t factor)
{
    for (size_t i = 0; i < condition->term_count; i++) {
        if (condition->terms[i].factor == factor) {
            return true;
        }
    }
    return false;
}

static bool add_term(box_search *s, wr_condition *condition)
{
    double gain = gather(s, condition, SIZE_MAX);
    double needed = gain + LEAST_IMPROVEMENT * fabs(gain);
    bool is_found = false;

    for (size_t f = 0; f < s->factor_count; f++) {
        wr_term term;
        double with_it = names_factor(condition, f) ? -INFINITY : best_term(s, f, 0, &term);

        if (with_it > needed) {
            needed = with_it;
            condition->terms[condition->term_count] = term;
            is_found = true;
        }
    }
    condition->term_count += is_found;
    return is_found;
}

/* Fits each term afresh to the others, and drops one that they make needless. */
static void refit(box_search *s, wr_condition *condition)
{
    for (size_t i = condition->term_count; i-- > 0;) {
        wr_term *term = &condition->terms[i];
        double without = gather(s, condition, i);
        double with_it = best_term(s, term->factor, 0, term);

        if (condition->term_count > 1 && with_it <= without + LEAST_IMPROVEMENT * fabs(without)) {
            *term = condition->terms[--condition->term_count];
        }
    }
}

/* No one term may be enough alone, so the seeds are those that most raise the mean. */
static wr_condition find_best(box_search *s)
{
    wr_condition best = {.term_count = 0};
    double centre = gather(s, &best, SIZE_MAX) / fmax((double)s->member_count, 1);
    double most = 0;
    wr_term seeds[SEEDS];

    for (size_t f = 0; f < s->factor_count; f++) {
        s->order[f] = (wr_ranked){-best_term(s, f, centre, &seeds[0]), f};
    }
    wr_sort_ranked(s->order, s->factor_count);
    for (size_t i = 0; i < SEEDS && i < s->factor_count; i++) {
        best_term(s, s->order[i].index, centre, &seeds[i]);
    }

    for (size_t i = 0; i < SEEDS && i < s->factor_count; i++) {
        wr_condition condition = {.terms = {seeds[i]}, .term_count = 1};

        while (condition.term_count < WR_MOST_TERMS && add_term(s, &condition)) {
        }
        refit(s, &condition);

        double gain = gather(s, &condition, SIZE_MAX);
        double merit = gain / pow(1 + LEAST_IMPROVEMENT, (double)condition.term_count);
        if (merit > most) {
            most = merit;
            best = condition;
        }
    }
    return best;
}

static bool passes_test(const box_search *s, wr_condition *condition, double least_errors)
{
    size_t count = s->factors[0].count;
    size_t first = count / 2;
    wr_tally all = {0};
    wr_tally fresh = {0};

    for (size_t i = first; i < count; i++) {
        if (holds(s, condition, SIZE_MAX, i)) {
            wr_tally_add(&all, &s->differences[i], NULL, 1);
            wr_tally_add(&fresh, &s->differences[i], NULL, is_covered(s, i) ? 0U : 1U);
        }
    }
    if (fresh.count < LEAST_TRIALS) {
        return false;
    }
    condition->chance = (double)all.count / (double)(count - first);
    condition->margin = all.mean;
    condition->error = wr_standard_error(&all);
    return fresh.mean > least_errors * wr_standard_error(&fresh) && all.count < count - first;
}

static bool find_all(box_search *s, double least_errors)
{
    WR_TRY(wr_new(s->members, s->factors[0].count));
    WR_TRY(wr_new(s->order, s->factor_count));
    while (s->found->count < WR_MOST_CONDITIONS) {
        wr_condition condition = find_best(s);

        if (condition.term_count > 0 && passes_test(s, &condition, least_errors)) {
            s->found->items[s->found->count++] = condition;
        } else if (s->loss_weight < LOSS_WEIGHT_STEP * LOSS_WEIGHT_STEP) {
            s->loss_weight *= LOSS_WEIGHT_STEP;
        } else {
            break;
        }
    }
    return true;
}

bool wr_find_conditions(const wr_factor *factors, size_t factor_count, const double *differences,
                        double least_errors, wr_conditions *found)
{
    box_search s = {factors, factor_count, differences, found, .loss_weight = 1};

    found->count = 0;

    bool ok = factor_count == 0 || find_all(&s, least_errors);
    free(s.members);
    free(s.order);
    return ok;
}
