/* Why a route scores as it does, and what would change the choice: docs/reference/explain.md. */
#ifndef WAYRANK_EXPLAIN_H
#define WAYRANK_EXPLAIN_H

#include "wayrank/result.h"

#ifdef __cplusplus
extern "C" {
#endif

/* It borrows its scenario and its result, which must outlive it. */
typedef struct wr_explanation wr_explanation;

/* Start from wr_default_explain_options(). Strings are read during the call only. */
typedef struct wr_explain_options {
    size_t size; /* set by the defaults function, so that later releases can add fields */

    const char *route;   /* the name of one of the result's; NULL for the chosen one */
    const char *against; /* likewise; NULL for the runner-up, or else the chosen one */
    uint64_t trials;     /* of each route; 0 for up to 32,768, as their cost allows */
    uint64_t top;        /* the most dependencies to give */
    double budget_s;     /* it runs fewer trials to end about then; INFINITY for none */
    int threads;         /* 0 for one a processor */
} wr_explain_options;

/* Fills the first `size` bytes. Call it through wr_default_explain_options(). */
WR_API void wr_explain_options_init(wr_explain_options *options, size_t size);

static inline wr_explain_options wr_default_explain_options(void)
{
    wr_explain_options options;
    wr_explain_options_init(&options, sizeof options);
    return options;
}

/* The result must have come from this scenario. `options` may be NULL. The caller owns
 * *explanation. */
WR_API wr_status wr_explain(const wr_scenario *scenario, const wr_result *result,
                            const wr_explain_options *options, wr_explanation **explanation,
                            wr_error *error);

/* As wr_result_warning. They are the result's, and then any about the routes that were named. */
WR_API const char *wr_explanation_warning(const wr_explanation *explanation, size_t index);

/* `format` is "txt", "json", "html", "svg", or "csv" for a row a trial. Release *text with free().
 */
WR_API wr_status wr_explanation_format(const wr_explanation *explanation, const char *format,
                                       char **text, wr_error *error);

/* Replaces `path` atomically, in the format that its extension names. */
WR_API wr_status wr_explanation_save(const wr_explanation *explanation, const char *path,
                                     wr_error *error);

/* Says before a long run whether wr_explanation_save could write `path`. */
WR_API wr_status wr_check_explanation_path(const wr_scenario *scenario, const char *path,
                                           wr_error *error);

WR_API void wr_explanation_free(wr_explanation *explanation);

#ifdef __cplusplus
}
#endif

#endif
