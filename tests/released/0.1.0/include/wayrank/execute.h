/* Missions with the planner inside the simulation, and which way of replanning does best.
 * docs/execute.md is the guide. */
#ifndef WAYRANK_EXECUTE_H
#define WAYRANK_EXECUTE_H

#include "wayrank/cluster.h"
#include "wayrank/costs.h"
#include "wayrank/run.h"

#ifdef __cplusplus
extern "C" {
#endif

/* It borrows its scenario, which must outlive it. */
typedef struct wr_execution wr_execution;

/* Start from wr_default_execute_options(). Pointers are read during the call only. A list has
 * commas between its items, and NULL asks for the usual one. */
typedef struct wr_execute_options {
    size_t size; /* set by the defaults function, so that later releases can add fields */

    const char *policies;  /* "news", "interval" or both; "never" is always among them */
    const char *intervals; /* of simulated time */
    const char *thinking;  /* budgets for one replan, in the time of the table of costs */
    const char *pressures; /* simulated seconds to a second of that time */
    const wr_costs *costs; /* NULL for the default table */

    const char *route; /* the name of the candidate to set out on; NULL to choose one */
    bool drawn_only;   /* use only the drawn routes, and the shortest way from where it is */

    uint64_t trials;       /* worlds to run; 0 to go on until the guarantee or the budget */
    uint64_t traced_world; /* whose missions the output tells too; UINT64_MAX for none */
    uint64_t seed;
    const char *method; /* NULL for "race" */
    double confidence;
    double indifference; /* NaN for the default */
    uint64_t first_stage;

    double budget_s;
    double spent_s;
    const char *work; /* "N", or "S+T" as an execution reports it; NULL for the usual effort */

    int threads; /* 0 for one a processor */
    wr_progress_callback *on_progress;
    void *context;

    wr_cluster *cluster;       /* whose other ranks share the work; NULL for none */
    const char *checkpoint;    /* a file to keep the run's state in and go on from; NULL for none */
    double checkpoint_every_s; /* 0 for after every step */
} wr_execute_options;

/* Fills the first `size` bytes. Call it through wr_default_execute_options(). */
WR_API void wr_execute_options_init(wr_execute_options *options, size_t size);

static inline wr_execute_options wr_default_execute_options(void)
{
    wr_execute_options options;
    wr_execute_options_init(&options, sizeof options);
    return options;
}

typedef enum wr_habit {
    WR_NEVER_REPLANS,
    WR_REPLANS_ON_NEWS,
    WR_REPLANS_AT_INTERVALS,
} wr_habit;

/* One policy under one pressure. It belongs to the execution. Later releases may add fields. */
typedef struct wr_policy {
    const char *name;
    wr_habit habit;
    double interval_s; /* NaN unless it has intervals */
    double thinking_s; /* its budget; 0 if it never replans */
    double pressure;
    const char *route; /* that it sets out on */

    bool is_best; /* under its pressure */
    bool is_eliminated;
    double gap; /* for the best, as in a plan's guarantee; otherwise NaN */

    /* Means over the worlds, and approximate intervals. NaN while there are no trials. */
    uint64_t trials;
    double mean;
    double interval[2];
    double gain; /* over never replanning */
    double gain_interval[2];
    double arrival;
    double replans;
    double changes;   /* of route */
    double thought_s; /* simulated, over the whole mission */
    double halted_s;
} wr_policy;

/* `options` may be NULL. The caller owns *execution. */
WR_API wr_status wr_execute(const wr_scenario *scenario, const wr_execute_options *options,
                            wr_execution **execution, wr_error *error);

/* Pressure by pressure, each beginning with "never". NULL past the last. */
WR_API const wr_policy *wr_execution_policy(const wr_execution *execution, size_t index);

/* `format` is "txt", "json", "html", "csv", or "trials.csv" for a row a mission. Release *text with
 * free(). */
WR_API wr_status wr_execution_format(const wr_execution *execution, const char *format, char **text,
                                     wr_error *error);

/* Replaces `path` atomically, in the format that its ending names. */
WR_API wr_status wr_execution_save(const wr_execution *execution, const char *path,
                                   wr_error *error);

/* Says before a long run whether wr_execution_save could write `path`. */
WR_API wr_status wr_check_execution_path(const wr_scenario *scenario, const char *path,
                                         wr_error *error);

WR_API void wr_execution_free(wr_execution *execution);

#ifdef __cplusplus
}
#endif

#endif
