/* What all runs have in common, whether they choose among routes or among anything else. */
#ifndef WAYRANK_RUN_H
#define WAYRANK_RUN_H

#include "wayrank/error.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum wr_stop {
    WR_STOP_FINISHED,  /* the method's own rule, or the end of the job */
    WR_STOP_DEADLINE,  /* budget_s */
    WR_STOP_WORK,      /* the work budget */
    WR_STOP_CANCELLED, /* cancelled, or the result was taken before the end */
    WR_STOP_ROWS,      /* a table had no more replications */
    WR_STOP_FAILURE,   /* the caller's simulator failed */
    WR_STOP_TRIALS,    /* an execution had run all the worlds that it may */
} wr_stop;

/* What the trials have shown of a route against the limit on loss. */
typedef enum wr_safety {
    WR_SAFETY_UNKNOWN, /* nothing yet, or there is no limit */
    WR_SAFETY_SAFE,
    WR_SAFETY_UNSAFE,
    WR_SAFETY_TOO_CLOSE, /* to the limit to tell, so it was set aside */
} wr_safety;

/* Belongs to the run and is valid during the callback only. */
typedef struct wr_progress {
    bool searching; /* still looking for candidates */
    double seconds;
    uint64_t trials;
    size_t candidates;
    size_t contenders;  /* candidates not yet ruled out */
    const char *leader; /* NULL until there is one */
    double gap;         /* NaN where none is proven */
} wr_progress;

/* Called after every step, on the thread that made it. Return false to cancel. */
typedef bool wr_progress_callback(const wr_progress *progress, void *context);

/* The selection methods of docs/explanation/methods.md. Static strings; NULL past the last. */
WR_API const char *wr_method_name(size_t index);

#ifdef __cplusplus
}
#endif

#endif
