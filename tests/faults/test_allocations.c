#include "tests/faults/starve.h"

#include <unistd.h>

#define SEED(name) SOURCE_FOLDER "/tests/fuzz/seeds/" name

static const char *const scenarios[] = {SEED("scenario/voyage.geojson"),
                                        SEED("scenario/agents.geojson"),
                                        SEED("scenario/fire.geojson")};

static const char *checkpoint_path;

static wr_plan_options small_plan(void)
{
    wr_plan_options options = wr_default_plan_options();

    options.threads = 1;
    options.work = "60000+3000";
    return options;
}

static void starve_each(starved_job *job)
{
    for (size_t i = 0; i < WR_COUNT(scenarios); i++) {
        starve(job, load_with(scenarios[i], NULL, NULL));
    }
}

static wr_status load_and_describe(const char *path, const wr_load_options *options, char **text,
                                   wr_error *error)
{
    wr_scenario *scenario = NULL;
    wr_status status = wr_scenario_load(path, options, &scenario, error);

    status = status ? status : wr_scenario_describe(scenario, "json", text, error);
    wr_scenario_free(scenario);
    return status;
}

static wr_status load(const void *path, char **text, wr_error *error)
{
    return load_and_describe(path, NULL, text, error);
}

static wr_status load_layers(const void *path, char **text, wr_error *error)
{
    static const char *const layers[] = {"hazard=" SEED("layer/shapes.geojson"),
                                         "route=" SEED("mission/survey.plan")};
    static const char *const settings[] = {"start.speeds=9, 12", "hazard.radius=5"};
    wr_load_options options = wr_default_load_options();

    options.layers = layers;
    options.layer_count = WR_COUNT(layers);
    options.settings = settings;
    options.setting_count = WR_COUNT(settings);
    return load_and_describe(path, &options, text, error);
}

TEST(loading)
{
    const char *trip = collection(START("'name':'Caf\xe9','speed':9,'departures':'(2:0,60)'",
                                        "[8.5,47.3]") GOAL("[8.52,47.31]"));

    for (size_t i = 0; i < WR_COUNT(scenarios); i++) {
        starve(load, scenarios[i]);
    }
    starve(load_layers, write_scratch("trip.geojson", trip));
}

static wr_status run_job(const wr_scenario *scenario, const wr_plan_options *options, char **text,
                         wr_error *error)
{
    wr_result *result = NULL;
    wr_status status = wr_plan(scenario, options, &result, error);

    status = status ? status : wr_result_format(result, "csv", text, error);
    wr_result_free(result);
    return status;
}

static wr_status plan(const void *scenario, char **text, wr_error *error)
{
    wr_plan_options options = small_plan();

    return run_job(scenario, &options, text, error);
}

static wr_status plan_with_checkpoint(const void *scenario, char **text, wr_error *error)
{
    wr_plan_options options = small_plan();

    options.checkpoint = checkpoint_path;
    options.checkpoint_every_s = 1000;
    unlink(checkpoint_path);
    return run_job(scenario, &options, text, error);
}

static wr_status resume(const void *scenario, char **text, wr_error *error)
{
    wr_plan_options options = small_plan();

    options.checkpoint = checkpoint_path;
    return run_job(scenario, &options, text, error);
}

static wr_status simulate_drawn(const void *scenario, char **text, wr_error *error)
{
    wr_plan_options options = wr_default_plan_options();

    options.job = WR_JOB_SIMULATE;
    options.threads = 1;
    options.trials = 100;
    return run_job(scenario, &options, text, error);
}

static wr_status trace(const void *scenario, char **text, wr_error *error)
{
    wr_plan_options options = small_plan();
    wr_trace *trial = NULL;
    wr_status status = wr_trace_create(scenario, &options, 0, &trial, error);

    status = status ? status : wr_trace_format(trial, "jsonl", text, error);
    wr_trace_free(trial);
    return status;
}

TEST(planning_and_simulating)
{
    const wr_scenario *drawn =
        load_with(scenarios[1],
                  text_of("route=%s", write_scratch("line.geojson",
                                                    collection(ROUTE("r", "[[0,0],[4000,0]]")))),
                  NULL);

    starve_each(plan);
    starve(simulate_drawn, drawn);
    starve(trace, drawn);

    checkpoint_path = scratch_path("checkpoint.json");
    starve(plan_with_checkpoint, drawn);
    starve(resume, drawn);
}

static wr_status replan(const void *scenario, char **text, wr_error *error)
{
    wr_plan_options options = small_plan();
    wr_observation news = wr_default_observation();
    wr_fix fix = wr_default_fix();
    wr_replanner *replanner = NULL;
    wr_result *first = NULL;
    wr_result *second = NULL;

    options.work = "0+200";

    wr_status status = wr_replanner_create(scenario, &options, &replanner, &first, error);
    if (status == WR_OK) {
        const wr_point *leg = wr_result_summary(first)->best->waypoints;

        fix.place = (wr_point){0.9 * leg[0].x + 0.1 * leg[1].x, 0.9 * leg[0].y + 0.1 * leg[1].y};
        fix.time_s = news.time_s = 30;
        fix.looked_m = 300;
        news.name = "smoke";
        news.place = leg[1];
        news.radius_m = 40;
        news.rate = 0.01;
        status = wr_replanner_observe(replanner, &news, error);
    }
    options.work = "10000+500";
    status = status ? status : wr_replanner_move(replanner, &fix, error);
    status = status ? status : wr_replan(replanner, &options, &second, error);
    status = status ? status : wr_result_format(second, "csv", text, error);

    wr_result_free(first);
    wr_result_free(second);
    wr_replanner_free(replanner);
    return status;
}

static wr_status execute_missions(const void *scenario, char **text, wr_error *error)
{
    wr_execute_options options = wr_default_execute_options();
    wr_execution *execution = NULL;
    char *page = NULL;

    options.threads = 1;
    options.trials = 2;
    options.work = "40000+100000";
    options.policies = "news";
    options.thinking = "0.3ms";
    options.pressures = "1";

    wr_status status = wr_execute(scenario, &options, &execution, error);
    status = status ? status : wr_execution_format(execution, "html", &page, error);
    status = status ? status : wr_execution_format(execution, "trials.csv", text, error);
    free(page);
    wr_execution_free(execution);
    return status;
}

TEST(replanning_and_executing)
{
    starve_each(replan);
    starve_each(execute_missions);
}

typedef struct report {
    const wr_scenario *scenario;
    const wr_result *result;
    const char *format;
} report;

static wr_status write_report(const void *subject, char **text, wr_error *error)
{
    const report *r = subject;

    return wr_report_format(r->scenario, r->result, r->format, text, error);
}

static wr_status explain(const void *subject, char **text, wr_error *error)
{
    const report *r = subject;
    wr_explain_options options = wr_default_explain_options();
    wr_explanation *explanation = NULL;

    options.threads = 1;
    options.trials = 256;

    wr_status status = wr_explain(r->scenario, r->result, &options, &explanation, error);
    status = status ? status : wr_explanation_format(explanation, r->format, text, error);
    wr_explanation_free(explanation);
    return status;
}

TEST(explaining_and_writing)
{
    static const char *const formats[] = {"txt", "json", "geojson", "csv",        "gpx",
                                          "kml", "plan", "svg",     "trials.csv", "html"};
    wr_plan_options options = small_plan();

    for (size_t i = 0; i < WR_COUNT(scenarios); i++) {
        report r = {load_with(scenarios[i], NULL, NULL), NULL, i == 0 ? "txt" : "csv"};

        r.result = run(r.scenario, &options);
        starve(explain, &r);
        for (size_t j = i == 0 ? 0 : WR_COUNT(formats) - 1; j < WR_COUNT(formats); j++) {
            r.format = formats[j];
            starve(write_report, &r);
        }
    }
}

static wr_status select_from_table(const void *path, char **text, wr_error *error)
{
    wr_decision *decision = NULL;
    char *page = NULL;
    wr_status status = wr_select_table(path, NULL, &decision, error);

    status = status ? status : wr_decision_format(decision, "html", &page, error);
    status = status ? status : wr_decision_format(decision, "csv", text, error);
    free(page);
    wr_decision_free(decision);
    return status;
}

/* With no scenario it takes every method through a selection. */
static wr_status compare(const void *scenario, char **text, wr_error *error)
{
    wr_compare_options options = wr_default_compare_options();
    wr_comparison *comparison = NULL;
    wr_text outcomes = {0};
    char *page = NULL;

    options.threads = 1;
    options.repeats = 1;
    options.alternatives = scenario ? options.alternatives : 3;
    options.budgets = "200";
    options.methods = scenario ? "race" : NULL;
    options.truth_trials = scenario ? 256 : 0;
    options.drawn_only = scenario != NULL;

    wr_status status = wr_compare(scenario, &options, &comparison, error);
    status = status ? status : wr_comparison_format(comparison, "html", &page, error);
    for (size_t i = 0; status == WR_OK && wr_comparison_showing(comparison, i); i++) {
        const wr_showing *s = wr_comparison_showing(comparison, i);

        wr_text_append(&outcomes, "%s %g %g\n", s->method, s->trials.mean, s->gap.mean);
    }
    free(page);
    wr_comparison_free(comparison);
    return status || wr_text_finish(&outcomes, text, error) ? status : WR_FAILED;
}

static wr_status load_costs(const void *path, char **text, wr_error *error)
{
    wr_costs costs = wr_default_costs();
    wr_status status = wr_costs_load(&costs, path, error);

    return status ? status : wr_costs_format(&costs, "json", text, error);
}

TEST(selecting_and_comparing)
{
    starve(select_from_table, SEED("table/wide.csv"));
    starve(select_from_table, SEED("table/long.csv"));
    starve(compare, NULL);
    starve(compare, load_with(EXAMPLE("storms.geojson"), NULL, NULL));
    starve(load_costs, SEED("costs/table.json"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loading),
        cmocka_unit_test(planning_and_simulating),
        cmocka_unit_test(replanning_and_executing),
        cmocka_unit_test(explaining_and_writing),
        cmocka_unit_test(selecting_and_comparing),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
