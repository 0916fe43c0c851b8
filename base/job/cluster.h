/* Rounds of messages between rank 0, which makes every decision, and the ranks that work for it. In
 * a round rank 0 sends all the workers one packet, does its own share, and collects their replies.
 * Only runner.c and parallel_map.c begin rounds. */
#pragma once

#include "base/job/packet.h"
#include "wayrank/cluster.h"

typedef enum wr_call {
    WR_CALL_DISMISS,
    WR_CALL_OPEN_JOB,
    WR_CALL_RUN_ITEMS,
} wr_call;

/* A job's hold on a cluster. Zeroed, the job is alone. */
typedef struct wr_worker_group {
    wr_cluster *cluster;
    uint64_t job_number;
} wr_worker_group;

/* `threads`, or for 0 this rank's share of its machine. `cluster` may be NULL. */
int wr_threads_of_rank(const wr_cluster *cluster, int threads);

/* Takes the cluster, which may be NULL, from any earlier job. */
bool wr_claim_workers(wr_worker_group *workers, wr_cluster *cluster, wr_error *error);

/* With rank 0. It is 1 for a job that is alone, or that a later one has taken the cluster from. */
size_t wr_rank_count(const wr_worker_group *workers);

/* Frees what was written in the packet. If this succeeds, wr_collect must follow. */
bool wr_broadcast(const wr_worker_group *workers, wr_call call, wr_packet *packet, wr_error *error);

/* Fails with the error of the first rank that had one. For a job that is alone it does nothing. */
bool wr_collect(const wr_worker_group *workers, wr_error *error);

/* It lasts until the next round. */
wr_packet wr_reply_of(const wr_worker_group *workers, size_t rank);

/* For a worker: the next packet, and then the reply to it, or the fault that the reply holds. */
bool wr_await_call(wr_cluster *cluster, wr_call *call, wr_packet *packet, wr_error *error);
bool wr_send_reply(wr_cluster *cluster, wr_packet *reply, wr_error *error);
