/* Estimators that summarise a stream of scores in constant memory, and never allocate. Each sums in
 * a fixed order, so the same batches give the same bits on every machine.
 *
 * A tally, here, is a running mean and variance. betting.h bounds a mean at every moment, tail.h
 * estimates CVaR, and normality.h notices scores that are not normal. constants.h has the critical
 * values of the normal-theory procedures, which it finds with numerics.h. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Zeroed, it is empty. Equal values give exactly their value and no variance. */
typedef struct wr_tally {
    uint64_t count;
    double mean;
    double squares; /* the sum of squared deviations from the mean */
} wr_tally;

typedef struct wr_sums {
    double plain;
    double squared;
} wr_sums;

/* The sums of values[i] - others[i] - centre and of its square. `others` may be NULL. */
wr_sums wr_sum_deviations(const double *values, const double *others, size_t count, double centre);

/* Adds values[i] - others[i]. `others` may be NULL. */
void wr_tally_add(wr_tally *tally, const double *values, const double *others, size_t count);

/* The sample variance; zero for fewer than two values. */
double wr_tally_variance(const wr_tally *tally);
double wr_standard_error(const wr_tally *tally); /* of its mean */

/* An approximate interval for the mean of values that lie between `lowest` and `highest`, which may
 * be infinite. */
void wr_tally_interval(const wr_tally *tally, double confidence, double lowest, double highest,
                       double interval[2]);
