/* Every stated figure is at full detail, whatever the search made of the route. */
#include "tests/support.h"

#define FINE(name) CASE("faults/fine-wind-averaged/" name)

TEST(a_narrow_race_cannot_be_crossed)
{
    const wr_scenario *scenario =
        load_with(FINE("scenario.geojson"), "wind=" FINE("race.tif"), NULL);

    assert_near(wr_result_route(simulate(scenario, 8), 0)->arrival, 0, 0);
}

TEST(eddies_keep_their_true_travel_time)
{
    const wr_scenario *scenario =
        load_with(FINE("scenario.geojson"), "wind=" FINE("eddies.tif"), NULL);

    assert_near(wr_result_route(simulate(scenario, 8), 0)->duration_s, 5000.0 / 18 + 5000.0 / 2,
                1e-3);
}

TEST(a_generated_route_is_stated_as_it_would_be_if_it_were_drawn)
{
    wr_plan_options options = wr_default_plan_options();
    const char *layer = "wind=" FINE("eddies.tif");
    const char *trip = START("'frame':'plane','speed':10", "[0,0]") GOAL("[10000,0]")
        DISC("'rate':0.01,'radius':400", "[5000,0]")
            FEATURE("'role':'wind','speed':'uniform(0, 0.5)','heading':270", "Point", "[0,0]");

    options.work = "300000+100000";

    const wr_result *plan =
        run(load_with(write_scratch("trip.geojson", collection(trip)), layer, NULL), &options);
    const wr_route *best = wr_result_summary(plan)->best;
    const char *line = "";

    for (size_t i = 0; i < best->waypoint_count; i++) {
        line = text_of("%s%s[%.17g,%.17g]", line, i > 0 ? "," : "", best->waypoints[i].x,
                       best->waypoints[i].y);
    }

    const char *drawn = collection(text_of("%s" ROUTE("again", "[%s]"), trip, line));
    const wr_route *again = wr_result_route(
        simulate(load_with(write_scratch("drawn.geojson", drawn), layer, NULL), best->trials), 0);

    require(best->waypoint_count > 2);
    assert_near(again->duration_s, best->duration_s, 1e-6);
    assert_near(again->mean, best->mean, 1e-6);
}

#define FIRE                                                                                       \
    FEATURE("'role':'fire','spread':'uniform(1, 3)','rate':0.01,'from':-300", "LineString",        \
            "[[5000,900],[5500,1200]]")

TEST(a_routes_score_does_not_depend_on_the_other_routes)
{
    const wr_result *alone = simulate(scenario_of(PLANE_TRIP FIRE DIRECT), 64);
    const wr_result *among = simulate(
        scenario_of(PLANE_TRIP FIRE ROUTE("far", "[[0,0],[5000,60000],[10000,0]]") DIRECT), 64);

    require(route_named(alone, "direct")->arrival < 0.99);
    assert_near(route_named(among, "direct")->mean, route_named(alone, "direct")->mean, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_narrow_race_cannot_be_crossed),
        cmocka_unit_test(eddies_keep_their_true_travel_time),
        cmocka_unit_test(a_generated_route_is_stated_as_it_would_be_if_it_were_drawn),
        cmocka_unit_test(a_routes_score_does_not_depend_on_the_other_routes),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
