#include "maps/geometry/frame.h"
#include "tests/support.h"

static double geodesic(wr_point a, wr_point b)
{
    struct geod_geodesic wgs84;
    double metres = 0;

    geod_init(&wgs84, 6378137, 1 / 298.257223563);
    geod_inverse(&wgs84, a.y, a.x, b.y, b.x, &metres, NULL, NULL);
    return metres;
}

static const char *trip(wr_point from, wr_point to)
{
    return text_of(START("'speed':10", "[%.9f,%.9f]") GOAL("[%.9f,%.9f]"), from.x, from.y, to.x,
                   to.y);
}

/* Each leg is followed as the geodesic that it is, in steps of a thousandth. */
static void assert_keeps_out(const wr_route *route, wr_box box)
{
    wr_frame globe;

    wr_frame_init(&globe, true);
    for (size_t i = 1; i < route->waypoint_count; i++) {
        for (int j = 0; j <= 1000; j++) {
            wr_point p =
                wr_frame_between(&globe, route->waypoints[i - 1], route->waypoints[i], j / 1000.0);

            p.x = wr_box_centre(box).x + remainder(p.x - wr_box_centre(box).x, 360);
            assert_false(wr_boxes_meet(wr_box_widened(box, -2e-5), (wr_box){p, p}));
        }
    }
}

TEST(open_trips_are_geodesics_anywhere)
{
    seed_random(15);
    for (int i = 0; i < 200; i++) {
        wr_point from = {uniform(-180, 180), i % 4 ? uniform(-90, 90) : uniform(85, 90)};
        wr_point to = {uniform(-180, 180), uniform(-90, 90)};

        if (geodesic(from, to) < 10e6) {
            const wr_route *route = shortest_route(scenario_of(trip(from, to)));

            assert_near(route->length_m, geodesic(from, to), 0.001);
            assert_near(route->duration_s, geodesic(from, to) / 10, 0.001);
        }
    }
}

/* A wall along a meridian, whose nearer end the route must round. */
TEST(a_long_way_round_bends_at_the_corner)
{
    static const struct {
        wr_point from;
        wr_point to;
        wr_box wall;
        wr_point corner;
    } cases[] = {
        {{150, 30}, {-140, 35}, {{185, 20}, {185.0001, 80}}, {185, 20}},
        {{-60, 70}, {40, 72}, {{-10, 60}, {-9.9999, 86}}, {-10, 86}},
        {{10, -5}, {12, -5}, {{11, -45}, {11.0001, 30}}, {11, 30}},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        wr_box w = cases[i].wall;
        const wr_route *route = shortest_route(scenario_of(
            text_of("%s" BLOCK("wall", "[[[%.9g,%.9g],[%.9g,%.9g],[%.9g,%.9g],[%.9g,%.9g]]]"),
                    trip(cases[i].from, cases[i].to), w.low.x, w.low.y, w.high.x, w.low.y, w.high.x,
                    w.high.y, w.low.x, w.high.y)));

        assert_near(
            route->length_m,
            geodesic(cases[i].from, cases[i].corner) + geodesic(cases[i].corner, cases[i].to), 15);
    }
}

/* The poleward side of a parallel is convex, so a route along it must bend again and again. */
TEST(no_geodesic_cuts_a_curved_edge)
{
    seed_random(16);
    for (int i = 0; i < 25; i++) {
        wr_point low = {uniform(-180, 180), uniform(-75, 60)};
        wr_box box = {low, wr_add(low, (wr_point){uniform(1, 30), uniform(1, 15)})};
        wr_point from = {box.low.x - uniform(0, 9), uniform(box.low.y, box.high.y)};
        wr_point to = {box.high.x + uniform(0, 9), uniform(box.low.y, box.high.y)};

        assert_keeps_out(
            shortest_route(scenario_of(
                text_of("%s" BLOCK("box", "[[[%.9f,%.9f],[%.9f,%.9f],[%.9f,%.9f],[%.9f,%.9f]]]"),
                        trip(from, to), box.low.x, box.low.y, box.high.x, box.low.y, box.high.x,
                        box.high.y, box.low.x, box.high.y))),
            box);
    }
}

TEST(a_cap_over_the_pole_has_no_crack_at_the_antimeridian)
{
    const char *ends = trip((wr_point){180, 70}, (wr_point){0, 70});
    const wr_route *route =
        shortest_route(scenario_of(text_of("%s" BLOCK("ice", RECTANGLE(-180, 80, 180, 90)), ends)));

    assert_keeps_out(route, (wr_box){{-200, 80}, {200, 91}});
    assert_true(route->length_m < 1.2 * geodesic((wr_point){180, 70}, (wr_point){0, 70}));
}

TEST(an_area_cut_at_the_antimeridian_is_one_area)
{
    const wr_route *route = shortest_route(scenario_of(
        text_of("%s" FEATURE("'role':'area'", "MultiPolygon",
                             "[" RECTANGLE(170, -9, 180, 7) "," RECTANGLE(-180, -8, -170, 9) "]"),
                trip((wr_point){175, 1}, (wr_point){-175, 2}))));

    assert_near(route->length_m, geodesic((wr_point){175, 1}, (wr_point){-175, 2}), 0.001);
}

TEST(a_radius_is_in_true_metres_far_from_the_middle_of_the_trip)
{
    wr_point centre = {56, 50};
    const wr_route *route = shortest_route(
        scenario_of(text_of("%s" FEATURE("'role':'obstacle','radius':'200 km'", "Point", "[56,50]"),
                            trip((wr_point){-20, 40}, (wr_point){60, 48.5}))));
    double nearest = INFINITY;
    wr_frame globe;

    wr_frame_init(&globe, true);
    for (size_t i = 1; i < route->waypoint_count; i++) {
        for (int j = 0; j <= 2000; j++) {
            nearest =
                fmin(nearest, geodesic(centre, wr_frame_between(&globe, route->waypoints[i - 1],
                                                                route->waypoints[i], j / 2000.0)));
        }
    }
    assert_near(nearest, 200e3 + 100, 100);
}

TEST(a_small_obstacle_on_a_long_geodesic_still_blocks_it)
{
    wr_point from = {-60, 42};
    wr_point to = {8, 55};
    wr_frame globe;

    wr_frame_init(&globe, true);
    wr_point mast = wr_frame_between(&globe, from, to, 0.4);
    const wr_result *result = list_routes(scenario_of(
        text_of("%s" FEATURE("'role':'obstacle','name':'mast','radius':3", "Point", "[%.12f,%.12f]")
                    ROUTE("r", "[[-60,42],[8,55]]"),
                trip(from, to), mast.x, mast.y)));
    const wr_route *route = route_named(result, "shortest");

    assert_string_equal(route_named(result, "r")->blocked_by, "mast");
    for (size_t i = 1; i < route->waypoint_count; i++) {
        assert_true(wr_distance_to_segment(
                        (wr_point){0, 0}, wr_frame_offset(&globe, mast, route->waypoints[i - 1]),
                        wr_frame_offset(&globe, mast, route->waypoints[i])) > 2.5);
    }
}

/* The wall's north end is 78 degrees from the trip, which is beyond the first chart. */
TEST(the_way_round_may_lie_beyond_the_first_chart)
{
    wr_point from = {-10, 0};
    wr_point to = {10, 0};
    const wr_route *route = shortest_route(
        scenario_of(text_of("%s" BLOCK("wall", RECTANGLE(-0.01, -90, 0.01, 78)), trip(from, to))));
    double expected = 2 * geodesic(from, (wr_point){0, 78});

    assert_near(route->length_m, expected, 1e-3 * expected);
}

TEST(a_goal_alone_that_is_swapped_gets_a_note)
{
    assert_contains(notes_of(scenario_of(trip((wr_point){14.40, 50.10}, (wr_point){50.11, 14.41}))),
                    "swapped");
}

TEST(swapped_coordinates_that_are_in_range_get_a_note)
{
    const char *features = text_of("%s" BLOCK("hall", RECTANGLE(14.401, 50.101, 14.402, 50.102)),
                                   trip((wr_point){50.10, 14.40}, (wr_point){50.11, 14.41}));

    assert_contains(notes_of(scenario_of(features)), "swapped");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(open_trips_are_geodesics_anywhere),
        cmocka_unit_test(a_long_way_round_bends_at_the_corner),
        cmocka_unit_test(no_geodesic_cuts_a_curved_edge),
        cmocka_unit_test(a_cap_over_the_pole_has_no_crack_at_the_antimeridian),
        cmocka_unit_test(an_area_cut_at_the_antimeridian_is_one_area),
        cmocka_unit_test(a_radius_is_in_true_metres_far_from_the_middle_of_the_trip),
        cmocka_unit_test(a_small_obstacle_on_a_long_geodesic_still_blocks_it),
        cmocka_unit_test(the_way_round_may_lie_beyond_the_first_chart),
        cmocka_unit_test(a_goal_alone_that_is_swapped_gets_a_note),
        cmocka_unit_test(swapped_coordinates_that_are_in_range_get_a_note),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
