/* The wayrank command. It uses the public headers alone. */
#ifndef WR_CLI_CLI_H
#define WR_CLI_CLI_H

#include "wayrank/wayrank.h"

/* As bits, so that an option can say which commands take it. */
enum {
    CLI_PLAN = 1,
    CLI_SIMULATE = 2,
    CLI_ROUTES = 4,
    CLI_CHECK = 8,
    CLI_SELECT = 16,
    CLI_COMPARE = 32,
    CLI_EXPLAIN = 64,
    CLI_EXECUTE = 128,
    CLI_CALIBRATE = 256,

    /* Those that can use a cluster. */
    CLI_SPREADERS = CLI_PLAN | CLI_SIMULATE | CLI_ROUTES | CLI_EXPLAIN | CLI_COMPARE | CLI_EXECUTE,
};

typedef struct cli_list {
    const char **items;
    size_t count;
} cli_list;

typedef struct cli_arguments {
    double began; /* when the process did, on cli_now's clock */
    const char *file;
    bool wants_help;
    bool wants_json;
    bool is_strict;
    cli_list layers;
    cli_list settings;
    cli_list outputs;
    cli_list methods;
    cli_list routes;
    cli_list costs;
    cli_list alternative_columns;
    cli_list replication_columns;
    cli_list score_columns;
    cli_list ignored_columns;
    cli_list conditions;
    cli_list given; /* the names of the options that were */
    const char *costs_file;
    uint64_t traced_world; /* UINT64_MAX for none */

    /* The options that commands share are all read into the first of these. */
    wr_plan_options options;
    wr_select_options select;
    wr_compare_options compare;
    wr_explain_options explain;
    wr_execute_options execute;
    const char *command;
    const char *alternatives;
} cli_arguments;

typedef struct cli_command {
    const char *name;
    unsigned bit;
    const char
        *operands; /* for its usage line; NULL if it is just FILE, which must then be given */
    const char *summary;
    const char *examples;
    wr_status (*run)(const cli_arguments *arguments);
} cli_command;

extern const cli_command cli_plan;
extern const cli_command cli_simulate;
extern const cli_command cli_routes;
extern const cli_command cli_check;
extern const cli_command cli_select;
extern const cli_command cli_compare;
extern const cli_command cli_explain;
extern const cli_command cli_execute;
extern const cli_command cli_calibrate;

/* arguments.c. The lists must have room for `count` items. Failures are printed. */
wr_status cli_parse(const cli_command *command, int count, char **words, cli_arguments *arguments);

/* With commas between. The caller frees it; NULL when memory runs out. */
char *cli_join(const cli_list *list);

/* An error if any of `options`, each with a space after it, was given. */
wr_status cli_refuse_given(const cli_arguments *arguments, const char *options, const char *cure);

#define CLI_TABLE_OPTIONS                                                                          \
    "--alternative-column --replication-column --score-column --ignore-column --where --layout "
#define CLI_INVENTING_OPTIONS                                                                      \
    "--means --spacing --noise --deviation --variance-ratio --loss --correlation "

/* options.c */
void cli_print_options(unsigned command);

/* job.c. Failures are printed. */
wr_status cli_load(const cli_arguments *arguments, wr_scenario **scenario);
wr_status cli_find_result(const cli_arguments *arguments, const wr_scenario *scenario, wr_job job,
                          wr_result **result);
wr_status cli_run_job(const cli_arguments *arguments, wr_job job);
wr_status cli_check_report_paths(const cli_arguments *arguments);
wr_status cli_check_checkpoint(const cli_arguments *arguments);

/* warnings.c. An answer shows its warnings beside the verdict. These put them on standard error as
 * well, wherever the user might not see that. */
wr_note_callback cli_take_warning;
void cli_direct_warnings(const cli_arguments *arguments);
void cli_flush_warnings(void);
void cli_print_later_warnings(const wr_result *result);
/* those since the loading's */ /* when no answer will show them */

/* Under --strict, an error if an answer or the loading has any warning. `subject` may be NULL. */
typedef const char *cli_warning_at(const void *subject, size_t index);
wr_status cli_check_strictly(const cli_arguments *arguments, const void *subject,
                             cli_warning_at *warning_at);

/* ranks.c. Taking a worker's rank silences the process. */
typedef enum cli_rank {
    CLI_ALONE,
    CLI_LEADER,
    CLI_WORKER,
} cli_rank;

cli_rank cli_take_rank(void);
wr_status cli_run_as(cli_rank rank, const cli_command *command, cli_arguments *arguments);

/* console.c */
__attribute__((format(printf, 2, 3))) wr_status cli_fail(wr_status status, const char *format, ...);
wr_status cli_print(const char *text);

/* Prints the error unless the status is WR_OK. */
wr_status cli_reported(wr_status status, const wr_error *error);

/* Prints something as text or JSON, and saves it to each output. One that fails does not cost the
 * others their copy. */
typedef wr_status cli_formatter(const void *subject, const char *format, char **text,
                                wr_error *error);
typedef wr_status cli_saver(const void *subject, const char *path, wr_error *error);
wr_status cli_deliver(const cli_arguments *arguments, const void *subject, cli_formatter *format,
                      cli_saver *save);

/* What is left of --budget for the run, once time is kept back for saving its outputs. */
double cli_budget(const cli_arguments *arguments);
double cli_now(void);

/* watch.c: Ctrl-C and the progress line. */
typedef struct cli_watch {
    const char *noun; /* for the things that are chosen among */
    bool is_terminal;
    double shown_at; /* 0 until the line is first shown */
} cli_watch;

void cli_catch_interrupts(void);
cli_watch cli_watch_begin(const char *noun);
void cli_watch_end(const cli_watch *watch);

/* From here on an interrupt cancels this one. NULL ends that. */
void cli_watch_planner(wr_planner *planner);
void cli_watch_selector(wr_selector *selector);

/* Callbacks whose context is a watch. */
wr_progress_callback cli_show_progress;
wr_repeat_callback cli_show_repeats;

#endif
