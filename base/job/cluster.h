/* Messages between rank 0, which makes every decision, and the ranks that work for it.
 *
 * Rank 0 hires the others for a job, with a job spec from which each sets up its own copy. After
 * that it goes in rounds: it asks them all one thing, does its own share, and collects their
 * replies. The ranks run one program on one kind of machine, so a request is plain bytes. */
#ifndef WR_BASE_JOB_CLUSTER_H
#define WR_BASE_JOB_CLUSTER_H

#include "base/job/archive.h"
#include "base/job/mpi/module.h"
#include "wayrank/cluster.h"

typedef enum wr_call {
    WR_CALL_DISMISS,
    WR_CALL_REQUEST,
    WR_CALL_PLANNING, /* these three hire */
    WR_CALL_COMPARING,
    WR_CALL_EXECUTING,
} wr_call;

/* A job's hold on a cluster. Zeroed, the job is alone. */
typedef struct wr_worker_group {
    wr_cluster *cluster;
    uint64_t engagement;
} wr_worker_group;

typedef struct wr_rank {
    size_t rank;
    size_t size;
} wr_rank;

/* A message being read. */
typedef struct wr_reader {
    const char *bytes;
    size_t count;
} wr_reader;

/* How a rank other than 0 does its part of some kind of job. `open` sets *state, which is closed
 * whether or not it succeeds, and the job spec lasts until then. */
typedef struct wr_service {
    bool (*open)(void **state, const wr_scenario *scenario, int threads, json_t *job_spec,
                 wr_error *error);
    bool (*answer)(void *state, wr_rank rank, wr_reader request, wr_text *reply, wr_error *error);
    void (*close)(void *state);
} wr_service;

/* `threads`, or for 0 this rank's share of its machine. `cluster` may be NULL. */
int wr_threads_of_rank(const wr_cluster *cluster, int threads);

/* With rank 0. It is 1 for a job that is alone, or that a later one has taken the cluster from. */
size_t wr_worker_group_size(const wr_worker_group *workers);

/* Each of these that succeeds must be followed by wr_collect. With no cluster, hiring and
 * collecting do nothing. */
bool wr_start_workers(wr_worker_group *workers, wr_cluster *cluster, wr_call call,
                      wr_serializer *job_spec, void *job, wr_error *error);
bool wr_ask_workers(const wr_worker_group *workers, const wr_text *request, wr_error *error);

/* Fails with the error of the first rank that had one. */
bool wr_collect(const wr_worker_group *workers, wr_error *error);

/* It lasts until the next round. */
wr_reader wr_reply_of(const wr_worker_group *workers, size_t rank);

static inline void wr_put(wr_text *message, const void *from, size_t count)
{
    wr_text_append_bytes(message, from, count);
}

/* Copies the next bytes of a message, or zeros if it is too short. */
void wr_take(wr_reader *message, void *to, size_t count);

/* State within a message. */
bool wr_put_state(wr_text *message, wr_serializer *serializer, void *state, wr_error *error);
bool wr_take_state(wr_reader *message, wr_serializer *serializer, void *state, wr_error *error);

/* For the other ranks: the next message, and then the reply to it, or why there is none. */
wr_rank wr_own_rank(const wr_cluster *cluster);
bool wr_await_call(wr_cluster *cluster, wr_call *call, wr_reader *message, wr_error *error);
bool wr_reply(wr_cluster *cluster, const wr_text *reply, const wr_error *fault, wr_error *error);

#endif
