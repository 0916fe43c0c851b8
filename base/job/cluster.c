#include "base/job/cluster.h"

#include "base/job/mpi/module.h"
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
    uint64_t job_number; /* of the job that has it */
    bool has_failed;
    WR_LIST(char) inbox;

    /* For each rank, in the latest round. */
    envelope *envelopes;
    int *counts;
    int *offsets;
};

static bool fail_cluster(wr_cluster *cluster, const char *cause, wr_error *error)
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
    if (!open(&cluster->transport)) {
        return wr_fail(error, WR_FAILED, "MPI could not be started");
    }
    return true;
}

static bool join(wr_cluster **cluster, wr_error *error)
{
    wr_cluster *made = calloc(1, sizeof *made);

    WR_TRY_MEMORY(made, error);
    if (!open_transport(made, error)) {
        free(made);
        return false;
    }

    size_t size = (size_t)made->transport.size;
    made->envelopes = wr_allocate(size, sizeof *made->envelopes);
    made->counts = wr_allocate(size, sizeof *made->counts);
    made->offsets = wr_allocate(size, sizeof *made->offsets);
    if (!made->envelopes || !made->counts || !made->offsets) {
        made->has_failed = true;
        wr_cluster_leave(made);
        return wr_out_of_memory(error);
    }
    *cluster = made;
    return true;
}

wr_status wr_cluster_join(wr_cluster **cluster, wr_error *error)
{
    wr_error cause;

    *cluster = NULL;
    return wr_finish(join(cluster, &cause), &cause, error);
}

int wr_cluster_rank(const wr_cluster *cluster)
{
    return cluster->transport.rank;
}

/* Every rank's part in a broadcast: rank 0 sends the bytes, and the others receive them. */
static bool broadcast(wr_cluster *cluster, void *bytes, int count, wr_error *error)
{
    const wr_transport *t = &cluster->transport;

    if (cluster->has_failed || (count > 0 && !t->broadcast(t->state, bytes, count))) {
        return fail_cluster(cluster, "a message was lost", error);
    }
    return true;
}

static bool send_call(wr_cluster *cluster, wr_call call, wr_packet *packet, wr_error *error)
{
    envelope front = {(int)call, (int)packet->written.count};

    wr_packet_allocated(packet, packet->written.count <= INT_MAX);
    WR_TRY(wr_check_fault(&packet->fault, error));
    WR_TRY(broadcast(cluster, &front, sizeof front, error));
    return broadcast(cluster, packet->written.items, front.count, error);
}

void wr_cluster_leave(wr_cluster *cluster)
{
    wr_error ignored;

    if (!cluster) {
        return;
    }
    if (cluster->transport.rank == 0) {
        send_call(cluster, WR_CALL_DISMISS, &(wr_packet){0}, &ignored);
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

size_t wr_rank_count(const wr_worker_group *workers)
{
    return workers->cluster && workers->cluster->job_number == workers->job_number
               ? (size_t)workers->cluster->transport.size
               : 1;
}

bool wr_claim_workers(wr_worker_group *workers, wr_cluster *cluster, wr_error *error)
{
    *workers = (wr_worker_group){0};
    if (!cluster || cluster->transport.size == 1) {
        return true;
    }
    if (cluster->transport.rank != 0) {
        return wr_reject(error, "only rank 0 may run a job on a cluster; the others serve it");
    }
    *workers = (wr_worker_group){cluster, ++cluster->job_number};
    return true;
}

bool wr_broadcast(const wr_worker_group *workers, wr_call call, wr_packet *packet, wr_error *error)
{
    bool ok = send_call(workers->cluster, call, packet, error);

    free(packet->written.items);
    return ok;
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
    WR_TRY(total <= INT_MAX);
    return wr_reserve(&cluster->inbox, total + 1);
}

/* Every rank's part in collecting. */
static bool gather(wr_cluster *c, wr_status status, const char *bytes, size_t count,
                   wr_error *error)
{
    const wr_transport *t = &c->transport;
    envelope front = {(int)status, (int)count};

    for (int r = 0; t->rank == 0 && r < t->size; r++) {
        c->counts[r] = sizeof front;
        c->offsets[r] = r * (int)sizeof front;
    }
    if (!t->gather(t->state, &front, sizeof front, c->envelopes, c->counts, c->offsets)) {
        return fail_cluster(c, "a message was lost", error);
    }
    if (t->rank == 0 && !expect_replies(c)) {
        return fail_cluster(c, "out of memory", error);
    }
    if (!t->gather(t->state, bytes, front.count, c->inbox.items, c->counts, c->offsets)) {
        return fail_cluster(c, "a message was lost", error);
    }
    return true;
}

bool wr_collect(const wr_worker_group *workers, wr_error *error)
{
    size_t rank_count = wr_rank_count(workers);

    if (rank_count > 1) {
        WR_TRY(gather(workers->cluster, WR_OK, "", 0, error));
    }
    for (size_t rank = 1; rank < rank_count; rank++) {
        wr_status status = (wr_status)workers->cluster->envelopes[rank].kind;

        if (status != WR_OK) {
            wr_packet reply = wr_reply_of(workers, rank);

            return wr_fail(error, status, "rank %zu: %.*s", rank, (int)reply.unread_count,
                           reply.unread);
        }
    }
    return true;
}

static wr_packet packet_in(const wr_cluster *cluster, int offset, int count)
{
    return (wr_packet){.is_reading = true,
                       .unread = cluster->inbox.items + offset,
                       .unread_count = (size_t)count,
                       .rank = (size_t)cluster->transport.rank,
                       .rank_count = (size_t)cluster->transport.size};
}

wr_packet wr_reply_of(const wr_worker_group *workers, size_t rank)
{
    const wr_cluster *cluster = workers->cluster;

    return packet_in(cluster, cluster->offsets[rank], cluster->counts[rank]);
}

bool wr_await_call(wr_cluster *cluster, wr_call *call, wr_packet *packet, wr_error *error)
{
    envelope front = {0};

    WR_TRY(broadcast(cluster, &front, sizeof front, error));
    if (!wr_reserve(&cluster->inbox, (size_t)front.count + 1)) {
        return fail_cluster(cluster, "out of memory", error);
    }
    *call = (wr_call)front.kind;
    *packet = packet_in(cluster, 0, front.count);
    return broadcast(cluster, cluster->inbox.items, front.count, error);
}

bool wr_send_reply(wr_cluster *cluster, wr_packet *reply, wr_error *error)
{
    const wr_text *written = &reply->written;
    const wr_error *fault = &reply->fault;
    bool ok =
        wr_packet_allocated(reply, written->count <= INT_MAX)
            ? gather(cluster, WR_OK, written->items ? written->items : "", written->count, error)
            : gather(cluster, fault->status, fault->message, strlen(fault->message), error);

    free(written->items);
    return ok;
}
