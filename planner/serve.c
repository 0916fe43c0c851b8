/* The life of a rank other than 0: it takes up whichever job it is hired for. */
#include "planner/compare/study.h"
#include "planner/execute/execution.h"
#include "planner/plan/planner.h"

typedef struct worker {
    wr_cluster *cluster;
    const wr_scenario *scenario;
    int threads;

    const wr_service *service; /* NULL between jobs */
    void *state;
    json_t *job_spec;
} worker;

static void end_job(worker *w)
{
    if (w->service) {
        w->service->close(w->state);
    }
    json_decref(w->job_spec);
    w->service = NULL;
    w->state = w->job_spec = NULL;
}

static bool take_job(worker *w, wr_call call, wr_reader message, wr_error *error)
{
    end_job(w);
    w->job_spec = json_loadb(message.bytes, message.count, 0, NULL);
    if (!w->job_spec) {
        return wr_out_of_memory(error);
    }

    w->service = call == WR_CALL_PLANNING    ? &wr_planning_service
                 : call == WR_CALL_COMPARING ? &wr_comparing_service
                                             : &wr_executing_service;
    if (!w->service->open(&w->state, w->scenario, w->threads, w->job_spec, error)) {
        end_job(w);
        return false;
    }
    return true;
}

static bool respond(worker *w, wr_call call, wr_reader message, wr_text *reply, wr_error *error)
{
    if (call != WR_CALL_REQUEST) {
        return take_job(w, call, message, error);
    }
    return w->service ? w->service->answer(w->state, wr_own_rank(w->cluster), message, reply, error)
                      : wr_fail(error, WR_FAILED, "could not take up the job");
}

wr_status wr_cluster_serve(wr_cluster *cluster, const wr_scenario *scenario, int threads,
                           wr_error *error)
{
    worker w = {
        .cluster = cluster, .scenario = scenario, .threads = wr_threads_of_rank(cluster, threads)};
    wr_text reply = {0};
    wr_reader message;
    wr_call call = WR_CALL_DISMISS;
    wr_error cause;
    bool ok = wr_cluster_rank(cluster) != 0 ||
              wr_reject(&cause, "rank 0 runs the jobs, and does not serve");

    while (ok && (ok = wr_await_call(cluster, &call, &message, &cause)) &&
           call != WR_CALL_DISMISS) {
        wr_error fault;

        reply.count = 0;
        reply.failed = false;
        ok = wr_reply(cluster, &reply, respond(&w, call, message, &reply, &fault) ? NULL : &fault,
                      &cause);
    }
    end_job(&w);
    free(reply.items);
    return wr_finish(ok, &cause, error);
}
