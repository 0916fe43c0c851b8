/* The jobs that the other ranks of a cluster can take up. */
#include "planner/compare/study.h"
#include "planner/execute/execution.h"
#include "planner/plan/planner.h"

static const wr_job_type *const jobs[] = {
    &wr_planning_job,
    &wr_comparing_job,
    &wr_executing_job,
    NULL,
};

wr_status wr_cluster_serve(wr_cluster *cluster, const wr_scenario *scenario, int threads,
                           wr_error *error)
{
    wr_error cause;

    return wr_finish(wr_serve(cluster, jobs, scenario, threads, &cause), &cause, error);
}
