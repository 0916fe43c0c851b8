/* The library inside a host program that has a locale and other planners of its own. */
#include "tests/support.h"

#include <locale.h>
#include <pthread.h>

#define SEED(name) SOURCE_FOLDER "/tests/fuzz/seeds/" name

static wr_plan_options small_plan(uint64_t seed, int threads)
{
    wr_plan_options options = wr_default_plan_options();

    options.work = "40000+4000";
    options.seed = seed;
    options.threads = threads;
    return options;
}

static const char *table_as(const char *path, const char *format)
{
    wr_decision *decision = NULL;
    char *text = NULL;

    require(wr_select_table(path, NULL, &decision, NULL) == WR_OK);
    require(wr_decision_format(decision, format, &text, NULL) == WR_OK);
    wr_decision_free(decision);
    return keep(text, free);
}

/* The outputs that hold no timing, and some messages. */
static const char *read_and_write_everything(void)
{
    static const char *const formats[] = {"geojson", "csv", "gpx",       "kml",
                                          "plan",    "svg", "TRIALS.CSV"};
    const char *capitals = write_scratch(
        "capitals.geojson", collection(FEATURE("'RADIUS':'0,25 KM','RATE':'UNIFORM(0.5, 1.5)/MIN'",
                                               "POINT", "[8.505,47.305]")));
    const wr_scenario *scenario = load_with(SEED("scenario/voyage.geojson"),
                                            text_of("HAZARD=%s", capitals), "START.LOSS_COST=99.5");
    wr_plan_options options = small_plan(1, 2);
    const wr_result *result = run(scenario, &options);
    const char *all = text_of(
        "%s%s%s%s", repeatable_part(result), table_as(SEED("table/long.csv"), "csv"),
        table_as(write_scratch("index.csv", "INDEX,A,B\n1,0.5,2.5\n2,0.25,2.75\n3,0.5,2\n"), "csv"),
        failure_of(START("'speed':1.5", "[0.5,90.5]"), WR_BAD_INPUT));

    for (size_t i = 0; i < WR_COUNT(formats); i++) {
        char *text = NULL;

        require(wr_report_format(scenario, result, formats[i], &text, NULL) == WR_OK);
        all = text_of("%s%s", all, (char *)keep(text, free));
    }
    return all;
}

static void note_decimal_mark(const char *text, void *mark)
{
    (void)text;
    *(char *)mark = localeconv()->decimal_point[0];
}

/* Turkish has a decimal comma, and its capital of "i" is not "I". */
TEST(the_hosts_locale_changes_nothing_and_is_left_alone)
{
    const char *plain = read_and_write_everything();
    const char *noted = collection(PLANE_TRIP FEATURE("", "Point", "[0,0]"));
    wr_load_options options = wr_default_load_options();
    wr_scenario *scenario = NULL;
    char mark = '?';

    require(EXECUTE("localedef", "-i", "tr_TR", "-f", "ISO-8859-9", scratch_path("tr_TR")).status ==
            0);
    require(setenv("LOCPATH", scratch_path(""), 1) == 0 && setlocale(LC_ALL, "tr_TR"));
    unsetenv("LOCPATH");

    const char *turkish = read_and_write_everything();
    options.on_note = note_decimal_mark;
    options.context = &mark;
    wr_scenario_parse("noted", noted, strlen(noted), &options, &scenario, NULL);
    wr_scenario_free(scenario);

    assert_int_equal(mark, ',');
    assert_string_equal(localeconv()->decimal_point, ",");
    require(setlocale(LC_ALL, "C"));
    assert_string_equal(turkish, plain);
}

typedef struct neighbour {
    const char *path;
    const wr_scenario *shared; /* instead of loading the path */
    wr_plan_options options;
    char *csv;
} neighbour;

static void *plan_alone(void *context)
{
    neighbour *n = context;
    wr_scenario *own = NULL;
    wr_result *result = NULL;

    if ((n->shared || wr_scenario_load(n->path, NULL, &own, NULL) == WR_OK) &&
        wr_plan(n->shared ? n->shared : own, &n->options, &result, NULL) == WR_OK) {
        wr_result_format(result, "csv", &n->csv, NULL);
    }
    wr_result_free(result);
    wr_scenario_free(own);
    return NULL;
}

TEST(planners_on_several_threads_give_what_each_gives_alone)
{
    const wr_scenario *shared = load_with(SEED("scenario/agents.geojson"), NULL, NULL);
    neighbour all[] = {
        {SEED("scenario/voyage.geojson"), NULL, small_plan(1, 2), NULL},
        {SEED("scenario/fire.geojson"), NULL, small_plan(2, 1), NULL},
        {NULL, shared, small_plan(3, 2), NULL},
        {NULL, shared, small_plan(4, 1), NULL},
    };
    pthread_t threads[WR_COUNT(all)];

    for (size_t i = 0; i < WR_COUNT(all); i++) {
        require(pthread_create(&threads[i], NULL, plan_alone, &all[i]) == 0);
    }
    for (size_t i = 0; i < WR_COUNT(all); i++) {
        require(pthread_join(threads[i], NULL) == 0);
    }
    for (size_t i = 0; i < WR_COUNT(all); i++) {
        const char *together = keep(all[i].csv, free);

        all[i].csv = NULL;
        plan_alone(&all[i]);
        assert_string_equal(together, keep(all[i].csv, free));
    }
}

TEST(a_planner_is_not_disturbed_by_the_steps_and_the_end_of_another)
{
    const wr_scenario *scenario = load_with(EXAMPLE("storms.geojson"), NULL, NULL);
    wr_plan_options options = small_plan(1, 2);
    wr_planner *planner = NULL;
    wr_result *result = NULL;

    require(wr_planner_create(scenario, &options, &planner, NULL) == WR_OK);
    for (bool done = false; !done;) {
        wr_planner *other = NULL;

        require(wr_planner_create(scenario, NULL, &other, NULL) == WR_OK);
        require(wr_planner_step(other, &done, NULL) == WR_OK);
        wr_planner_cancel(other);
        require(wr_planner_step(planner, &done, NULL) == WR_OK);
        wr_planner_free(other);
    }
    require(wr_planner_result(planner, &result, NULL) == WR_OK);

    const char *interleaved = repeatable_part(result);
    wr_result_free(result);
    wr_planner_free(planner);
    assert_string_equal(interleaved, repeatable_part(run(scenario, &options)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_hosts_locale_changes_nothing_and_is_left_alone),
        cmocka_unit_test(planners_on_several_threads_give_what_each_gives_alone),
        cmocka_unit_test(a_planner_is_not_disturbed_by_the_steps_and_the_end_of_another),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
