/* Spreading a job over the ranks of an MPI run. See docs/clusters.md.
 *
 * Every rank joins. Rank 0 puts the cluster in the options of wr_plan, wr_compare or wr_execute,
 * and gets the same bits as it would alone. The others serve it until it leaves. */
#ifndef WAYRANK_CLUSTER_H
#define WAYRANK_CLUSTER_H

#include "wayrank/scenario.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For the thread that joined it. It serves one job at a time, the latest to begin; earlier ones
 * go on alone. */
typedef struct wr_cluster wr_cluster;

/* Loads the MPI module, and starts MPI unless the program has. The caller owns *cluster. */
WR_API wr_status wr_cluster_join(wr_cluster **cluster, wr_error *error);

WR_API int wr_cluster_rank(const wr_cluster *cluster);

/* For every rank but 0, with its own copy of the jobs' scenario, or NULL if they have none. With 0
 * `threads` it uses its share of the processors. A job's errors go to rank 0, so this fails only if
 * that cannot be reached. */
WR_API wr_status wr_cluster_serve(wr_cluster *cluster, const wr_scenario *scenario, int threads,
                                  wr_error *error);

/* Frees it, once its planners have been. On rank 0 this ends the others' serving. */
WR_API void wr_cluster_leave(wr_cluster *cluster);

#ifdef __cplusplus
}
#endif

#endif
