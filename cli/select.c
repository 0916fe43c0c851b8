#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>

static wr_select_options options_for(const cli_arguments *arguments, cli_watch *watch)
{
    const wr_plan_options *shared = &arguments->options;
    wr_select_options options = arguments->select;

    options.method = shared->method;
    options.criterion = shared->criterion;
    options.tail = shared->tail;
    options.confidence = shared->confidence;
    options.indifference = shared->indifference;
    options.first_stage = shared->first_stage;
    options.independent = shared->independent;
    options.seed = shared->seed;
    options.work = shared->work;
    options.threads = shared->threads;
    options.checkpoint = shared->checkpoint;
    options.checkpoint_every_s = shared->checkpoint_every_s;
    options.budget_s = cli_budget(arguments);
    options.spent_s = cli_now() - arguments->began;
    options.on_progress = watch->is_terminal ? cli_show_progress : NULL;
    options.context = watch;
    return options;
}

/* Cuts the list up in place, without the spaces round each name. Returns how many there are. */
static size_t split_names(char *list, const char **names)
{
    size_t count = 0;

    for (char *next = list; next;) {
        char *name = next + strspn(next, " \t\n");
        char *end = name + strcspn(name, ",");

        next = *end == ',' ? end + 1 : NULL;
        while (end > name && strchr(" \t\n", end[-1])) {
            end--;
        }
        *end = '\0';
        names[count++] = name;
    }
    return count;
}

static wr_status create_selector(const char *alternatives, const wr_select_options *options,
                                 wr_selector **selector, wr_error *error)
{
    char *list = strdup(alternatives);
    const char **names = calloc(strlen(alternatives) + 1, sizeof *names);

    *error = (wr_error){WR_FAILED, "out of memory"};
    wr_status status = list && names ? wr_selector_create(names, split_names(list, names), options,
                                                          selector, error)
                                     : WR_FAILED;
    free(list);
    free(names);
    return status;
}

/* A failure may still leave a decision, on the scores before it. */
static wr_status run_command(const cli_arguments *arguments, const wr_select_options *options,
                             wr_decision **decision, wr_error *error)
{
    wr_selector *selector = NULL;
    wr_status status = create_selector(arguments->alternatives, options, &selector, error);

    if (status != WR_OK) {
        return status;
    }
    cli_catch_interrupts();
    cli_watch_selector(selector);
    status = wr_selector_run_command(selector, arguments->command, error);
    cli_watch_selector(NULL);

    if (wr_selector_decision(selector, decision, error) != WR_OK) {
        status = WR_FAILED;
    }
    wr_selector_free(selector);
    return status;
}

static wr_status read_table(const cli_arguments *arguments, wr_select_options *options,
                            wr_decision **decision, wr_error *error)
{
    const cli_list *lists[] = {&arguments->alternative_columns, &arguments->replication_columns,
                               &arguments->score_columns, &arguments->ignored_columns,
                               &arguments->conditions};
    const char **fields[] = {&options->alternative_columns, &options->replication_columns,
                             &options->score_columns, &options->ignored_columns, &options->where};
    char *joined[sizeof lists / sizeof lists[0]];
    bool has_memory = true;

    for (size_t i = 0; i < sizeof lists / sizeof lists[0]; i++) {
        joined[i] = cli_join(lists[i]);
        has_memory &= joined[i] != NULL;
        *fields[i] = lists[i]->count > 0 ? joined[i] : NULL;
    }

    *error = (wr_error){WR_FAILED, "out of memory"};
    wr_status status =
        has_memory ? wr_select_table(arguments->file, options, decision, error) : WR_FAILED;
    for (size_t i = 0; i < sizeof lists / sizeof lists[0]; i++) {
        free(joined[i]);
    }
    return status;
}

static const char *warning_at(const void *decision, size_t index)
{
    return wr_decision_warning(decision, index);
}

/* A run that failed with no scores at all leaves earlier output files alone. */
static wr_status deliver(const cli_arguments *arguments, const wr_decision *decision)
{
    wr_error error;
    char *text = NULL;

    for (size_t i = 0; wr_decision_note(decision, i); i++) {
        cli_fail(WR_OK, "note: %s", wr_decision_note(decision, i));
    }

    if (cli_check_strictly(arguments, decision, warning_at) != WR_OK) {
        return WR_BAD_INPUT;
    }

    wr_status status =
        wr_decision_format(decision, arguments->wants_json ? "json" : "txt", &text, &error);
    status = status == WR_OK ? cli_print(text) : cli_reported(status, &error);
    free(text);

    for (size_t i = 0; wr_decision_summarise(decision)->best && i < arguments->outputs.count; i++) {
        if (cli_reported(wr_decision_save(decision, arguments->outputs.items[i], &error), &error) !=
            WR_OK) {
            status = WR_FAILED;
        }
    }
    return status;
}

static wr_status check_usage(const cli_arguments *arguments)
{
    if (!arguments->file == !arguments->command) {
        return cli_fail(WR_BAD_INPUT,
                        "give either --table FILE, or --command CMD --alternatives a,b,c");
    }
    if (!arguments->command != !arguments->alternatives) {
        return cli_fail(WR_BAD_INPUT, arguments->command
                                          ? "--command needs --alternatives a,b,c"
                                          : "--alternatives goes with --command; to compare only "
                                            "some of a table's columns, give --score-column");
    }
    if (arguments->command &&
        cli_refuse_given(arguments, CLI_TABLE_OPTIONS, "goes with --table") != WR_OK) {
        return WR_BAD_INPUT;
    }
    return cli_check_report_paths(arguments);
}

static wr_status run(const cli_arguments *arguments)
{
    cli_watch watch = cli_watch_begin("alternatives");
    wr_select_options options = options_for(arguments, &watch);
    wr_decision *decision = NULL;
    wr_error error;
    wr_status status = check_usage(arguments);

    if (status != WR_OK) {
        return status;
    }
    status = arguments->file ? read_table(arguments, &options, &decision, &error)
                             : run_command(arguments, &options, &decision, &error);
    cli_watch_end(&watch);

    wr_status delivery = WR_OK;
    if (decision && (status == WR_OK || wr_decision_summarise(decision)->failure)) {
        delivery = deliver(arguments, decision);
    }
    wr_decision_free(decision);
    return status == WR_OK ? delivery : cli_reported(status, &error);
}

const cli_command cli_select = {
    .name = "select",
    .bit = CLI_SELECT,
    .operands = "--table FILE | --command CMD --alternatives A,B,C",
    .summary = "Select the best of your own alternatives, from a table or a simulator.",
    .examples =
        "  wayrank select --table examples/waits.csv --minimize\n"
        "  wayrank select --command build/examples/example_inventory --alternatives 20,30,40 \\\n"
        "      --minimize --budget 2s\n",
    .run = run,
};
