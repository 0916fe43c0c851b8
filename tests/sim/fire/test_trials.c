/* Fires in trials and plans. */
#include "maps/scenario/fire/fire.h"
#include "tests/support.h"

#define FIRE(properties, at) FEATURE("'role':'fire','name':'blaze'," properties, "Point", at)
#define FREE_TRIP                                                                                  \
    START("'frame':'plane','speed':20,'time_cost':0", "[0,0]") GOAL("[10000,0]") DIRECT

/* The vehicle is at 20 t, and a calm fire's radius is 2 (t + 500). It is inside from t = 4000 / 22
 * to 6000 / 18. */
TEST(the_time_on_burning_ground_is_that_of_a_growing_disc)
{
    const wr_result *result = simulate(
        scenario_of(FREE_TRIP FIRE("'spread':2,'from':-500,'rate':0.005,'cell':20", "[5000,0]")),
        64);
    double seconds = 6000.0 / 18 - 4000.0 / 22;

    assert_near(-log(route_named(result, "direct")->arrival) / 0.005, seconds, 2 * 20.0 / 18);
}

TEST(ground_that_has_burnt_out_is_safe)
{
    const wr_result *result =
        simulate(scenario_of(FREE_TRIP FIRE(
                     "'spread':2,'from':-500,'rate':0.005,'cell':20,'burns_for':100", "[5000,0]")),
                 64);
    double seconds = 200.0 / 22 + 200.0 / 18;

    assert_near(-log(route_named(result, "direct")->arrival) / 0.005, seconds, 2 * 20.0 / 18);
}

/* It must cover 1000 m sideways by the time at which the vehicle is best placed to be caught. For a
 * speed s that takes a head start of 1000 sqrt(1 / s^2 - 1 / 20^2) - 250 seconds. */
TEST(an_uncertain_ignition_gives_the_closed_form_chance_of_being_caught)
{
    const wr_result *result =
        simulate(scenario_of(FREE_TRIP FIRE(
                     "'spread':2,'from':'uniform(-600, 0)','exists':0.5,'rate':100,'cell':50",
                     "[5000,1000]")),
                 4096);
    double head_start = 1000 * sqrt(1 / 4.0 - 1 / 400.0) - 250;
    double caught = 0.5 * (600 - head_start) / 600;

    /* Half a cell is 12.5 s of the 600. */
    assert_near(1 - route_named(result, "direct")->arrival, caught,
                4 * sqrt(caught * (1 - caught) / 4096) + 0.5 * 12.5 / 600);
}

TEST(the_event_path_agrees_with_the_vector_path)
{
#define WINDY                                                                                      \
    FREE_TRIP FEATURE("'role':'wind','speed':'uniform(2, 8)','heading':'uniform(0, 360)'",         \
                      "Point", "[0,0]") FIRE("'spread':1,'from':-300,'rate':0.004,'cost_rate':0."  \
                                             "01,'position_sd':400,'burns_for':200,'cell':150",    \
                                             "[5000,300]")
    const wr_route *alone = route_named(simulate(scenario_of(WINDY), 256), "direct");

    /* A battery that never hits puts every world on the event engine. */
    const wr_route *by_events =
        route_named(simulate(scenario_of(WINDY FEATURE("'role':'battery','fire_range':500,'kill':0",
                                                       "Point", "[100,0]")),
                             256),
                    "direct");

    require(alone->arrival < 0.95);
    assert_near(by_events->mean, alone->mean, 1e-9);
}

TEST(a_plan_keeps_clear_of_it_and_repeats_on_any_threads_and_path)
{
    const wr_scenario *scenario = load_with(EXAMPLE("wildfire.geojson"), NULL, "fire.cell=140");
    wr_plan_options options = wr_default_plan_options();

    options.work = "600000+200000";
    options.threads = 1;
    options.vector_path = "portable";
    const wr_result *first = run(scenario, &options);
    options.threads = 3;
    options.vector_path = NULL;
    const wr_summary *summary = wr_result_summary(first);

    assert_string_equal(repeatable_part(first), repeatable_part(run(scenario, &options)));
    require(summary->best->arrival > 0.95 && summary->shortest->arrival < 0.8);
}

#define SLOW_FIRE(name, at)                                                                        \
    FEATURE("'role':'fire','name':'" name "','spread':0.05,'from':-10000,'rate':1", "Point", at)

/* Each fire is 500 m in radius by the start, and 8 km from the straight way. */
TEST(a_fire_counts_on_any_way_round_an_obstacle)
{
    wr_plan_options options = wr_default_plan_options();
    const wr_scenario *scenario =
        scenario_of(PLANE_TRIP BLOCK("ridge", RECTANGLE(4900, -9000, 5100, 8000))
                        SLOW_FIRE("north", "[5000,8000]") SLOW_FIRE("south", "[5000,-9000]")
                            SLOW_FIRE("far", "[5000,90000]"));

    options.work = "1500000";
    const wr_result *result = run(scenario, &options);
    const wr_route *best = wr_result_summary(result)->best;

    assert_near(route_named(result, "shortest")->arrival, 0, 1e-9);
    assert_true(best->arrival > 0.99 && best->length_m > 2 * hypot(5000, 8500));
    assert_true(scenario->hazards[2].fire->is_distant);
    assert_contains(notes_of(scenario), "\"far\"");
}

TEST(mistakes_are_named)
{
    assert_contains(failure_of(FREE_TRIP FIRE("'rate':1", "[5000,0]"), WR_BAD_INPUT),
                    "fire \"blaze\" (feature 4): spread is required");
    assert_contains(failure_of(FREE_TRIP FIRE("'spread':0", "[5000,0]"), WR_BAD_INPUT),
                    "spread must be above zero");
    assert_contains(
        failure_of(FREE_TRIP FIRE("'spread':1,'wind_shift':30", "[5000,0]"), WR_BAD_INPUT),
        "shift_at or shift_every");
    assert_contains(
        failure_of(FREE_TRIP FIRE("'spread':1,'elongation':9", "[5000,0]"), WR_BAD_INPUT),
        "from 1 to 5");
    assert_contains(failure_of(FREE_TRIP FIRE("'spread':1,'cell':0.5", "[5000,0]"), WR_BAD_INPUT),
                    "give a cell of");
    assert_contains(notes_of(scenario_of(FREE_TRIP FIRE("'spread':0.01", "[5000,90000]"))),
                    "too far away");
    assert_contains(warnings_of(scenario_of(
                        FREE_TRIP FEATURE("'role':'barrier'", "LineString", "[[1,1],[9,9]]"))),
                    "matter only to a fire");
}

/* It catches the vehicle if it is lit within 2 t of (20 t, 0): in a cone with a round end, all of
 * which lies within the error. */
TEST(a_fire_that_is_drawn_far_off_may_be_lit_on_the_route)
{
    const wr_result *result =
        simulate(scenario_of(FREE_TRIP FIRE(
                     "'spread':2,'rate':100,'position_error':12000,'cell':150", "[5000,9000]")),
                 8192);
    double cone = 10000 * 1000 * sqrt(0.99) + 1000 * 1000 * (M_PI / 2 + asin(0.1));
    double disc = M_PI * 12000 * 12000;
    double rim = 23000 * 150.0 / 2; /* half a cell all round */

    assert_near(1 - route_named(result, "direct")->arrival, cone / disc,
                4 * sqrt(cone / disc / 8192) + rim / disc);
}

/* A fire as fast as this has its best chance at the trip's end, 9434 m off after 500 s. */
TEST(a_long_tail_of_speed_reaches_a_far_route)
{
    const wr_result *result = simulate(
        scenario_of(FREE_TRIP FIRE("'spread':'lognormal(0.6, 1.5)','rate':100", "[5000,8000]")),
        8192);
    double caught = erfc(log(hypot(5000, 8000) / 500 / 0.6) / 1.5 / M_SQRT2) / 2;

    assert_near(1 - route_named(result, "direct")->arrival, caught, 4 * sqrt(caught / 8192));
}

/* The route crosses 0.02 degrees of latitude, or 2211.5 m, of the part that is written last. */
TEST(a_perimeter_that_is_cut_at_the_antimeridian_burns_on_both_sides)
{
    const wr_result *result = simulate(
        scenario_of(START("'speed':20", "[-179.99,-0.05]") GOAL("[-179.99,0.05]")
                        ROUTE("direct", "[[-179.99,-0.05],[-179.99,0.05]]") FEATURE(
                            "'role':'fire','spread':1e-6,'rate':0.01,'cell':20", "MultiPolygon",
                            "[" RECTANGLE(179.98, -0.01, 180,
                                          0.01) "," RECTANGLE(-180, -0.01, -179.98, 0.01) "]")),
        64);

    assert_near(-log(route_named(result, "direct")->arrival) / 0.01, 2211.5 / 20, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_time_on_burning_ground_is_that_of_a_growing_disc),
        cmocka_unit_test(ground_that_has_burnt_out_is_safe),
        cmocka_unit_test(an_uncertain_ignition_gives_the_closed_form_chance_of_being_caught),
        cmocka_unit_test(the_event_path_agrees_with_the_vector_path),
        cmocka_unit_test(a_plan_keeps_clear_of_it_and_repeats_on_any_threads_and_path),
        cmocka_unit_test(a_fire_counts_on_any_way_round_an_obstacle),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(a_fire_that_is_drawn_far_off_may_be_lit_on_the_route),
        cmocka_unit_test(a_long_tail_of_speed_reaches_a_far_route),
        cmocka_unit_test(a_perimeter_that_is_cut_at_the_antimeridian_burns_on_both_sides),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
