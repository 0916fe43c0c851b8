/* The event path against the vector path, and the promises that agents must keep too. */
#include "sim/trials.h"
#include "tests/sim/agents/stories.h"

#define INTERDICTION EXAMPLE("interdiction.geojson")

static void compare_block(const wr_course *course, const wr_worlds *worlds)
{
    wr_workspace workspace = {0};
    wr_outcomes usual;
    wr_outcomes by_events;

    require(wr_workspace_fit(&workspace, course) &&
            wr_event_trial_fit(&workspace.event_trial, course));
    wr_run_trials(course, worlds, 0, WR_BLOCK, &workspace, &usual);
    for (size_t world = 0; world < WR_BLOCK; world++) {
        const double *bounds = worlds->luck ? course->outcomes : course->scores;

        wr_run_event_trial(course, worlds, world, workspace.event_trial, NULL, &by_events);
        assert_near(by_events.score[world], usual.score[world], 1e-8);
        assert_near(by_events.arrival[world], usual.arrival[world], 1e-10);
        assert_true(usual.score[world] >= bounds[0] && usual.score[world] <= bounds[1]);
    }
    wr_workspace_free(&workspace);
}

/* World by world, with the loss averaged out and drawn. */
static void compare_paths(const wr_scenario *scenario)
{
    wr_hazard_draws *draws = keep(calloc(scenario->source_count + 1, sizeof *draws), free);
    wr_worlds worlds = {.draws = draws, .pursuit_step = WR_USUAL_PURSUIT_STEP};
    wr_course course = {0};
    wr_luck luck;

    require(wr_choose_kernel(NULL, &worlds.kernel, NULL));
    for (uint64_t block = 0; block < 16; block++) {
        worlds.range = (wr_world_range){3, WR_COMMON_WORLDS, block * WR_BLOCK, WR_BLOCK};
        worlds.luck = block % 2 ? &luck : NULL;
        worlds.kernel->draw_luck(&worlds.range, &luck);
        for (size_t i = 0; i < scenario->source_count; i++) {
            worlds.kernel->draw(&scenario->hazards[i], &worlds.range, &draws[i]);
        }
        for (size_t i = 0; i < scenario->route_count; i++) {
            require(wr_course_compile(&course, scenario, &scenario->routes[i].itinerary));
            compare_block(&course, &worlds);
        }
    }
    wr_course_free(&course);
}

TEST(the_two_paths_agree_on_all_the_known_cases)
{
    json_t *answers = parsed(read_whole(CASE("scores/answers.json")));

    for (void *item = json_object_iter(answers); item;
         item = json_object_iter_next(answers, item)) {
        compare_paths(
            load_with(text_of(CASE("scores/%s.geojson"), json_object_iter_key(item)), NULL, NULL));
    }
    compare_paths(load_with(INTERDICTION, NULL, NULL));
    compare_paths(load_with(EXAMPLE("storms.geojson"), NULL, NULL));
}

TEST(the_two_paths_agree_with_stops_wind_and_shapes)
{
    const char *field = GOAL("[10000,0]") FEATURE("'role':'stop','dwell':90", "Point", "[4000,500]")
        ROUTE("r", "[[0,0],[4000,500],[7000,-900],[10000,0]]")
            DISC("'radius':'uniform(0, 900)','rate':0.003,'speed':2,'heading':'uniform(0, 360)'",
                 "[4000,0]")
                FEATURE("'role':'hazard','rate':0.002,'cost_rate':0.1,'position_sd':400,"
                        "'growth':0.5",
                        "Polygon", RECTANGLE(3000, -700, 8000, 100));
    const char *start = START("'frame':'plane','speed':20,'departures':40,'endurance':900,"
                              "'latest_arrival':700,'fuel_cost':0.01",
                              "[0,0]");

    compare_paths(scenario_of(text_of("%s%s", start, field)));
    compare_paths(scenario_of(
        text_of("%s%s" PLACELESS("wind", "'speed':'uniform(0, 22)','heading':'uniform(0, 360)'"),
                start, field)));
}

static const wr_result *simulate_on(const wr_scenario *scenario, int threads, const char *path)
{
    wr_plan_options options = wr_default_plan_options();

    options.job = WR_JOB_SIMULATE;
    options.trials = 3000;
    options.threads = threads;
    options.vector_path = path;
    return run(scenario, &options);
}

TEST(agents_give_the_same_bits_on_any_threads_and_vector_path)
{
    const wr_scenario *scenario = load_with(INTERDICTION, NULL, NULL);

    assert_string_equal(repeatable_part(simulate_on(scenario, 1, "portable")),
                        repeatable_part(simulate_on(scenario, 3, NULL)));
}

TEST(an_agent_draws_the_same_whoever_else_is_there_and_whatever_the_route)
{
#define EYE                                                                                        \
    AGENT("sensor", "eye",                                                                         \
          "'radius':2000,'position_sd':200,'detect_rate':0.1,'delay':"                             \
          "'uniform(1, 9)'",                                                                       \
          "[3000,0]")                                                                              \
    AGENT("battery", "gun", "'fire_range':9,'cued_by':'eye'", "[9000,5000]")
    const wr_scenario *alone = trip_with(EYE);
    const wr_scenario *crowded =
        scenario_of(PLANE_TRIP AGENT("sensor", "ear", "'radius':900,'detect_rate':0.1", "[900,0]")
                        ROUTE("other", "[[0,0],[7000,0],[8000,900],[10000,0]]") EYE);

    for (uint64_t world = 0; world < 20; world++) {
        assert_near(time_of(trace_of(alone, NULL, world), "wakes", "gun", 0),
                    time_of(trace_of(crowded, NULL, world), "wakes", "gun", 0), 1e-9);
    }
}

TEST(the_traces_add_up_to_the_simulation)
{
    const wr_scenario *scenario = load_with(INTERDICTION, NULL, NULL);
    wr_plan_options options = wr_default_plan_options();
    double sums[4] = {0};

    options.job = WR_JOB_SIMULATE;
    options.trials = 80;
    options.draw_losses = true;
    for (uint64_t world = 0; world < options.trials; world++) {
        const json_t *story = trace_of(scenario, &options, world);

        assert_int_equal(count_of(story, "lost", NULL) + count_of(story, "arrives", NULL), 4);
        for (size_t i = 0; i < 4; i++) {
            sums[i] += number_at(line_of(story, "outcome", NULL, i), "score");
        }
    }

    const wr_result *result = run(scenario, &options);
    for (size_t i = 0; i < 4; i++) {
        assert_near(sums[i] / 80, wr_result_route(result, i)->mean, 1e-9);
    }
}

TEST(the_command_tells_a_trace_in_text_and_in_lines)
{
    const char *path = write_scratch(
        "shot.geojson", collection(PLANE_TRIP DIRECT AGENT("battery", "<b>\\u001b",
                                                           "'fire_range':1000", "[5000,0]")));
    const char *lines = scratch_path("shot.jsonl");
    outcome told = wayrank("simulate", path, "--trace", "5", "--output", lines);

    assert_contains(told.out, "200.0  the vehicle is lost to \"<b>");
    assert_contains(told.out, "It scores -104.");
    assert_null(strchr(told.out, '\033'));
    assert_string_equal(wayrank("simulate", path, "--trace=5", "--json").out, read_whole(lines));
    assert_int_equal(wayrank("simulate", path, "--trace=5", "--output", "x.kml").status, 2);
    assert_int_equal(wayrank("simulate", path, "--trace=5", "--route", "nowhere").status, 2);
}

/* The sensor is harmless, and the trap cannot be gone round. */
TEST(the_search_learns_that_it_must_not_be_seen)
{
    const wr_result *result =
        run(scenario_of(PLANE_TRIP AGENT("sensor", "eye", "'radius':1000", "[3000,100]")
                            DISC("'radius':900,'rate':0.1,'cued_by':'eye'", "[10000,0]")),
            NULL);
    const wr_route *best = wr_result_summary(result)->best;

    assert_true(best->arrival == 1);
    assert_true(best->length_m < 10300);
}

TEST(a_coarsened_pursuit_is_said_to_be_and_its_work_repeats_it)
{
    const wr_scenario *scenario = load_with(INTERDICTION, NULL, NULL);
    wr_plan_options options = wr_default_plan_options();

    options.drawn_only = true;
    options.threads = 1;
    options.budget_s = 0.003;
    options.indifference = 1e-3;

    const wr_result *hurried = run(scenario, &options);
    assert_true(wr_result_summary(hurried)->is_coarsened);
    assert_contains(formatted(hurried, "txt"), "coarsened");

    options.budget_s = INFINITY;
    options.work = wr_result_summary(hurried)->work;
    assert_string_equal(repeatable_part(run(scenario, &options)), repeatable_part(hurried));

    options.work = NULL;
    assert_false(wr_result_summary(run(scenario, &options))->is_coarsened);
}

TEST(the_search_finds_a_strike_that_opens_the_way)
{
    const wr_result *result =
        run(scenario_of(PLANE_TRIP AGENT("post", "hq", "'height':1", "[3000,2500]")
                            AGENT("battery", "gun", "'fire_range':900,'commanded_by':'hq'",
                                  "[10000,0]") EFFECT("vehicle", "hq", "'range':100")),
            NULL);

    assert_true(wr_result_summary(result)->best->arrival == 1);
}

TEST(a_deadline_cuts_a_trial_among_many_agents_short)
{
    const char *features = AGENT("sensor", "eye", "'radius':500", "[1000,0]")
        DISC("'radius':900,'rate':1,'cued_by':'eye'", "[9000,0]");
    wr_workspace workspace = {0};
    wr_course course = {0};
    wr_outcomes outcomes;

    for (int i = 0; i < 100; i++) {
        features = text_of("%s" AGENT("relay", "r%d", "'delay':0", "[0,9]"), features, i);
    }

    const wr_scenario *scenario =
        trip_with(text_of("%s" RULE("r", "eye", "start", "wake", ""), features));
    wr_worlds worlds = {.range = {1, 0, 0, WR_BLOCK},
                        .draws = keep(calloc(2, sizeof(wr_hazard_draws)), free),
                        .deadline = &(wr_deadline){0, NULL}};

    require(wr_choose_kernel(NULL, &worlds.kernel, NULL) &&
            wr_course_compile(&course, scenario, &scenario->routes[0].itinerary) &&
            wr_workspace_fit(&workspace, &course));
    assert_false(wr_run_trials(&course, &worlds, 0, WR_WIDEST_LANES, &workspace, &outcomes));
    worlds.deadline = NULL;
    assert_true(wr_run_trials(&course, &worlds, 0, WR_WIDEST_LANES, &workspace, &outcomes));
    wr_workspace_free(&workspace);
    wr_course_free(&course);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_two_paths_agree_on_all_the_known_cases),
        cmocka_unit_test(the_two_paths_agree_with_stops_wind_and_shapes),
        cmocka_unit_test(agents_give_the_same_bits_on_any_threads_and_vector_path),
        cmocka_unit_test(an_agent_draws_the_same_whoever_else_is_there_and_whatever_the_route),
        cmocka_unit_test(the_traces_add_up_to_the_simulation),
        cmocka_unit_test(the_command_tells_a_trace_in_text_and_in_lines),
        cmocka_unit_test(the_search_learns_that_it_must_not_be_seen),
        cmocka_unit_test(a_coarsened_pursuit_is_said_to_be_and_its_work_repeats_it),
        cmocka_unit_test(the_search_finds_a_strike_that_opens_the_way),
        cmocka_unit_test(a_deadline_cuts_a_trial_among_many_agents_short),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
