/* The life of a rank other than 0. It keeps a copy of rank 0's job, and decides nothing. */
#include "base/job/runner.h"

#include "base/list.h"

#include <string.h>

typedef struct worker {
    const wr_job_type *const *types;
    const wr_scenario *scenario;
    int threads;

    const wr_job_type *type;
    void *job;    /* NULL between jobs */
    json_t *spec; /* the job's options point into it */
} worker;

static void close_job(worker *w)
{
    if (w->job) {
        w->type->free(w->job);
    }
    json_decref(w->spec);
    w->job = w->spec = NULL;
}

static bool open_job(worker *w, wr_packet *request, wr_error *error)
{
    w->spec = wr_take_json(request);
    WR_TRY(wr_check_fault(&request->fault, error));

    const char *name = json_string_value(json_object_get(w->spec, "job"));
    for (const wr_job_type *const *type = w->types; name && *type; type++) {
        if (strcmp((*type)->name, name) == 0) {
            w->type = *type;
            w->job = calloc(1, w->type->size);
            WR_TRY_MEMORY(w->job, error);
            return w->type->open(w->job, w->scenario, w->threads, w->spec, error);
        }
    }
    return wr_fail(error, WR_FAILED, "does not know the job; every rank must run one release");
}

/* A step that succeeds may leave an error that it recovered from, which the reply must not hold. */
static void change_job(worker *w, wr_packet *request, wr_packet *reply)
{
    wr_error cause;

    close_job(w);
    if (!open_job(w, request, &cause)) {
        reply->fault = cause;
        close_job(w);
    }
}

static void run_items(worker *w, wr_packet *request, wr_packet *reply)
{
    wr_type_name name = {{0}};

    wr_transfer(request, &name);
    for (size_t i = 0; w->job && i < WR_COUNT(w->type->batches); i++) {
        const wr_shared_batch *batch = &w->type->batches[i];

        if (batch->type && strcmp(batch->type->name, name.text) == 0) {
            wr_answer_map(batch->type, (char *)w->job + batch->offset, request, reply);
            return;
        }
    }
    wr_set_error(&reply->fault, WR_FAILED, "could not take up the job");
}

static bool answer_calls(worker *w, wr_cluster *cluster, wr_error *error)
{
    for (;;) {
        wr_call call = WR_CALL_DISMISS;
        wr_packet request;
        wr_packet reply = {0};

        WR_TRY(wr_await_call(cluster, &call, &request, error));
        if (call == WR_CALL_DISMISS) {
            return true;
        }
        if (call == WR_CALL_RUN_ITEMS) {
            run_items(w, &request, &reply);
        } else {
            change_job(w, &request, &reply);
        }
        WR_TRY(wr_send_reply(cluster, &reply, error));
    }
}

bool wr_serve(wr_cluster *cluster, const wr_job_type *const *types, const wr_scenario *scenario,
              int threads, wr_error *error)
{
    if (wr_cluster_rank(cluster) == 0) {
        return wr_reject(error, "rank 0 runs the jobs, and does not serve");
    }

    worker w = {
        .types = types, .scenario = scenario, .threads = wr_threads_of_rank(cluster, threads)};
    bool ok = answer_calls(&w, cluster, error);

    close_job(&w);
    return ok;
}
