/* planner/compare repeats selection methods on a problem whose answer is known.
 *
 * A study is a comparison while it is being made. Each competitor, a method with its settings,
 * makes one attempt at each repeat of the problem. A step runs a few repeats, which count in order
 * and only whole. */
#pragma once

#include "planner/compare/attempt.h"

enum {
    WR_USUAL_REPEATS = 1000
};

/* It must stay where it is. */
typedef struct wr_study {
    wr_runner runner;
    const wr_scenario *scenario; /* may be NULL */
    wr_compare_options given;
    wr_comparison *comparison;

    wr_work_budget work;
    wr_problem problem;
    wr_competitors competitors;
    wr_record *records; /* for each competitor */

    /* The round of repeats that is being run. */
    size_t round_size; /* of the next; it grows while rounds are quick */
    uint64_t first_repeat;
    WR_LIST(wr_attempt) attempts; /* repeat by repeat */
} wr_study;

extern const wr_job_type wr_comparing_job;

/* study.c. It needs the scenario and the given options, and goes on from its checkpoint if that
 * holds anything. Free the study whether or not this succeeds; that leaves the comparison. */
bool wr_set_up_study(wr_study *study, wr_error *error);
void wr_study_free(wr_study *study);

/* All that it has done. */
wr_serializer wr_serialize_study;

/* rounds.c. The first is the job's step, and the batch is a study. */
bool wr_run_repeats(void *study, wr_error *error);
extern const wr_batch_type wr_attempt_batch;
