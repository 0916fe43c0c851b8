/* What plan, simulate and routes have in common: load, run, print, save. */
#include "cli/cli.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static void print_note(const char *text, void *context)
{
    (void)context;
    cli_fail(WR_OK, "note: %s", text);
}

wr_status cli_load(const cli_arguments *arguments, wr_scenario **scenario)
{
    wr_load_options options = wr_default_load_options();
    wr_error error;

    options.layers = arguments->layers.items;
    options.layer_count = arguments->layers.count;
    options.settings = arguments->settings.items;
    options.setting_count = arguments->settings.count;
    options.routes = arguments->routes.items;
    options.route_count = arguments->routes.count;
    options.on_note = print_note;
    options.on_warning = cli_take_warning;
    cli_direct_warnings(arguments);

    wr_status status = wr_scenario_load(arguments->file, &options, scenario, &error);
    if (status != WR_OK) {
        cli_flush_warnings();
        return cli_reported(status, &error);
    }
    return cli_check_strictly(arguments, NULL, NULL);
}

wr_status cli_check_report_paths(const cli_arguments *arguments)
{
    wr_status status = WR_OK;
    wr_error error;

    for (size_t i = 0; status == WR_OK && i < arguments->outputs.count; i++) {
        status = wr_check_report_path(arguments->outputs.items[i], arguments->file, &error);
        for (size_t j = 0; status == WR_OK && j < arguments->layers.count; j++) {
            const char *equals = strchr(arguments->layers.items[j], '=');

            status = wr_check_report_path(arguments->outputs.items[i], equals ? equals + 1 : NULL,
                                          &error);
        }
    }
    return cli_reported(status, &error);
}

wr_status cli_check_checkpoint(const cli_arguments *arguments)
{
    const char *path = arguments->options.checkpoint;
    struct stat file;

    for (size_t i = 0; path && i < arguments->outputs.count; i++) {
        if (strcmp(path, arguments->outputs.items[i]) == 0) {
            return cli_fail(WR_BAD_INPUT,
                            "%s is both the checkpoint and an output; give each a file of its own",
                            path);
        }
    }
    if (path && stat(path, &file) == 0 && S_ISREG(file.st_mode) && file.st_size > 0) {
        cli_fail(WR_OK, "note: reading the checkpoint %s", path);
    }
    return WR_OK;
}

static const char *warning_at(const void *result, size_t index)
{
    return wr_result_warning(result, index);
}

wr_status cli_find_result(const cli_arguments *arguments, const wr_scenario *scenario, wr_job job,
                          wr_result **result)
{
    wr_plan_options options = arguments->options;

    wr_planner *planner = NULL;
    cli_watch watch = cli_watch_begin("routes");
    wr_error error;

    options.on_progress = watch.is_terminal ? cli_show_progress : NULL;
    options.context = &watch;
    options.job = job;
    options.budget_s = cli_budget(arguments);
    options.spent_s = cli_now() - arguments->began;

    wr_status status = wr_planner_create(scenario, &options, &planner, &error);
    cli_watch_planner(planner);
    for (bool done = false; status == WR_OK && !done;) {
        status = wr_planner_step(planner, &done, &error);
    }
    cli_watch_planner(NULL);
    cli_watch_end(&watch);

    if (status == WR_OK) {
        status = wr_planner_result(planner, result, &error);
    }
    wr_planner_free(planner);
    if (status != WR_OK) {
        cli_flush_warnings();
        return cli_reported(status, &error);
    }
    return cli_check_strictly(arguments, *result, warning_at);
}

static bool has_feasible_route(const wr_result *result)
{
    for (size_t i = 0; wr_result_route(result, i); i++) {
        if (wr_result_route(result, i)->status != WR_ROUTE_BLOCKED) {
            return true;
        }
    }
    return false;
}

static bool is_mission(const char *path)
{
    return strrchr(path, '.') && strcasecmp(strrchr(path, '.'), ".plan") == 0;
}

/* One destination that fails does not cost the others their copy. */
static wr_status deliver(const cli_arguments *arguments, const wr_scenario *scenario,
                         const wr_result *result)
{
    wr_error error;
    char *text = NULL;
    wr_status status = cli_reported(
        wr_result_format(result, arguments->wants_json ? "json" : "txt", &text, &error), &error);

    if (status == WR_OK) {
        status = cli_print(text);
    }
    free(text);

    for (size_t i = 0; i < arguments->outputs.count; i++) {
        wr_status saved = cli_reported(
            wr_report_save(scenario, result, arguments->outputs.items[i], &error), &error);

        if (saved != WR_OK) {
            status = saved == WR_NO_ROUTE && status != WR_FAILED ? WR_NO_ROUTE : WR_FAILED;
        } else if (is_mission(arguments->outputs.items[i]) &&
                   isnan(wr_result_summary(result)->altitude_m)) {
            print_note("the mission flies at a height of 50 m, as no altitude is given; change "
                       "that with --set start.altitude=80",
                       NULL);
        }
    }

    if (arguments->wants_json && wr_result_summary(result)->late) {
        print_note(
            "this answer is late: the first feasible route alone took longer than the budget",
            NULL);
    }
    if (status == WR_OK && !has_feasible_route(result)) {
        return cli_fail(WR_NO_ROUTE, "%s: no feasible route: every drawn route is blocked",
                        arguments->file);
    }
    if (status == WR_OK && wr_result_summary(result)->none_is_safe) {
        return cli_fail(WR_NO_ROUTE, "%s: no candidate route is within --max-loss",
                        arguments->file);
    }
    return status;
}

wr_status cli_run_job(const cli_arguments *arguments, wr_job job)
{
    wr_scenario *scenario = NULL;
    wr_result *result = NULL;
    wr_error error;

    cli_catch_interrupts();
    wr_status status = cli_load(arguments, &scenario);

    for (size_t i = 0; status == WR_OK && i < arguments->outputs.count; i++) {
        status = cli_reported(wr_check_output(scenario, job, arguments->outputs.items[i], &error),
                              &error);
    }
    if (status == WR_OK) {
        status = cli_find_result(arguments, scenario, job, &result);
    }
    if (status == WR_OK) {
        status = deliver(arguments, scenario, result);
    }
    wr_result_free(result);
    wr_scenario_free(scenario);
    return status;
}
