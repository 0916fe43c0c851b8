#include "base/job/cluster.h"

#include "base/list.h"
#include "base/module.h"

#include <limits.h>
#include <omp.h>
#include <string.h>
#include <unistd.h>

#define MODULE "wayrank-mpi.so"

/* It goes before each message. A reply that is not WR_OK holds an error's text. */
typedef struct envelope {
    int kind; /* a wr_call, or a reply's wr_status */
    int count;
} envelope;

struct wr_cluster {
    wr_transport transport;
    uint64_t engagement;
    bool has_failed;
    WR_LIST(char) inbox;

    /* For each rank, in the latest round. */
    envelope *envelopes;
    int *counts;
    int *offsets;
};

static bool lose_touch(wr_cluster *cluster, const char *cause, wr_error *error)
{
    cluster->has_failed = true;
    return wr_fail(error, WR_FAILED, "the MPI ranks cannot go on together: %s", cause);
}

static bool open_transport(wr_cluster *cluster, wr_error *error)
{
    void *entry = wr_find_in_module(MODULE, WR_MPI_ENTRY);
    wr_mpi_opener *open = NULL;

    memcpy(&open, &entry, sizeof open);
    if (!open) {
        return wr_fail(error, WR_FAILED,
                       "the MPI module, " MODULE ", was not found or could not be loaded; it is "
                       "built where libopenmpi-dev is installed");
    }
    return open(&cluster->transport) || wr_fail(error, WR_FAILED, "MPI could not be started");
}

wr_status wr_cluster_join(wr_cluster **cluster, wr_error *error)
{
    wr_cluster *made = calloc(1, sizeof *made);
    wr_error cause;

    *cluster = NULL;
    if (!(made || wr_out_of_memory(&cause)) || !open_transport(made, &cause)) {
        free(made);
        return wr_finish(false, &cause, error);
    }

    size_t size = (size_t)made->transport.size;
    made->envelopes = wr_allocate(size, sizeof *made->envelopes);
    made->counts = wr_allocate(size, sizeof *made->counts);
    made->offsets = wr_allocate(size, sizeof *made->offsets);
    if (!made->envelopes || !made->counts || !made->offsets) {
        made->has_failed = true;
        wr_cluster_leave(made);
        return wr_finish(wr_out_of_memory(&cause), &cause, error);
    }
    *cluster = made;
    return WR_OK;
}

int wr_cluster_rank(const wr_cluster *cluster)
{
    return cluster->transport.rank;
}

static bool call_out(wr_cluster *cluster, wr_call call, const wr_text *message, wr_error *error)
{
    const wr_transport *t = &cluster->transport;
    envelope front = {(int)call, (int)message->count};

    if (message->failed || message->count > INT_MAX) {
        return wr_out_of_memory(error);
    }
    return (!cluster->has_failed && t->broadcast(t->state, &front, sizeof front) &&
            (front.count == 0 || t->broadcast(t->state, message->items, front.count))) ||
           lose_touch(cluster, "a message was lost", error);
}

void wr_cluster_leave(wr_cluster *cluster)
{
    wr_error ignored;

    if (!cluster) {
        return;
    }
    if (cluster->transport.rank == 0) {
        call_out(cluster, WR_CALL_DISMISS, &(wr_text){0}, &ignored);
    }
    cluster->transport.close(cluster->transport.state, cluster->has_failed);
    free(cluster->inbox.items);
    free(cluster->envelopes);
    free(cluster->counts);
    free(cluster->offsets);
    free(cluster);
}

int wr_threads_of_rank(const wr_cluster *cluster, int threads)
{
    if (!cluster || threads != 0) {
        return threads;
    }

    long share = sysconf(_SC_NPROCESSORS_ONLN) / cluster->transport.neighbours;
    return share < 1 ? 1 : share < omp_get_max_threads() ? (int)share : 0;
}

size_t wr_worker_group_size(const wr_worker_group *workers)
{
    return workers->cluster && workers->cluster->engagement == workers->engagement
               ? (size_t)workers->cluster->transport.size
               : 1;
}

bool wr_start_workers(wr_worker_group *workers, wr_cluster *cluster, wr_call call,
                      wr_serializer *job_spec, void *job, wr_error *error)
{
    wr_text message = {0};

    *workers = (wr_worker_group){0};
    if (!cluster || cluster->transport.size == 1) {
        return true;
    }
    if (cluster->transport.rank != 0) {
        return wr_reject(error, "only rank 0 may run a job on a cluster; the others serve it");
    }

    *workers = (wr_worker_group){cluster, ++cluster->engagement};
    bool ok =
        wr_put_state(&message, job_spec, job, error) && call_out(cluster, call, &message, error);
    free(message.items);
    return ok;
}

bool wr_ask_workers(const wr_worker_group *workers, const wr_text *request, wr_error *error)
{
    return call_out(workers->cluster, WR_CALL_REQUEST, request, error);
}

/* Lays the replies end to end, and makes room for them. */
static bool expect_replies(wr_cluster *cluster)
{
    size_t total = 0;

    for (int r = 0; r < cluster->transport.size && total <= INT_MAX; r++) {
        cluster->counts[r] = cluster->envelopes[r].count;
        cluster->offsets[r] = (int)total;
        total += (size_t)cluster->counts[r];
    }
    return total <= INT_MAX && wr_reserve(&cluster->inbox, total + 1);
}

/* Every rank's part in collecting. */
static bool send_in(wr_cluster *c, wr_status status, const char *bytes, size_t count,
                    wr_error *error)
{
    const wr_transport *t = &c->transport;
    envelope front = {(int)status, (int)count};

    for (int r = 0; t->rank == 0 && r < t->size; r++) {
        c->counts[r] = sizeof front;
        c->offsets[r] = r * (int)sizeof front;
    }
    if (!t->gather(t->state, &front, sizeof front, c->envelopes, c->counts, c->offsets)) {
        return lose_touch(c, "a message was lost", error);
    }
    if (t->rank == 0 && !expect_replies(c)) {
        return lose_touch(c, "out of memory", error);
    }
    return t->gather(t->state, bytes, front.count, c->inbox.items, c->counts, c->offsets) ||
           lose_touch(c, "a message was lost", error);
}

bool wr_collect(const wr_worker_group *workers, wr_error *error)
{
    size_t size = wr_worker_group_size(workers);

    if (size > 1 && !send_in(workers->cluster, WR_OK, "", 0, error)) {
        return false;
    }
    for (size_t rank = 1; rank < size; rank++) {
        wr_status status = (wr_status)workers->cluster->envelopes[rank].kind;
        wr_reader reply = wr_reply_of(workers, rank);

        if (status != WR_OK) {
            return wr_fail(error, status, "rank %zu: %.*s", rank, (int)reply.count, reply.bytes);
        }
    }
    return true;
}

wr_reader wr_reply_of(const wr_worker_group *workers, size_t rank)
{
    const wr_cluster *cluster = workers->cluster;

    return (wr_reader){cluster->inbox.items + cluster->offsets[rank],
                       (size_t)cluster->counts[rank]};
}

void wr_take(wr_reader *message, void *to, size_t count)
{
    if (count > message->count) {
        memset(to, 0, count);
        message->count = 0;
    } else if (count > 0) {
        memcpy(to, message->bytes, count);
        *message = (wr_reader){message->bytes + count, message->count - count};
    }
}

bool wr_put_state(wr_text *message, wr_serializer *serializer, void *state, wr_error *error)
{
    json_t *json = NULL;
    bool ok = wr_write_archive(serializer, state, &json, error) &&
              (wr_append_json(message, json) || wr_out_of_memory(error));

    json_decref(json);
    return ok;
}

bool wr_take_state(wr_reader *message, wr_serializer *serializer, void *state, wr_error *error)
{
    const char *end = memchr(message->bytes, '\n', message->count);
    size_t length = end ? (size_t)(end - message->bytes) + 1 : 0;
    json_t *json = json_loadb(message->bytes, length, 0, NULL);
    bool ok = (json || wr_out_of_memory(error)) && wr_read_archive(serializer, state, json, error);

    *message = (wr_reader){message->bytes + length, message->count - length};
    json_decref(json);
    return ok;
}

wr_rank wr_own_rank(const wr_cluster *cluster)
{
    return (wr_rank){(size_t)cluster->transport.rank, (size_t)cluster->transport.size};
}

bool wr_await_call(wr_cluster *cluster, wr_call *call, wr_reader *message, wr_error *error)
{
    const wr_transport *t = &cluster->transport;
    envelope front = {0};

    if (!t->broadcast(t->state, &front, sizeof front)) {
        return lose_touch(cluster, "a message was lost", error);
    }
    if (!wr_reserve(&cluster->inbox, (size_t)front.count + 1)) {
        return lose_touch(cluster, "out of memory", error);
    }
    *call = (wr_call)front.kind;
    *message = (wr_reader){cluster->inbox.items, (size_t)front.count};
    return front.count == 0 || t->broadcast(t->state, cluster->inbox.items, front.count) ||
           lose_touch(cluster, "a message was lost", error);
}

bool wr_reply(wr_cluster *cluster, const wr_text *reply, const wr_error *fault, wr_error *error)
{
    static const wr_error no_room = {WR_FAILED, "out of memory"};

    if (!fault && (reply->failed || reply->count > INT_MAX)) {
        fault = &no_room;
    }
    return fault
               ? send_in(cluster, fault->status, fault->message, strlen(fault->message), error)
               : send_in(cluster, WR_OK, reply->count > 0 ? reply->items : "", reply->count, error);
}
