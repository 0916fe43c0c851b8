/* A comparison while it is being made. */
#ifndef WR_PLANNER_COMPARE_STUDY_H
#define WR_PLANNER_COMPARE_STUDY_H

#include "base/job/cluster.h"
#include "planner/compare/attempt.h"

enum {
    WR_USUAL_REPEATS = 1000
};

/* It must stay where it is. */
typedef struct wr_study {
    const wr_scenario *scenario; /* may be NULL */
    wr_compare_options given;
    wr_comparison *comparison;

    wr_watch watch;
    wr_worker_group workers;
    wr_work_budget work;
    wr_problem problem;
    wr_competitors competitors;
    wr_record *records;           /* for each competitor */
    WR_LIST(wr_attempt) attempts; /* of the round, repeat by repeat */
} wr_study;

/* study.c. It needs the scenario and the given options, and goes on from its checkpoint if that
 * holds anything. Free the study whether or not this succeeds; that leaves the comparison. */
bool wr_set_up_study(wr_study *study, wr_error *error);
void wr_study_free(wr_study *study);

/* Of a study: the given options that its result depends on, and then all that it has done. */
wr_serializer wr_serialize_study_options;
wr_serializer wr_serialize_study;

/* rounds.c. Fills in the attempts of the next few repeats, with the worker group's help. */
bool wr_run_repeats(wr_study *study, size_t repeats, wr_error *error);
extern const wr_service wr_comparing_service;

#endif
