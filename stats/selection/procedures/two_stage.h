/* What the two-stage procedures share. The first stage's variances fix how many replications each
 * alternative gets in all, and the choice is made once they are in. */
#pragma once

#include "stats/selection/procedures/procedures.h"

/* The selection's state is an array of these, one for each alternative. */
typedef struct wr_stages {
    double first_mean;
    double needed;  /* the replications that its variance calls for, before rounding up */
    uint64_t total; /* 0 during the first stage */

    wr_tally residuals; /* for Nelson and Matejcik: its scores less their replications' means */
} wr_stages;

typedef double wr_constant_function(size_t alternatives, double first_stage, double confidence);

bool wr_start_stages(wr_selection *selection, wr_constant_function *constant);
uint64_t wr_ask_stages(wr_selection *selection);
void wr_serialize_stages(wr_archive archive, wr_selection *selection);

/* Whether these scores were the last of the first stage. */
bool wr_ends_first_stage(const wr_selection *selection, const wr_scores *told);

/* Sizes an alternative's sample for a variance, at no fewer than `least` replications. */
void wr_plan_stages(wr_selection *selection, size_t alternative, double variance, uint64_t least);

/* What is left of the second stage: its work, whether a table holds enough for it, and whether it
 * is over. */
uint64_t wr_second_stage_work(const wr_selection *selection);
bool wr_second_stage_is_supplied(const wr_selection *selection);
bool wr_stages_are_over(const wr_selection *selection);

/* Finishes with the highest mean, and the intervals against the best that come with it. */
void wr_conclude_by_means(wr_selection *selection);
