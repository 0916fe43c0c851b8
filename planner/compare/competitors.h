/* The rows of a comparison: each method, with and without common random numbers, at each budget. */
#pragma once

#include "base/list.h"
#include "planner/compare/problem.h"

typedef struct wr_competitor {
    wr_rules rules;
    uint64_t budget; /* in trials, or WR_UNLIMITED */
    uint64_t repeats;
} wr_competitor;

typedef WR_LIST(wr_competitor) wr_competitors;

/* Finds the faults in the methods, budgets and rules that show before there is a problem. */
bool wr_check_competitors(const wr_compare_options *options, wr_error *error);

/* Fills the empty competitors, which the caller frees either way. */
bool wr_make_competitors(const wr_problem *problem, wr_comparison *comparison,
                         wr_competitors *competitors, wr_error *error);
