#include "base/job/runner.h"

#include "base/job/threads.h"

#include <math.h>

/* Kept back from a budget for the last analysis, and for the caller to pass the answer on. */
#define RESERVE_S 0.002

#define POLLED_EVERY_S 0.02

bool wr_check_resources(double budget_s, double spent_s, int threads, wr_error *error)
{
    if (!(budget_s > 0) || !(spent_s >= 0 && spent_s < INFINITY)) {
        return wr_reject(error, "the budget must be above zero, and the time spent not below it");
    }
    if (threads < 0 || threads > WR_MOST_THREADS) {
        return wr_reject(error, "threads must be from 1 to %d", WR_MOST_THREADS);
    }
    return true;
}

void wr_runner_start(wr_runner *runner, const wr_job_type *type, void *job, double began,
                     double budget_s)
{
    runner->type = type;
    runner->job = job;
    runner->began = began;
    runner->deadline =
        (wr_deadline){began + budget_s - fmin(RESERVE_S, budget_s / 2), &runner->cancelled};
    atomic_init(&runner->cancelled, false);
    atomic_flag_clear(&runner->is_reporting);
}

void wr_runner_free(wr_runner *runner)
{
    wr_checkpoint_free(&runner->checkpoint);
    runner->workers = (wr_worker_group){0};
}

void wr_keep_back(wr_runner *runner, double seconds)
{
    runner->deadline.time -= seconds;
}

void wr_cancel(wr_runner *runner)
{
    atomic_store(&runner->cancelled, true);
}

bool wr_is_cancelled(const wr_runner *runner)
{
    return atomic_load(&runner->cancelled);
}

wr_stop wr_cause_of_halt(const wr_runner *runner)
{
    return wr_is_cancelled(runner) ? WR_STOP_CANCELLED : WR_STOP_DEADLINE;
}

static void report(wr_runner *runner)
{
    if (!runner->type->report(runner->job)) {
        wr_cancel(runner);
    }
}

void wr_poll(wr_runner *runner)
{
    if (atomic_flag_test_and_set(&runner->is_reporting)) {
        return;
    }

    double seconds = wr_seconds_spent(runner);
    if (seconds > runner->reported_at + POLLED_EVERY_S) {
        runner->reported_at = seconds;
        report(runner);
    }
    atomic_flag_clear(&runner->is_reporting);
}

bool wr_has_used(wr_runner *runner, double share)
{
    wr_poll(runner);
    return wr_is_cancelled(runner) ||
           wr_seconds_spent(runner) > share * (runner->deadline.time - runner->began);
}

bool wr_end_step(wr_runner *runner, wr_error *error)
{
    WR_TRY(runner->is_done ? wr_save(runner, error) : wr_save_if_due(runner, error));
    report(runner);
    return true;
}

static bool step(wr_runner *runner, wr_error *error)
{
    WR_TRY(runner->type->step(runner->job, error));
    return wr_end_step(runner, error);
}

bool wr_take_step(wr_runner *runner, wr_error *error)
{
    if (!runner->is_done && !step(runner, error)) {
        runner->failure = *error;
        runner->is_done = true;
    }
    return wr_check_fault(&runner->failure, error);
}

bool wr_run_job(wr_runner *runner, wr_error *error)
{
    do {
        WR_TRY(wr_take_step(runner, error));
    } while (!runner->is_done);
    return true;
}

bool wr_open_checkpoint(wr_runner *runner, const char *path, double every_s, wr_error *error)
{
    if (!path) {
        return true;
    }
    return wr_checkpoint_open(&runner->checkpoint, path, every_s, runner->type->describe,
                              runner->job, error);
}

bool wr_restore(const wr_runner *runner, wr_serializer *part, void *state, wr_error *error)
{
    const wr_checkpoint *checkpoint = &runner->checkpoint;

    if (!checkpoint->stored || wr_read_archive(part, state, checkpoint->stored, error)) {
        return true;
    }
    if (checkpoint->path) {
        wr_prefix_error(error, "%s", checkpoint->path);
    }
    return false;
}

bool wr_save(wr_runner *runner, wr_error *error)
{
    const wr_job_type *type = runner->type;

    if (!runner->checkpoint.path || (type->can_save && !type->can_save(runner->job))) {
        return true;
    }
    return wr_checkpoint_save(&runner->checkpoint, type->serialize, runner->job, error);
}

bool wr_save_if_due(wr_runner *runner, wr_error *error)
{
    if (!runner->checkpoint.path || wr_now() < runner->checkpoint.due) {
        return true;
    }
    return wr_save(runner, error);
}

typedef struct job_spec {
    const wr_runner *runner;
    wr_serializer *state;
} job_spec;

static void write_spec(wr_archive archive, void *state)
{
    const job_spec *spec = state;
    const char *name = spec->runner->type->name;

    wr_serialize_text(archive, "job", &name);
    spec->runner->type->describe(archive, spec->runner->job);
    if (spec->state) {
        spec->state(wr_section(archive, "state"), spec->runner->job);
    }
}

bool wr_start_workers(wr_runner *runner, wr_cluster *cluster, wr_serializer *state, wr_error *error)
{
    wr_packet packet = {0};

    WR_TRY(wr_claim_workers(&runner->workers, cluster, error));
    if (wr_rank_count(&runner->workers) == 1) {
        return true;
    }
    wr_transfer_state(&packet, write_spec, &(job_spec){runner, state});
    return wr_broadcast(&runner->workers, WR_CALL_OPEN_JOB, &packet, error);
}

bool wr_read_spec(wr_runner *runner, const wr_job_type *type, void *job, json_t *spec,
                  wr_error *error)
{
    runner->checkpoint.stored = json_incref(json_object_get(spec, "state"));
    return wr_read_archive(type->describe, job, spec, error);
}
