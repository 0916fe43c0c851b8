/* base/job runs anything that takes long: a plan, a selection, a comparison, an execution.
 *
 * Such a job has a runner among its fields, and a wr_job_type that says how to take one step and
 * how to serialize its state. The runner owns the rest: the deadline, cancellation, reports of
 * progress, when to save a checkpoint, and the job's copies on the other ranks of a cluster. Within
 * a step, a job spreads its work with wr_parallel_map. */
#pragma once

#include "base/job/checkpoint.h"
#include "base/job/parallel_map.h"
#include "wayrank/run.h"

/* A kind of batch that a job sends to other ranks, and where in the job they keep theirs. */
typedef struct wr_shared_batch {
    const wr_batch_type *type;
    size_t offset;
} wr_shared_batch;

/* Each function is given the job. */
typedef struct wr_job_type {
    /* A few milliseconds of work. The last step sets the runner's `is_done`. It is NULL for a job
     * whose caller takes the steps, and ends each with wr_end_step. */
    bool (*step)(void *job, wr_error *error);

    /* Tells the caller's callback, if there is one. False cancels the job. */
    bool (*report)(void *job);

    wr_serializer *describe;  /* the inputs that the result depends on */
    wr_serializer *serialize; /* the work so far */

    /* False in a state that a longer run would not have passed through, such as after a batch that
     * was cut short. A checkpoint of that would resume to another result. NULL if any state will
     * do. */
    bool (*can_save)(const void *job);

    /* The rest are for a job that spreads over ranks; planner/serve.c lists those. `open` sets up a
     * worker's zeroed copy, beginning with wr_read_spec. The copy is freed even if that fails. */
    const char *name;
    size_t size;
    bool (*open)(void *job, const wr_scenario *scenario, int threads, json_t *spec,
                 wr_error *error);
    void (*free)(void *job);
    wr_shared_batch batches[3];
} wr_job_type;

/* It begins zeroed, and must stay where it is. */
typedef struct wr_runner {
    const wr_job_type *type;
    void *job;
    double began; /* when the budget began, which may be before the job did */
    wr_deadline deadline;
    atomic_bool cancelled;
    wr_checkpoint checkpoint;
    wr_worker_group workers;
    bool is_done;
    wr_error failure; /* WR_OK until a step fails */

    atomic_flag is_reporting;
    double reported_at;
} wr_runner;

/* Checks the options that every job has. */
bool wr_check_resources(double budget_s, double spent_s, int threads, wr_error *error);

/* `began` is on wr_now's clock. A little of the budget is kept back to pass the answer on. */
void wr_runner_start(wr_runner *runner, const wr_job_type *type, void *job, double began,
                     double budget_s);
void wr_runner_free(wr_runner *runner);

static inline double wr_seconds_spent(const wr_runner *runner)
{
    return wr_now() - runner->began;
}

/* Keeps more back, for an answer that is large. */
void wr_keep_back(wr_runner *runner, double seconds);

/* Does nothing once the job is done. A failure ends it, and every later call gives the same. */
bool wr_take_step(wr_runner *runner, wr_error *error);
bool wr_run_job(wr_runner *runner, wr_error *error);

/* Saves the checkpoint if that is due or the job is done, and reports. */
bool wr_end_step(wr_runner *runner, wr_error *error);

/* Any thread may call these three. The last is for the inside of a long step, and reports at most a
 * few dozen times a second. */
void wr_cancel(wr_runner *runner);
bool wr_is_cancelled(const wr_runner *runner);
void wr_poll(wr_runner *runner);

/* Polls, and says whether the job is cancelled or this share of its time is gone. */
bool wr_has_used(wr_runner *runner, double share);

/* Why the deadline has passed. */
wr_stop wr_cause_of_halt(const wr_runner *runner);

/* A file of another run is refused. With a NULL path there is no checkpoint, and the functions that
 * follow do nothing. */
bool wr_open_checkpoint(wr_runner *runner, const char *path, double every_s, wr_error *error);

/* Reads the stored state, or one part of it, if there is any. */
bool wr_restore(const wr_runner *runner, wr_serializer *part, void *state, wr_error *error);

bool wr_save(wr_runner *runner, wr_error *error);
bool wr_save_if_due(wr_runner *runner, wr_error *error);

/* Has the other ranks, if there are any, begin to open their copies of the job. They restore what
 * `state` writes, which may be NULL. If this succeeds, wr_collect must follow. */
bool wr_start_workers(wr_runner *runner, wr_cluster *cluster, wr_serializer *state,
                      wr_error *error);

/* On a worker: reads what rank 0's job described into this one, and keeps its state to restore. */
bool wr_read_spec(wr_runner *runner, const wr_job_type *type, void *job, json_t *spec,
                  wr_error *error);

/* worker.c. Opens whichever of these jobs rank 0 names, and runs its items, until dismissed. The
 * list ends with NULL. */
bool wr_serve(wr_cluster *cluster, const wr_job_type *const *types, const wr_scenario *scenario,
              int threads, wr_error *error);
