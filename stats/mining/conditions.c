#include "stats/mining/conditions.h"

#include "base/list.h"
#include "stats/estimators/tally.h"

#include <math.h>

/* A further term must add this share to the gain, or it is only fitting noise. */
#define LEAST_IMPROVEMENT 0.15

/* A box that takes in a few large losses for many small gains may fail its test. The search then
 * begins again with losses weighed this many times as heavily, twice at most. */
#define CAUTION 7

enum {
    SEEDS = 6,
    LEAST_TRIALS = 10,
};

typedef struct box_search {
    const wr_factor *factors;
    size_t factor_count;
    const double *differences;
    wr_conditions *found;
    size_t *members; /* the trials in hand */
    size_t member_count;
    double caution; /* the weight of a difference below zero */
} box_search;

static double weighed(const box_search *h, size_t trial)
{
    return h->differences[trial] * (h->differences[trial] < 0 ? h->caution : 1);
}

static bool holds(const box_search *h, const wr_condition *condition, size_t skipped_term,
                  size_t trial)
{
    for (size_t i = 0; i < condition->term_count; i++) {
        const wr_term *term = &condition->terms[i];
        size_t bin = h->factors[term->factor].bins[trial];

        if (i != skipped_term && (bin < term->low || bin > term->high)) {
            return false;
        }
    }
    return true;
}

static bool is_covered(const box_search *h, size_t trial)
{
    for (size_t i = 0; i < h->found->count; i++) {
        if (holds(h, &h->found->items[i], SIZE_MAX, trial)) {
            return true;
        }
    }
    return false;
}

/* Takes in hand the trials of the first half that meet it, and no earlier condition. Returns the
 * sum of their differences. */
static double gather(box_search *h, const wr_condition *condition, size_t skipped_term)
{
    double sum = 0;

    h->member_count = 0;
    for (size_t i = 0; i < h->factors[0].count / 2; i++) {
        if (holds(h, condition, skipped_term, i) && !is_covered(h, i)) {
            h->members[h->member_count++] = i;
            sum += weighed(h, i);
        }
    }
    return sum;
}

/* The run of bins with the largest sum of differences less `centre`, by Kadane's method. */
static double best_term(const box_search *h, size_t factor, double centre, wr_term *best)
{
    const wr_factor *f = &h->factors[factor];
    double sums[WR_MOST_BINS] = {0};
    double most = -INFINITY;
    double run = 0;

    for (size_t i = 0; i < h->member_count; i++) {
        sums[f->bins[h->members[i]]] += weighed(h, h->members[i]) - centre;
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

static bool add_term(box_search *h, wr_condition *condition)
{
    double gain = gather(h, condition, SIZE_MAX);
    double needed = gain + LEAST_IMPROVEMENT * fabs(gain);
    bool is_found = false;

    for (size_t f = 0; f < h->factor_count; f++) {
        wr_term term;
        double with_it = names_factor(condition, f) ? -INFINITY : best_term(h, f, 0, &term);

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
static void refit(box_search *h, wr_condition *condition)
{
    for (size_t i = condition->term_count; i-- > 0;) {
        wr_term *term = &condition->terms[i];
        double without = gather(h, condition, i);
        double with_it = best_term(h, term->factor, 0, term);

        if (condition->term_count > 1 && with_it <= without + LEAST_IMPROVEMENT * fabs(without)) {
            *term = condition->terms[--condition->term_count];
        }
    }
}

/* No one term may be enough alone, so the seeds are those that most raise the mean. */
static wr_condition find_best(box_search *h, wr_ranked *order)
{
    wr_condition best = {.term_count = 0};
    double centre = gather(h, &best, SIZE_MAX) / fmax((double)h->member_count, 1);
    double most = 0;
    wr_term seeds[SEEDS];

    for (size_t f = 0; f < h->factor_count; f++) {
        order[f] = (wr_ranked){-best_term(h, f, centre, &seeds[0]), f};
    }
    wr_sort_ranked(order, h->factor_count);
    for (size_t i = 0; i < SEEDS && i < h->factor_count; i++) {
        best_term(h, order[i].index, centre, &seeds[i]);
    }

    for (size_t i = 0; i < SEEDS && i < h->factor_count; i++) {
        wr_condition condition = {.terms = {seeds[i]}, .term_count = 1};

        while (condition.term_count < WR_MOST_TERMS && add_term(h, &condition)) {
        }
        refit(h, &condition);

        double gain = gather(h, &condition, SIZE_MAX);
        double worth = gain / pow(1 + LEAST_IMPROVEMENT, (double)condition.term_count);
        if (worth > most) {
            most = worth;
            best = condition;
        }
    }
    return best;
}

static double error_of(const wr_tally *tally)
{
    return sqrt(wr_tally_variance(tally) / (double)tally->count);
}

static bool bears_out(const box_search *h, wr_condition *condition, double least_errors)
{
    size_t count = h->factors[0].count;
    size_t first = count / 2;
    wr_tally all = {0};
    wr_tally fresh = {0};

    for (size_t i = first; i < count; i++) {
        if (holds(h, condition, SIZE_MAX, i)) {
            wr_tally_add(&all, &h->differences[i], NULL, 1);
            wr_tally_add(&fresh, &h->differences[i], NULL, is_covered(h, i) ? 0U : 1U);
        }
    }
    if (fresh.count < LEAST_TRIALS) {
        return false;
    }
    condition->chance = (double)all.count / (double)(count - first);
    condition->margin = all.mean;
    condition->error = error_of(&all);
    return fresh.mean > least_errors * error_of(&fresh) && all.count < count - first;
}

bool wr_find_conditions(const wr_factor *factors, size_t factor_count, const double *differences,
                        double least_errors, wr_conditions *found)
{
    size_t trials = factor_count > 0 ? factors[0].count : 0;
    box_search h = {
        factors, factor_count, differences, found, wr_allocate(trials, sizeof(size_t)), 0, 1};
    wr_ranked *order = wr_allocate(factor_count, sizeof *order);
    bool ok = h.members && order;

    found->count = 0;
    while (ok && factor_count > 0 && found->count < WR_MOST_CONDITIONS) {
        wr_condition condition = find_best(&h, order);

        if (condition.term_count > 0 && bears_out(&h, &condition, least_errors)) {
            found->items[found->count++] = condition;
        } else if (h.caution < CAUTION * CAUTION) {
            h.caution *= CAUTION;
        } else {
            break;
        }
    }
    free(h.members);
    free(order);
    return ok;
}
