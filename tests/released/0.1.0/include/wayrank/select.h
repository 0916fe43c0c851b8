/* Selecting the best of your own alternatives, with any simulator. Nothing here needs a map.
 *
 * Create a selector, and then either ask it for trials and tell it their scores, or let it run a
 * function or a program. docs/select.md is the guide, and docs/methods.md lists the methods. */
#ifndef WAYRANK_SELECT_H
#define WAYRANK_SELECT_H

#include "wayrank/run.h"

#ifdef __cplusplus
extern "C" {
#endif

/* For one thread at a time, except that any thread may cancel it. */
typedef struct wr_selector wr_selector;

/* Self-contained: it outlives its selector. */
typedef struct wr_decision wr_decision;

/* Start from wr_default_select_options(). Strings are read when the selector is created. */
typedef struct wr_select_options {
    size_t size; /* set by the defaults function, so that later releases can add fields */

    const char *method;    /* NULL for "race" where there is a range, and otherwise "t-race" */
    const char *criterion; /* "mean" (also NULL), "cvar" or "variance" */
    double tail;           /* the share of worst scores that "cvar" averages */
    bool minimize;         /* smaller scores are better */
    double range[2];       /* that every score lies in; infinite where unknown */

    double confidence;
    double indifference; /* NaN for 0.25% of the range, or a tenth of a standard deviation */
    uint64_t first_stage;
    bool independent; /* every trial gets a seed of its own */
    uint64_t seed;

    double budget_s;  /* wall clock from the selector's creation; INFINITY for none */
    double spent_s;   /* the part of the budget that is gone already */
    const char *work; /* a number of trials, or what a decision reports; NULL for no limit */

    int threads;      /* calls or programs at a time; 0 for one a processor. The default is 1 */
    double timeout_s; /* for a program's answer; NaN for 30 s, or more once it has proved slow */

    wr_progress_callback *on_progress;
    void *context;

    const char *checkpoint; /* a file to keep a simulator's run in and go on from; NULL for none */
    double checkpoint_every_s; /* 0 for after every batch */
} wr_select_options;

/* Fills the first `size` bytes. Call it through wr_default_select_options(). */
WR_API void wr_select_options_init(wr_select_options *options, size_t size);

static inline wr_select_options wr_default_select_options(void)
{
    wr_select_options options;
    wr_select_options_init(&options, sizeof options);
    return options;
}

/* One run of one alternative. Take all of its randomness from the seed, which the alternatives of
 * a replication share unless they must be independent. The first 2^31 seeds are below 2^31. */
typedef struct wr_trial {
    size_t alternative;
    uint64_t replication; /* from 0 */
    uint64_t seed;
} wr_trial;

/* `names` is copied; with NULL the alternatives are numbered from 0. `options` may be NULL. The
 * caller owns *selector. */
WR_API wr_status wr_selector_create(const char *const *names, size_t count,
                                    const wr_select_options *options, wr_selector **selector,
                                    wr_error *error);
WR_API void wr_selector_free(wr_selector *selector);

/* Returns how many trials are wanted next, or 0 when the run is over. *trials belongs to the
 * selector, and holds until the telling. */
WR_API size_t wr_selector_ask(wr_selector *selector, const wr_trial **trials);

/* Gives the scores of the first `count` trials, in their order. Fewer than were asked for, or a
 * score that is not a number within the range, ends the run. */
WR_API wr_status wr_selector_tell(wr_selector *selector, const double *scores, size_t count,
                                  wr_error *error);

/* Sets *score, or returns false to end the run as a failure. */
typedef bool wr_simulator(const wr_trial *trial, double *score, void *context);

/* These ask and tell until the run is over. After a failure the selector still has a decision on
 * the scores so far. With more than one thread, `simulate` must be safe to call from several. */
WR_API wr_status wr_selector_run(wr_selector *selector, wr_simulator *simulate, void *context,
                                 wr_error *error);

/* Has /bin/sh start `command` once for each thread. None of them outlives the call. */
WR_API wr_status wr_selector_run_command(wr_selector *selector, const char *command,
                                         wr_error *error);

/* Ends the run promptly. Safe from any thread and from a signal handler. */
WR_API void wr_selector_cancel(wr_selector *selector);

/* The best answer so far, at any time. The caller owns *decision. */
WR_API wr_status wr_selector_decision(const wr_selector *selector, wr_decision **decision,
                                      wr_error *error);

/* Selects among the columns of a CSV file. The caller owns *decision. */
WR_API wr_status wr_select_table(const char *path, const wr_select_options *options,
                                 wr_decision **decision, wr_error *error);

/* The structs below belong to the decision. Later releases may add fields at their ends. */
typedef struct wr_contender {
    const char *name;
    size_t index;
    bool eliminated;

    /* The estimates are NaN while `trials` is zero. The intervals are approximate. */
    uint64_t trials;
    double mean;
    double interval[2];
    double deviation; /* of one score */
    double value;     /* by the criterion */
    double value_interval[2];

    double weighted_mean;  /* what best-of-k selects by; NaN otherwise */
    double versus_best[2]; /* proven bounds on its mean less the best other's, or NaN */
} wr_contender;

typedef struct wr_decision_summary {
    const wr_contender *best; /* NULL until there are scores */
    size_t count;

    const char *method;
    const char *branch; /* the method that two-phase went on with, or NULL */
    double constant;    /* of a two-stage method, or NaN */
    const char *criterion;
    double tail;
    bool minimize;
    bool independent;

    /* With this confidence, no alternative beats the best by more than `gap`. */
    double confidence;
    double indifference;
    double gap;          /* NaN where nothing is proven */
    const char *assumes; /* what the proof needs beyond the range, or NULL */

    wr_stop stop;
    const char *failure; /* what went wrong, for WR_STOP_FAILURE; otherwise NULL */
    uint64_t seed;
    uint64_t trials;
    const char *work; /* give it back as wr_select_options.work to repeat this decision */
    double seconds;
} wr_decision_summary;

WR_API const wr_decision_summary *wr_decision_summarise(const wr_decision *decision);

/* These give NULL past the last. Notes are about the input, and warnings about the answer. */
WR_API const wr_contender *wr_decision_contender(const wr_decision *decision, size_t index);
WR_API const char *wr_decision_note(const wr_decision *decision, size_t index);
WR_API const char *wr_decision_warning(const wr_decision *decision, size_t index);

/* `format` is "txt", "json" or "csv". Release *text with free(). */
WR_API wr_status wr_decision_format(const wr_decision *decision, const char *format, char **text,
                                    wr_error *error);

/* Replaces `path` atomically, in the format that its extension names. */
WR_API wr_status wr_decision_save(const wr_decision *decision, const char *path, wr_error *error);

/* Says before a long run whether a decision or a comparison could be saved at `path`, without
 * losing `input`, which may be NULL. */
WR_API wr_status wr_check_report_path(const char *path, const char *input, wr_error *error);

WR_API void wr_decision_free(wr_decision *decision);

#ifdef __cplusplus
}
#endif

#endif
