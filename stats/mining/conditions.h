/* Finding the conditions under which a difference is positive on average: boxes in the space of
 * the inputs, as in Friedman and Fisher's bump hunting. They are sought in the first half of the
 * trials, and tested and measured in the second. */
#pragma once

#include "stats/mining/factors.h"

enum {
    WR_MOST_TERMS = 3,
    WR_MOST_CONDITIONS = 3,
};

/* A factor lies in the bins from `low` to `high`. */
typedef struct wr_term {
    size_t factor;
    size_t low;
    size_t high;
} wr_term;

typedef struct wr_condition {
    wr_term terms[WR_MOST_TERMS];
    size_t term_count;
    double chance; /* that it holds */
    double margin; /* the mean difference then */
    double error;
} wr_condition;

typedef struct wr_conditions {
    wr_condition items[WR_MOST_CONDITIONS];
    size_t count;
} wr_conditions;

/* Each is positive by `least_errors` standard errors even outside the earlier ones. Three more are
 * tested than are found, at most. False when memory runs out. */
bool wr_find_conditions(const wr_factor *factors, size_t factor_count, const double *differences,
                        double least_errors, wr_conditions *found);
