#include "cli/cli.h"

#include <stdlib.h>
#include <string.h>

static wr_select_options options_for(cli_run *run)
{
    const wr_plan_options *shared = &run->arguments->options;
    wr_select_options options = run->arguments->select;

    options.method = shared->method;
    options.criterion = shared->criterion;
    options.tail = shared->tail;
    options.independent = shared->independent;
    options.on_progress = run->progress.is_terminal ? cli_show_progress : NULL;
    CLI_SET_RUN_OPTIONS(options, run);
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

static wr_status create_selector(cli_run *run, wr_selector **selector)
{
    wr_select_options options = options_for(run);
    char *list = strdup(run->arguments->alternatives);
    const char **names = calloc(strlen(run->arguments->alternatives) + 1, sizeof *names);
    wr_status status = WR_FAILED;

    if (list && names) {
        size_t count = split_names(list, names);

        status = wr_selector_create(names, count, &options, selector, &run->error);
    } else {
        run->error = (wr_error){WR_FAILED, "out of memory"};
    }
    free(list);
    free(names);
    return status;
}

/* A simulator that fails still leaves a decision, on the scores that it gave before. */
static wr_status take_decision(cli_run *run, wr_decision *decision, wr_status status)
{
    if (!decision || (status != WR_OK && !wr_decision_summarise(decision)->failure)) {
        wr_decision_free(decision);
        return status;
    }
    run->answer = decision;
    cli_erase_progress(&run->progress);
    for (size_t i = 0; wr_decision_note(decision, i); i++) {
        cli_note(wr_decision_note(decision, i));
    }
    return status;
}

static wr_status run_simulator(cli_run *run)
{
    wr_selector *selector = NULL;
    wr_decision *decision = NULL;

    CLI_TRY(create_selector(run, &selector));
    cli_catch_interrupts(); /* but not for a table, which Ctrl-C ends at once */
    cli_watch_selector(selector);
    wr_status status = wr_selector_run_command(selector, run->arguments->command, &run->error);
    cli_watch_selector(NULL);

    if (wr_selector_decision(selector, &decision, &run->error) != WR_OK) {
        status = WR_FAILED;
    }
    wr_selector_free(selector);
    return take_decision(run, decision, status);
}

static wr_status read_table(cli_run *run)
{
    wr_select_options options = options_for(run);
    wr_decision *decision = NULL;
    wr_status status = wr_select_table(run->arguments->file, &options, &decision, &run->error);

    return take_decision(run, decision, status);
}

static wr_status find_answer(cli_run *run)
{
    return run->arguments->file ? read_table(run) : run_simulator(run);
}

static wr_status check_usage(cli_run *run)
{
    const cli_arguments *arguments = run->arguments;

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
    return arguments->command ? cli_refuse_given(arguments, CLI_TABLE_OPTIONS, "goes with --table")
                              : WR_OK;
}

/* A run that failed with no scores at all leaves earlier output files alone. */
static wr_status save_if_chosen(const wr_decision *decision, const char *path, wr_error *error)
{
    return wr_decision_summarise(decision)->best ? wr_decision_save(decision, path, error) : WR_OK;
}

CLI_DEFINE_ANSWER_STEPS(wr_decision_warning, wr_decision_format, save_if_chosen, wr_decision_free)

static const cli_job job = {
    .noun = "alternatives",
    .check_usage = check_usage,
    .check_output = cli_check_report_path,
    .find_answer = find_answer,
    .warning_at = warning_at,
    .format = format,
    .save = save,
    .free_answer = free_answer,
};

const cli_command cli_select = {
    .name = "select",
    .bits = CLI_SELECT | CLI_RUNS | CLI_ANALYSES,
    .operands = "--table FILE | --command CMD --alternatives A,B,C",
    .summary = "Select the best of your own alternatives, from a table or a simulator.",
    .examples =
        "  wayrank select --table examples/waits.csv --minimize\n"
        "  wayrank select --command build/examples/example_inventory --alternatives 20,30,40 \\\n"
        "      --minimize --budget 2s\n",
    .job = &job,
};
