/* stats/sources selects among the user's own alternatives, with scores that come from anywhere.
 *
 * A selector is an analysis with a budget. It lists the trials that it wants and is told their
 * scores, so its caller takes the steps. The three sources here are such callers: a function
 * (callback.c), a program (command.c) and a table (table/). A decision is a copy of its state. */
#pragma once

#include "base/job/runner.h"
#include "stats/selection/budget.h"
#include "stats/selection/findings.h"
#include "wayrank/select.h"

/* Fourth powers of larger scores would overflow. */
#define WR_LARGEST_SCORE 1e60

struct wr_selector {
    wr_runner runner;
    wr_arena arena;
    wr_select_options options; /* without its strings */
    const char **names;
    size_t count;
    wr_analysis analysis; /* its scores are turned so that larger is better */
    wr_work_budget budget;

    double asked_at; /* kept only for a method that plans ahead */
    double pace;     /* trials a second, in the latest batch */

    /* The batch that has been asked for: whole replications, one after another. */
    size_t capacity;
    wr_trial *trials;
    size_t trial_count; /* 0 between a telling and the next asking */

    double *answers; /* room for a driver to collect its scores */
    double *scores;  /* those, an alternative at a time */

    size_t exhausted; /* the alternative whose rows ran out */
    wr_stop stop;

    bool is_table;
    bool assumed_budget; /* the method spends one, and none was given */
    bool is_last;        /* the budget or the table cut the batch short, for the reason in `stop` */
    bool was_cut_short;  /* the latest batch that was told */
    bool is_unsound;     /* a score broke the range or came out of turn, so nothing is proven */
};

/* As wr_selector_create. `supplies` gives the rows that a table has for each, or is NULL. */
bool wr_make_selector(const char *const *names, const uint64_t *supplies, size_t count,
                      const wr_select_options *options, wr_selector **selector, wr_error *error);

extern const wr_job_type wr_selecting_job;

/* serialize.c */
wr_serializer wr_describe_selector;
wr_serializer wr_serialize_selector;

/* Says why a score cannot be used, if it cannot. */
bool wr_check_score(const wr_select_options *options, double score, wr_error *error);

/* As wr_selector_tell. */
bool wr_tell_scores(wr_selector *selector, const double *scores, size_t count, wr_error *error);

/* Ends the run, and keeps the cause for its decision. Returns false. */
bool wr_selector_fail(wr_selector *selector, const wr_error *cause);
