/* One trial of each drawn route, told as a timeline. docs/agents.md describes it. */
#ifndef WAYRANK_TRACE_H
#define WAYRANK_TRACE_H

#include "wayrank/plan.h"

#ifdef __cplusplus
extern "C" {
#endif

/* It borrows its scenario, which must outlive it. */
typedef struct wr_trace wr_trace;

/* The world is the one that a simulation with these options numbers so, from 0. `options` may be
 * NULL. The caller owns *trace. */
WR_API wr_status wr_trace_create(const wr_scenario *scenario, const wr_plan_options *options,
                                 uint64_t world, wr_trace **trace, wr_error *error);

/* `format` is "txt" or "jsonl". Release *text with free(). */
WR_API wr_status wr_trace_format(const wr_trace *trace, const char *format, char **text,
                                 wr_error *error);

/* Replaces `path` atomically, in the format that its extension names. It will not replace one of
 * the scenario's files. */
WR_API wr_status wr_trace_save(const wr_trace *trace, const char *path, wr_error *error);

WR_API void wr_trace_free(wr_trace *trace);

#ifdef __cplusplus
}
#endif

#endif
