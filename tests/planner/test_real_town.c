#include "maps/geometry/geos.h"
#include "maps/scenario/scenario.h"
#include "tests/support.h"

#define TRIP                                                                                       \
    START("'speed':8", "[14.3990,50.1022]")                                                        \
    GOAL("[14.4062,50.1046]")                                                                      \
    DISC("'name':'crane','radius':'uniform(25, 45)','rate':0.03,'position_error':20",              \
         "[14.4025,50.1034]")                                                                      \
    DISC("'name':'birds','radius':40,'rate':0.02,'position_sd':20,'exists':0.6",                   \
         "[14.4045,50.1045]")                                                                      \
    DISC("'name':'crowd','radius':35,'cost_rate':0.5,'position_sd':10", "[14.4008,50.1030]")       \
    ROUTE("straight", "[[14.3990,50.1022],[14.4062,50.1046]]")

/* By GEOS, on the buildings as the file has them, shrunk by a centimetre. */
static void assert_no_route_enters(const wr_scenario *scenario, const wr_result *result)
{
    wr_geos geos;

    wr_geos_open(&geos);
    for (size_t i = 0; i < scenario->feature_count; i++) {
        wr_geometry building = wr_geos_polygons(&geos, &scenario->features[i].shape);
        wr_geometry core = wr_geos_buffer(&geos, building, -1e-7, 2);

        for (size_t j = 0; wr_result_route(result, j); j++) {
            const wr_route *route = wr_result_route(result, j);
            wr_geometry line = wr_geos_line(&geos, route->waypoints, route->waypoint_count);

            assert_true(route->blockage || GEOSIntersects_r(geos.context, core, line) == 0);
        }
    }
    wr_geos_close(&geos);
}

TEST(a_trip_across_real_buildings_avoids_them_and_most_of_the_risk)
{
    const char *layer = text_of("obstacle=%s", data_path("buildings.geojson"));
    const wr_scenario *scenario =
        load_with(write_scratch("trip.geojson", collection(TRIP)), layer, NULL);
    const wr_result *result = run(scenario, NULL);

    assert_int_equal(wr_result_summary(result)->stop, WR_STOP_FINISHED);
    assert_contains(route_named(result, "straight")->blocked_by, "buildings #");
    assert_true(wr_result_summary(result)->best->interval[0] >
                route_named(result, "shortest")->interval[1]);
    assert_no_route_enters(scenario, result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trip_across_real_buildings_avoids_them_and_most_of_the_risk),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
