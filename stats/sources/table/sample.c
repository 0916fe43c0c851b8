#include "stats/sources/table/sample.h"

#include "stats/selection/rules.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <string.h>

/* An order is doubted where shuffling would give it less than once in a million times. */
#define DOUBT_NATS 13.8

enum {
    LONGEST_CYCLE = 100,
    LEAST_COPIED_VALUES = 10,
    MOST_RIVALS = 50, /* whose leads are looked at for runs */
};

/* Of n! orders, those that swap equal scores are the same, and the sorted ones are two. */
static bool is_sorted(const double *scores, size_t count)
{
    double surprise = -log(2);
    double run = 1;
    bool rises = false;
    bool falls = false;

    for (size_t i = 1; i < count && !(rises && falls); i++) {
        rises |= scores[i] > scores[i - 1];
        falls |= scores[i] < scores[i - 1];
        run = scores[i] == scores[i - 1] ? run + 1 : 1;
        surprise += log((double)(i + 1) / run);
    }
    return rises != falls && surprise > DOUBT_NATS;
}

/* As the numbers of alternatives do in a long table, with no two neighbours alike. */
static bool goes_in_cycle(const double *scores, size_t count)
{
    for (size_t period = 2;
         period <= LONGEST_CYCLE && (double)period + DOUBT_NATS / log(2) < (double)count;
         period++) {
        size_t i = period;

        while (i < count && scores[i] == scores[i - period] && scores[i] != scores[i - 1]) {
            i++;
        }
        if (i == count) {
            return true;
        }
    }
    return false;
}

static double log_choose(size_t n, size_t k)
{
    return gsl_sf_lnchoose((unsigned)n, (unsigned)k);
}

/* Wald and Wolfowitz's test of the runs above the mean, with its exact distribution: h high values
 * among l low ones make k runs in C(h - 1, k - 1) C(l + 1, k) of the C(h + l, h) orders. */
static bool goes_in_runs(const double *values, size_t count)
{
    double mean = 0;
    double size = 0;
    size_t high = 0;
    size_t runs = 0;
    double chance = 0;

    for (size_t i = 0; i < count; i++) {
        mean += values[i] / (double)count;
        size = fmax(size, fabs(values[i]));
    }
    mean += 1e-9 * size; /* so that a constant lead, with its rounding, has no runs */
    for (size_t i = 0; i < count; i++) {
        high += values[i] > mean;
        runs += values[i] > mean && (i == 0 || values[i - 1] <= mean);
    }
    if (high == 0 || (double)runs >= (double)high * (double)(count - high + 1) / (double)count) {
        return false;
    }

    for (size_t k = runs; k > 0 && chance < exp(-DOUBT_NATS); k--) {
        double term = exp(log_choose(high - 1, k - 1) + log_choose(count - high + 1, k) -
                          log_choose(count, high));

        chance += term;
        if (term <= 1e-9 * chance) {
            break;
        }
    }
    return chance < exp(-DOUBT_NATS);
}

/* Whether many values all come a multiple of the same number of times, as when a file is joined to
 * itself or the same seeds are run again. Sorts them. */
static bool are_copied(double *values, size_t count)
{
    size_t distinct = 0;
    size_t divisor = 0;

    wr_sort_numbers(values, count);
    for (size_t i = 0, end = 0; i < count && divisor != 1; i = end, distinct++) {
        while (end < count && values[end] == values[i]) {
            end++;
        }
        for (size_t other = end - i; other > 0;) {
            size_t rest = divisor % other;

            divisor = other;
            other = rest;
        }
    }
    return divisor > 1 &&
           distinct >= (size_t)(divisor * distinct == count ? 1 : 2) * LEAST_COPIED_VALUES;
}

static bool warn_of_order(const wr_table *table, wr_decision *decision)
{
    for (size_t i = 0; i < table->count; i++) {
        bool is_in_order = is_sorted(table->columns[i], table->lengths[i]);

        if (is_in_order || goes_in_cycle(table->columns[i], table->lengths[i])) {
            wr_warn_of_decision(
                decision,
                "\"%s\" %s, and the answer holds only for scores in random order. Put "
                "the rows as they were run; or if it holds no scores, give it to "
                "--ignore-column or --alternative-column.",
                table->names[i], is_in_order ? "is sorted" : "repeats in a cycle");
            return true;
        }
    }
    return false;
}

static bool is_customary_blank(double score)
{
    bool is_nines = fabs(score) == 999 || fabs(score) == 9999 || fabs(score) == 99999;

    return is_nines || score == -99 || score == -999.9 || score == -9999.9;
}

/* Such a number is doubted where it lies far from all the others in its column. */
static void warn_of_blanks(const wr_table *table, wr_decision *decision)
{
    for (size_t i = 0; i < table->count; i++) {
        double lowest = INFINITY;
        double highest = -INFINITY;
        double blank = NAN;

        for (const double *s = table->columns[i]; s < table->columns[i] + table->lengths[i]; s++) {
            if (is_customary_blank(*s)) {
                blank = *s;
            } else {
                lowest = fmin(lowest, *s);
                highest = fmax(highest, *s);
            }
        }
        if (lowest < highest && fmax(lowest - blank, blank - highest) > 3 * (highest - lowest)) {
            wr_warn_of_decision(decision,
                                "%g is read as a score of \"%s\", but looks like a mark for a "
                                "missing one; if it is, write NA in its place.",
                                blank, table->names[i]);
            return;
        }
    }
}

/* Sets how far the best is ahead of a rival in each row that they share, and returns those. */
static size_t find_leads(const wr_table *table, const wr_decision_summary *summary, size_t rival,
                         double *leads)
{
    size_t best = summary->best->index;
    size_t count = wr_fewer(table->lengths[best], table->lengths[rival]);

    for (size_t i = 0; i < count; i++) {
        leads[i] =
            (summary->minimize ? -1 : 1) * (table->columns[best][i] - table->columns[rival][i]);
    }
    return count;
}

/* A trend that the alternatives share does no harm, so this looks at their differences. */
static void warn_of_drift(const wr_table *table, wr_decision *decision, double *leads)
{
    const wr_decision_summary *summary = &decision->summary;

    for (size_t i = 0; i < table->count && i < MOST_RIVALS; i++) {
        if (goes_in_runs(leads, find_leads(table, summary, i, leads))) {
            wr_warn_of_decision(
                decision,
                "The lead of \"%s\" over \"%s\" drifts from row to row, so the rows are "
                "not independent replications and the confidence is too high. Give one "
                "score for each whole run, or the means of long batches of rows.",
                summary->best->name, table->names[i]);
            return;
        }
    }
}

/* A method stops once it is sure, but the rest of the table is there to check it by. */
static void warn_of_unread_rows(const wr_table *table, wr_decision *decision, double *leads)
{
    const wr_decision_summary *summary = &decision->summary;

    for (size_t i = 0; i < table->count && decision->criterion == WR_BY_MEAN; i++) {
        size_t count = find_leads(table, summary, i, leads);
        double lead = 0;

        for (size_t r = 0; r < count; r++) {
            lead += leads[r] / (double)count;
        }
        if (count > decision->contenders[i].trials && -lead > summary->gap &&
            -lead > summary->indifference) {
            wr_warn_of_decision(
                decision,
                "Over all %zu rows \"%s\" is better than \"%s\" by %.4g, although the "
                "rows that were read say otherwise; --method subset reads them all.",
                count, table->names[i], summary->best->name, -lead);
            return;
        }
    }
}

bool wr_check_sample(const wr_table *table, wr_decision *decision)
{
    const wr_contender *best = decision->summary.best;

    warn_of_blanks(table, decision);
    if (warn_of_order(table, decision) || !best) {
        return true;
    }

    size_t count = table->lengths[best->index];
    double *values = wr_allocate(count, sizeof *values);
    WR_TRY(values);
    if (are_copied(memcpy(values, table->columns[best->index], count * sizeof *values), count)) {
        wr_warn_of_decision(
            decision,
            "Every score of \"%s\" comes more than once, so rows seem to be copies and the "
            "confidence is too high. Remove the copies, and give each run its own seed.",
            best->name);
    } else {
        warn_of_drift(table, decision, values);
    }
    warn_of_unread_rows(table, decision, values);
    free(values);
    return true;
}
