/* Whole executions: that they repeat, keep to the rules of a trip, and refuse what they cannot do.
 */
#include "maps/paths/turning.h"
#include "tests/planner/execute/missions.h"

static const char *without(const wr_execution *execution, const char *key)
{
    json_t *json = parsed(execution_as(execution, "json"));

    json_object_del(json, "timing");
    json_object_del(json, key);
    return keep(json_dumps(json, 0), free);
}

static wr_execute_options every_kind(uint64_t worlds)
{
    wr_execute_options options = wr_default_execute_options();

    options.thinking = "0.2, 1 ms";
    options.trials = worlds;
    options.work = "500000+1e12";
    return options;
}

TEST(a_run_is_the_same_at_any_thread_count_and_with_tracing_on_or_off)
{
    const wr_scenario *scenarios[] = {load_with(EXAMPLE("wildfire.geojson"), NULL, "fire.cell=200"),
                                      load_with(CASE("scores/field-moving.geojson"), NULL, NULL)};

    for (size_t s = 0; s < WR_COUNT(scenarios); s++) {
        wr_execute_options options = every_kind(6);

        options.threads = 1;
        const wr_execution *plain = executed(scenarios[s], &options);
        options.threads = 3;
        options.traced_world = 2;
        const wr_execution *traced = executed(scenarios[s], &options);

        assert_string_equal(without(plain, "traces"), without(traced, "traces"));
        assert_string_equal(execution_as(plain, "trials.csv"), execution_as(traced, "trials.csv"));

        /* A mission that keeps a mission log is the one that did not. */
        wr_replay *r = replay_of(plain);
        for (size_t policy = 0; policy < wr_policy_count(plain); policy++) {
            replay(r, policy, 2);
            assert_memory_equal(&r->mission.result, wr_mission_result_of(plain, 2, policy),
                                offsetof(wr_mission_result, work));
        }
    }
}

TEST(its_work_repeats_a_run_that_a_deadline_stopped)
{
    const wr_scenario *scenario = load_with(CASE("scores/position-sd.geojson"), NULL, NULL);
    wr_execute_options options = every_kind(0);

    options.work = "100000+1e12";
    options.indifference = 0;
    options.budget_s = 1;
    const wr_execution *timed = executed(scenario, &options);
    options.budget_s = INFINITY;
    options.work = string_at(parsed(execution_as(timed, "json")), "work");

    if (!timed->is_hurried) {
        assert_string_equal(without(timed, "traces"),
                            without(executed(scenario, &options), "traces"));
    }
    assert_int_equal(timed->stop, WR_STOP_DEADLINE);
}

/* One that stopped sooner would pass for whole, and change the result of a timed run. */
TEST(a_replan_has_until_the_very_deadline_of_the_run)
{
    wr_execute_options options = every_kind(1);
    const wr_execution *e =
        executed(load_with(CASE("scores/position-sd.geojson"), NULL, NULL), &options);
    wr_replay *r = replay_of(e);
    wr_deadline deadline = {wr_now() + 1000, NULL};
    wr_error error;

    replay(r, e->width - 1, 0);
    require(wr_run_mission(&r->mission, &e->specs[e->width - 1], &deadline, NULL, &error));
    assert_true(r->mission.result.replans > 0);
    assert_near(r->mission.replan.planner.runner.deadline.time, deadline.time, 0);
}

TEST(never_replanning_scores_what_simulate_does)
{
    const wr_scenario *scenario = load_with(EXAMPLE("storms.geojson"), NULL, NULL);
    wr_execute_options options = on_news("0", "usual track", 128);

    options.policies = "never";
    assert_near(wr_execution_policy(executed(scenario, &options), 0)->mean,
                route_named(simulate(scenario, 128), "usual track")->mean, 1e-9);
}

static void check_track(const wr_replay *r)
{
    const wr_track *track = &r->mission.track;
    const wr_map *map = &r->execution->context.initial_plan.planner->map;
    const wr_scenario *scenario = r->execution->scenario;
    const wr_point *places = track->places.items;
    wr_points moving = {0};
    wr_navigator navigator;
    size_t station = 1;

    require(wr_navigator_init(&navigator, map) && wr_push(&moving, places[0]));
    for (size_t i = 1; i < track->places.count; i++) {
        bool is_wait = !isnan(track->durations.items[i]);
        bool is_station = !is_wait && wr_same_point(places[i], scenario->stations[station].place);
        bool may_pivot = is_station || i + 1 == track->places.count || is_wait ||
                         !isnan(track->durations.items[i + 1]);

        require(is_wait ? wr_same_point(places[i], places[i - 1]) : wr_push(&moving, places[i]));
        station += is_station;
        if (scenario->vehicle.turn_radius > 0 && !may_pivot) {
            wr_point in = wr_direction(wr_frame_offset(&scenario->frame, places[i], places[i - 1]));
            wr_point out =
                wr_direction(wr_frame_offset(&scenario->frame, places[i], places[i + 1]));

            require(-wr_dot(in, out) >= cos(21 * M_PI / 180));
        }
    }
    assert_int_equal(station, scenario->station_count);
    require(!wr_check_route(&navigator, moving.items, moving.count).is_blocked);
    wr_navigator_release(&navigator);
    free(moving.items);
}

static const char *random_trip(int number)
{
    bool is_globe = number % 3 == 0;
    double unit = is_globe ? 1e-5 : 1;
    const char *features = text_of(
        START("'frame':'%s','speed':10,'turn_radius':%d,'return':%d,'fuel_cost':0.001,'departures':"
              "%d",
              "[0,0]") FEATURE("'role':'goal','dwell':%d", "Point", "[%g,0]")
            FEATURE("'role':'stop','dwell':%d", "Point", "[%g,%g]")
                FEATURE("'role':'wind','speed':'uniform(0, %d)','heading':'uniform(0, 360)'",
                        "Point", "[0,0]"),
        is_globe ? "globe" : "plane", number % 2 * 80, whole(0, 1), 30 * whole(0, 1),
        60 * whole(0, 1), 10000 * unit, 90 * whole(0, 1), 5000 * unit, 2500 * unit,
        1 + 3 * whole(0, 1));

    for (int i = 0; i < 6; i++) {
        double x = uniform(1000, 8500) * unit;
        double y = uniform(-1200, 1200) * unit;

        features = text_of("%s" FEATURE("'role':'obstacle'", "Polygon",
                                        "[[[%.9g,%.9g],[%.9g,%.9g],[%.9g,%.9g],[%.9g,%.9g]]]")
                               DISC("'exists':0.5,'radius':'uniform(200, "
                                    "600)','position_sd':300,'speed':%d,'heading':'uniform(0, "
                                    "360)','rate':0.02,'until':'uniform(200, 4000)'",
                                    "[%.9g,%.9g]"),
                           features, x, y, x + 500 * unit, y, x, y + 500 * unit, x, y, whole(0, 2),
                           uniform(1500, 8500) * unit, uniform(-500, 2500) * unit);
    }
    return features;
}

TEST(on_random_trips_every_track_is_one_that_the_vehicle_could_take)
{
    double changes = 0;
    double halted = 0;

    seed_random(11);
    for (int trip = 0; trip < 12; trip++) {
        wr_execute_options options = every_kind(1);

        options.thinking = "0.5ms";
        options.pressures = "0, 300000";
        options.route = "shortest";
        wr_replay *r = replay_of(executed(scenario_of(random_trip(trip)), &options));
        for (size_t i = 0; i < 3 * wr_policy_count(r->execution); i++) {
            replay(r, i / 3, i % 3);
            check_track(r);
            require(r->mission.result.score >= r->execution->bounds[0] &&
                    r->mission.result.score <= r->execution->bounds[1]);
            changes += r->mission.result.changes;
            halted += r->mission.result.halted_s;
        }
    }
    require(changes > 50 && halted > 0);
}

static const char *refusal(wr_execute_options options)
{
    wr_execution *execution = NULL;
    wr_error error;

    assert_int_equal(wr_execute(scenario_of(PLANE_TRIP), &options, &execution, &error),
                     WR_BAD_INPUT);
    assert_null(execution);
    return text_of("%s", error.message);
}

TEST(bad_options_are_refused_with_the_cause)
{
    static const struct {
        size_t offset;
        const char *value;
        const char *cause;
    } cases[] = {
        {offsetof(wr_execute_options, policies), "sometimes", "no policy \"sometimes\""},
        {offsetof(wr_execute_options, thinking), "0", "above zero"},
        {offsetof(wr_execute_options, thinking), "1,1ms", "twice"},
        {offsetof(wr_execute_options, thinking), "10min", "time on the vehicle's processor"},
        {offsetof(wr_execute_options, pressures), "-1", "pressures \"-1\""},
        {offsetof(wr_execute_options, intervals), "1ms", "too short"},
        {offsetof(wr_execute_options, route), "scenic", "no candidate is named \"scenic\""},
        {offsetof(wr_execute_options, method), "rinott", "matched worlds"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        wr_execute_options options = every_kind(1);

        *(const char **)((char *)&options + cases[i].offset) = cases[i].value;
        assert_contains(refusal(options), cases[i].cause);
    }
}

TEST(a_calibrated_table_can_be_read_back_and_changed)
{
    const char *path = scratch_path("costs.json");
    outcome measured = wayrank("calibrate", EXAMPLE("corridors.geojson"), "--output", path);
    outcome used = wayrank("execute", EXAMPLE("corridors.geojson"), "--costs", path, "--cost",
                           "trial=2us", "--trials", "1", "--work", "100000+1e9", "--json");
    const json_t *table = parsed(read_whole(path));

    assert_int_equal(measured.status, 0);
    require(number_at(table, "costs.search") > 0 && number_at(table, "costs.analysis") > 0);
    assert_near(number_at(parsed(used.out), "costs.search"), number_at(table, "costs.search"), 0);
    assert_near(number_at(parsed(used.out), "costs.trial"), 2e-6, 0);
    assert_contains(wayrank("execute", EXAMPLE("corridors.geojson"), "--cost", "search=0").err,
                    "a pressure of 0");
    assert_contains(wayrank("execute", EXAMPLE("corridors.geojson"), "--costs",
                            write_scratch("bad.json", "{\"costs\": {\"serch\": 1}}"))
                        .err,
                    "bad.json: there is no cost \"serch\"");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_run_is_the_same_at_any_thread_count_and_with_tracing_on_or_off),
        cmocka_unit_test(its_work_repeats_a_run_that_a_deadline_stopped),
        cmocka_unit_test(a_replan_has_until_the_very_deadline_of_the_run),
        cmocka_unit_test(never_replanning_scores_what_simulate_does),
        cmocka_unit_test(on_random_trips_every_track_is_one_that_the_vehicle_could_take),
        cmocka_unit_test(bad_options_are_refused_with_the_cause),
        cmocka_unit_test(a_calibrated_table_can_be_read_back_and_changed),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
