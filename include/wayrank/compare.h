/* Repeating selection methods on a problem with a known answer. See docs/reference/compare.md. */
#ifndef WAYRANK_COMPARE_H
#define WAYRANK_COMPARE_H

#include "wayrank/cluster.h"
#include "wayrank/run.h"
#include "wayrank/scenario.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Self-contained: it outlives its scenario. */
typedef struct wr_comparison wr_comparison;

/* Called every so often, from one thread at a time. Return false to stop at the repeats done. */
typedef bool wr_repeat_callback(uint64_t done, uint64_t wanted, double seconds, void *context);

/* Start from wr_default_compare_options(). */
typedef struct wr_compare_options {
    size_t size; /* set by the defaults function, so that later releases can add fields */

    const char *methods; /* names with commas between; NULL for all */
    const char *budgets; /* likewise, the trials that one selection may take; NULL for no limit */
    bool independent;    /* leave out the runs with common random numbers */
    double confidence;
    double indifference; /* NaN for the problem's default */
    uint64_t first_stage;
    uint64_t repeats; /* 0 for 1000, or fewer of a method for which those would take long */
    uint64_t seed;

    /* The problem, where there is no scenario. */
    uint64_t alternatives;
    const char *means;     /* "slippage" (also NULL), "spaced" or "random" */
    double spacing;        /* of the means; NaN for the indifference */
    const char *noise;     /* "normal" (also NULL), "skewed" or "rare-loss" */
    double deviation;      /* of the noise, unless that is rare-loss */
    double variance_ratio; /* of the best alternative to the worst, likewise */
    double loss;           /* the best alternative's chance of a rare loss */
    double correlation;    /* that common random numbers bring about */

    /* The problem, where there is one. */
    bool drawn_only;
    bool draw_losses;      /* instead of averaging them out */
    uint64_t truth_trials; /* of each route, to find its true mean; 0 for some seconds' worth */

    /* These limit the whole comparison, which then has fewer repeats. */
    double budget_s;
    double spent_s;
    const char *work; /* trials in all, or what a comparison reports; NULL for no limit */

    int threads; /* 0 for one a processor */
    wr_repeat_callback *on_progress;
    void *context;

    wr_cluster *cluster;       /* whose other ranks share the work; NULL for none */
    const char *checkpoint;    /* a file to keep the run's state in and go on from; NULL for none */
    double checkpoint_every_s; /* 0 for after every step */
} wr_compare_options;

/* Fills the first `size` bytes. Call it through wr_default_compare_options(). */
WR_API void wr_compare_options_init(wr_compare_options *options, size_t size);

static inline wr_compare_options wr_default_compare_options(void)
{
    wr_compare_options options;
    wr_compare_options_init(&options, sizeof options);
    return options;
}

/* `scenario` and `options` may be NULL. The caller owns *comparison. */
WR_API wr_status wr_compare(const wr_scenario *scenario, const wr_compare_options *options,
                            wr_comparison **comparison, wr_error *error);

/* A mean over the repeats, and a 95% interval for it. NaN where it does not apply. */
typedef struct wr_measure {
    double mean;
    double interval[2];
} wr_measure;

/* How one method did at one budget. It belongs to the comparison, and later releases may add fields
 * at its end. */
typedef struct wr_showing {
    const char *method;
    bool independent; /* it ran without common random numbers */
    uint64_t budget;  /* in trials; 0 for none */
    uint64_t repeats;

    wr_measure correct;          /* it chose the best */
    wr_measure good;             /* its choice was less than the indifference behind */
    wr_measure opportunity_cost; /* how far behind its choice was */
    wr_measure held;             /* every gap that it stated on the way was large enough */
    wr_measure gap;              /* that it stated at the end, over the repeats in which it did */
    wr_measure stated;           /* the share of those repeats */
    wr_measure trials;
    wr_measure seconds; /* this alone differs between runs */
} wr_showing;

/* NULL past the last. */
WR_API const wr_showing *wr_comparison_showing(const wr_comparison *comparison, size_t index);

/* As wr_result_warning. */
WR_API const char *wr_comparison_warning(const wr_comparison *comparison, size_t index);

/* `format` is "txt", "json" or "csv". Release *text with free(). */
WR_API wr_status wr_comparison_format(const wr_comparison *comparison, const char *format,
                                      char **text, wr_error *error);

/* Replaces `path` atomically, in the format that its extension names. */
WR_API wr_status wr_comparison_save(const wr_comparison *comparison, const char *path,
                                    wr_error *error);

WR_API void wr_comparison_free(wr_comparison *comparison);

#ifdef __cplusplus
}
#endif

#endif
