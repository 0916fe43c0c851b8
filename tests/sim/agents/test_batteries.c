/* Sensors, batteries and the goal, against closed forms. */
#include "tests/sim/agents/stories.h"

/* It tracks from 100 s to 400 s, may arm from 150 s, and may fire from 200 s to 300 s. */
#define BATTERY(properties)                                                                        \
    AGENT("battery", "b",                                                                          \
          "'track_range':3000,'arm_range':2000,'fire_range':1000,'kill':0.1," properties,          \
          "[5000,0]")

TEST(a_battery_fires_as_often_as_its_times_and_stock_allow)
{
    static const struct {
        const char *battery;
        int shots;
    } cases[] = {
        {BATTERY("'reaction':10,'reload':30"), 4},  {BATTERY("'reaction':80,'reload':30"), 3},
        {BATTERY("'reaction':151,'reload':30"), 0}, {BATTERY("'reload':30,'stock':2"), 2},
        {BATTERY("'reload':30,'stock':0"), 0},      {BATTERY("'reaction':10"), 1},
        {BATTERY("'reload':30,'exists':0"), 0},     {BATTERY("'reload':30,'asleep':true"), 0},
        {BATTERY("'reload':30,'state':'out'"), 0},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        assert_near(arrival_with(cases[i].battery), pow(0.9, cases[i].shots), 1e-14);
    }
}

TEST(a_loss_to_a_shot_ends_the_cost_of_time)
{
    const wr_route *route =
        wr_result_route(simulate(trip_with(BATTERY("'reload':30,'stock':2")), 8), 0);

    assert_near(route->mean, 81 - 19 - 0.02 * (200 + 0.9 * 30 + 0.81 * 270), 1e-11);
}

/* Shot k, from 0, is fired if the detection comes before 280 - 30 k seconds. */
TEST(a_battery_that_is_slow_to_detect_has_a_closed_form)
{
    double arrival = 1;

    for (int k = 0; k < 4; k++) {
        arrival -= 0.1 * pow(0.9, k) * (1 - exp(-0.01 * (180 - 30 * k)));
    }
    assert_arrival(BATTERY("'detect_rate':0.01,'reaction':20,'reload':30"), arrival);
}

/* The route passes within 1,000 m of a place uniform over a disc of twice that radius with a chance
 * of 1/3 + sqrt(3) / (2 pi). */
TEST(an_uncertain_battery_has_a_closed_form)
{
    assert_arrival(
        AGENT("battery", "b", "'fire_range':1000,'position_error':2000,'exists':0.6", "[5000,0]"),
        1 - 0.6 * (1.0 / 3 + sqrt(3) / (2 * acos(-1))));
    assert_arrival(AGENT("battery", "b", "'fire_range':'uniform(0, 2000)','kill':'choice(0.2, 1)'",
                         "[5000,500]"),
                   1 - 0.75 * 0.6);
}

TEST(on_a_second_pass_it_arms_anew_and_has_only_what_is_left)
{
    const json_t *story =
        trace_of(scenario_of(PLANE_TRIP ROUTE("r", "[[0,0],[9000,0],[1000,0],[10000,0]]") AGENT(
                     "battery", "b",
                     "'arm_range':2000,'fire_range':1000,'kill':1e-9,'reaction':60,"
                     "'reload':40,'stock':4",
                     "[5000,0]")),
                 NULL, 0);
    static const double shots[] = {210, 250, 290, 610};

    assert_int_equal(count_of(story, "fires", "b"), WR_COUNT(shots));
    for (size_t i = 0; i < WR_COUNT(shots); i++) {
        assert_near(time_of(story, "fires", "b", i), shots[i], 1e-9);
    }
    assert_near(time_of(story, "stands_down", "b", 0), 350, 1e-9);
}

/* Two looks of 50 s each are as good as one of 100 s. */
TEST(a_sensor_that_must_cue_a_battery_has_a_closed_form)
{
    check_arrival(
        scenario_of(PLANE_TRIP ROUTE("r", "[[0,0],[3000,0],[0,0],[0,900],[4000,900],"
                                          "[4000,0],[10000,0]]")
                        AGENT("sensor", "eye", "'radius':500,'detect_rate':0.01", "[1500,0]")
                            AGENT("battery", "b", "'fire_range':500,'cued_by':'eye'", "[8000,0]")),
        exp(-1), __FILE__, __LINE__);
}

TEST(a_shot_and_a_hazard_share_the_blame)
{
    const wr_route *route = wr_result_route(
        simulate(trip_with(BATTERY("'reaction':100") DISC("'radius':1000,'rate':0.01", "[5000,0]")),
                 8),
        0);
    double half = exp(-0.5);
    double arrival = 0.9 * half * half;
    double seconds = 200 + (1 - half) / 0.01 * (1 + 0.9 * half) + 200 * arrival;

    assert_near(route->mean, 200 * arrival - 100 - 0.02 * seconds, 1e-11);
}

TEST(a_goal_that_fails_earns_nothing_and_loses_nothing)
{
    const wr_scenario *scenario =
        scenario_of(START("'frame':'plane','speed':20,'time_cost':0", "[0,0]") DIRECT FEATURE(
            "'role':'goal','success':0.7", "Point", "[10000,0]") BATTERY("'stock':1"));
    wr_plan_options options = wr_default_plan_options();
    double mean = 0.9 * 70 - 10;

    assert_near(wr_result_route(simulate(scenario, 8), 0)->mean, mean, 1e-12);
    assert_near(wr_result_route(simulate(scenario, 8), 0)->arrival, 0.9, 1e-14);

    options.job = WR_JOB_SIMULATE;
    options.trials = 40000;
    options.draw_losses = true;
    assert_near(wr_result_route(run(scenario, &options), 0)->mean, mean,
                4 * sqrt((0.73 * 1e4 - mean * mean) / 40000));
}

/* On the equator a degree is 111,319.49 m. */
TEST(ranges_on_the_globe_are_metres_across_the_antimeridian)
{
    const json_t *story = trace_of(
        scenario_of(
            START("'speed':100", "[179,0]") GOAL("[-179,0]") ROUTE("r", "[[179,0],[-179,0]]")
                AGENT("battery", "b", "'fire_range':'30 km','kill':1e-9", "[-179.9,0]")),
        NULL, 0);

    assert_near(time_of(story, "fires", "b", 0), 1.1 * 1113.1949 - 300, 0.05);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_battery_fires_as_often_as_its_times_and_stock_allow),
        cmocka_unit_test(a_loss_to_a_shot_ends_the_cost_of_time),
        cmocka_unit_test(a_battery_that_is_slow_to_detect_has_a_closed_form),
        cmocka_unit_test(an_uncertain_battery_has_a_closed_form),
        cmocka_unit_test(on_a_second_pass_it_arms_anew_and_has_only_what_is_left),
        cmocka_unit_test(a_sensor_that_must_cue_a_battery_has_a_closed_form),
        cmocka_unit_test(a_shot_and_a_hazard_share_the_blame),
        cmocka_unit_test(a_goal_that_fails_earns_nothing_and_loses_nothing),
        cmocka_unit_test(ranges_on_the_globe_are_metres_across_the_antimeridian),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
