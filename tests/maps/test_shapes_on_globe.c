/* Shapes in other coordinate systems, across the antimeridian, round the poles and of any size.
 * The expected values come from stepping along the route, and asking PROJ where each step lies in
 * the file's own system. */
#include "maps/geometry/frame.h"
#include "tests/support.h"

#include <proj.h>

#define FAULT(name) CASE("faults/" name)
#define SHAPE(properties, rings) FEATURE(properties, "Polygon", rings)
#define RISK "'role':'hazard','rate':1e-6"

enum {
    STEPS = 4000
};

static wr_frame globe;

static double geodesic(wr_point a, wr_point b)
{
    return wr_frame_distance(&globe, a, b);
}

static const char *trip(wr_point from, wr_point to)
{
    return text_of(START("'speed':10", "[%.12g,%.12g]") GOAL("[%.12g,%.12g]")
                       ROUTE("direct", "[[%.12g,%.12g],[%.12g,%.12g]]"),
                   from.x, from.y, to.x, to.y, from.x, from.y, to.x, to.y);
}

/* At 10 m/s and a rate of 1e-6. */
static double metres_exposed(wr_point from, wr_point to, const char *hazards)
{
    const wr_scenario *scenario = scenario_of(text_of("%s%s", trip(from, to), hazards));

    assert_string_equal(warnings_of(scenario), "");
    return -1e7 * log(wr_result_route(simulate(scenario, 2), 0)->arrival);
}

static bool is_blocked(wr_point from, wr_point to, const char *features)
{
    const wr_scenario *scenario = scenario_of(text_of("%s%s", trip(from, to), features));

    return route_named(list_routes(scenario), "direct")->blockage != NULL;
}

static double arrival_in(const char *path)
{
    return wr_result_route(simulate(load_with(path, NULL, NULL), 2), 0)->arrival;
}

static PJ *projection_to(const char *crs)
{
    PJ *official = proj_create_crs_to_crs(NULL, "OGC:CRS84", crs, NULL);
    PJ *east_first = proj_normalize_for_visualization(NULL, official);

    proj_destroy(official);
    require(east_first);
    return east_first;
}

static wr_point carried(PJ *projection, PJ_DIRECTION direction, wr_point p)
{
    PJ_COORD moved = proj_trans(projection, direction, proj_coord(p.x, p.y, 0, HUGE_VAL));

    return (wr_point){moved.xy.x, moved.xy.y};
}

TEST(a_projected_reef_lies_across_the_antimeridian)
{
    const wr_scenario *scenario =
        load_with(FAULT("projected-antimeridian/trip.geojson"),
                  "obstacle=" FAULT("projected-antimeridian/reef.geojson"), NULL);

    assert_near(shortest_route(scenario)->length_m, 222581, 2);
    assert_string_equal(notes_of(scenario), "");
}

TEST(a_long_projected_edge_is_straight_in_its_own_system)
{
    outcome o = wayrank("routes", FAULT("projected-long-edge/trip.geojson"), "--layer",
                        "obstacle=" FAULT("projected-long-edge/zone.geojson"));

    assert_contains(o.err, "the stop lies inside obstacle \"zone\"");
    assert_contains(o.err, " 200.");
}

/* The shortest way touches some run of the polygon's corners, which lie at every tenth degree from
 * 5 E. The tangents from 80 N meet it 56.5 degrees from each end. */
TEST(a_route_goes_round_polar_ice)
{
    PJ *projection = projection_to("EPSG:3413");
    double latitude = carried(projection, PJ_INV, (wr_point){600000, 0}).y;
    wr_point way[] = {{0, 80},         {55, latitude},  {65, latitude},
                      {75, latitude},  {85, latitude},  {95, latitude},
                      {105, latitude}, {115, latitude}, {170, 80}};
    const wr_scenario *scenario = load_with(FAULT("polar-polygon/trip.geojson"),
                                            "obstacle=" FAULT("polar-polygon/ice.geojson"), NULL);

    double least = wr_frame_length(&globe, way, WR_COUNT(way));

    /* The planner gives a few metres for each waypoint that it saves. */
    assert_near(shortest_route(scenario)->length_m, least + 50, 50);
    assert_string_equal(notes_of(scenario), "");
    proj_destroy(projection);
}

TEST(the_other_cases_have_their_right_values)
{
    assert_near(arrival_in(FAULT("overlap-a-turn-apart/scenario.geojson")),
                exp(-1e-5 * geodesic((wr_point){0, 50}, (wr_point){0, 51})), 1e-5);
    assert_near(arrival_in(FAULT("wide-shape-radius/scenario.geojson")), exp(-1), 1e-4);
    assert_near(arrival_in(FAULT("dwell-at-first-pass/scenario.geojson")), 1, 1e-12);
}

/* A star with a hole, somewhere near `middle` in its own system. */
typedef struct star {
    wr_point rings[2][8];
    const char *text;
} star;

static star star_round(wr_point middle, double size)
{
    star s = {.text = ""};
    double phase = uniform(0, 7);

    for (int ring = 0; ring < 2; ring++) {
        for (int i = 0; i < 8; i++) {
            double angle = phase + 2 * M_PI * i / 7;
            double radius = size * uniform(0.5, 1) * (ring ? 0.3 : 1);
            wr_point *p = &s.rings[ring][i];

            *p = i < 7 ? wr_add(middle, wr_scale((wr_point){cos(angle), sin(angle)}, radius))
                       : s.rings[ring][0];
            s.text = text_of("%s%s[%.17g,%.17g]", s.text, i ? "," : ring ? "],[" : "", p->x, p->y);
        }
    }
    return s;
}

/* How far inside it a point is, in its own units; negative outside. */
static double depth_in(const star *s, wr_point p)
{
    bool inside = false;
    double nearest = INFINITY;

    for (int i = 0; i < 14; i++) {
        wr_point a = s->rings[i / 7][i % 7];
        wr_point b = s->rings[i / 7][i % 7 + 1];

        inside ^= (a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) * (b.x - a.x) / (b.y - a.y);
        nearest = wr_min(nearest, wr_distance_to_segment(p, a, b));
    }
    return inside ? nearest : -nearest;
}

static const char *star_feature(const star *s, const char *crs, const char *properties)
{
    return text_of("{'type':'Feature','crs':'%s','properties':{%s},'geometry':{'type':'Polygon',"
                   "'coordinates':[[%s]]}},",
                   crs, properties, s->text);
}

static void try_a_star(const char *crs, PJ *projection, wr_point place, double size)
{
    wr_point middle = wr_add(carried(projection, PJ_FWD, place),
                             (wr_point){size * uniform(-0.5, 0.5), size * uniform(-0.5, 0.5)});
    star s = star_round(middle, size);
    double angle = uniform(0, 7);
    wr_point out = wr_scale((wr_point){cos(angle), sin(angle)}, 1.1 * size);
    wr_point from = carried(projection, PJ_INV, wr_add(middle, out));
    wr_point to =
        carried(projection, PJ_INV,
                wr_add(middle, wr_subtract(wr_scale(wr_left_of(out), uniform(0, 0.5)), out)));
    double step = geodesic(from, to) / STEPS;
    double inside = 0;

    for (int i = 0; i < STEPS; i++) {
        wr_point p = wr_frame_between(&globe, from, to, (i + 0.5) / STEPS);

        inside += step * (depth_in(&s, carried(projection, PJ_FWD, p)) > 0);
    }
    assert_near(metres_exposed(from, to, star_feature(&s, crs, RISK)), inside, 3 * step);

    const wr_route *route = shortest_route(
        scenario_of(text_of("%s%s", trip(from, to), star_feature(&s, crs, "'role':'obstacle'"))));
    double deepest = -INFINITY;
    for (size_t i = 1; i < route->waypoint_count; i++) {
        for (int j = 0; j <= 100; j++) {
            wr_point p =
                wr_frame_between(&globe, route->waypoints[i - 1], route->waypoints[i], j / 100.0);

            deepest = wr_max(deepest, depth_in(&s, carried(projection, PJ_FWD, p)));
        }
    }
    assert_near(deepest, -2e-5 * size, 2e-5 * size + 0.03 + 3e-7 * size);
}

TEST(projected_polygons_keep_their_ground)
{
    static const struct {
        const char *crs;
        wr_point place;
        double size;
    } systems[] = {
        {"EPSG:3413", {0, 90}, 1500e3},
        {"EPSG:3031", {0, -90}, 1500e3},
        {"EPSG:3995", {180, 75}, 500e3},
        {"EPSG:32660", {180, 55}, 200e3},
        {"EPSG:3832", {180, -10}, 2000e3},
        {"EPSG:6931", {0, 90}, 2000e3},
        {"+proj=tmerc +lon_0=180 +axis=wnu +datum=WGS84", {180, 90}, 300e3},
    };

    seed_random(31);
    for (size_t i = 0; i < WR_COUNT(systems); i++) {
        PJ *projection = projection_to(systems[i].crs);

        for (int j = 0; j < (getenv("MANY") ? 40 : 3); j++) {
            try_a_star(systems[i].crs, projection, systems[i].place,
                       systems[i].size * pow(10, -(j % 3)));
        }
        proj_destroy(projection);
    }
}

#define POLAR(properties, rings)                                                                   \
    "{'type':'Feature','crs':'EPSG:3995','properties':{" properties "},'geometry':{'type':"        \
    "'Polygon','coordinates':" rings "}},"

/* In this system x runs toward 90 E, and y toward 180. */
TEST(a_pole_may_lie_on_an_edge_or_a_corner)
{
    static const char *const halves[] = {POLAR(RISK, RECTANGLE(0, -9e5, 9e5, 9e5)),
                                         POLAR(RISK, RECTANGLE(0, 0, 9e5, 9e5))};

    for (size_t i = 0; i < WR_COUNT(halves); i++) {
        wr_point from = {135, 86};

        assert_near(metres_exposed(from, (wr_point){-45, 86}, halves[i]),
                    geodesic(from, (wr_point){0, 90}), 1);
    }
}

TEST(a_polar_area_has_no_wall_along_its_cut)
{
    const char *area = POLAR("'role':'area'", RECTANGLE(-9e5, -8e5, 7e5, 9e5));

    for (int longitude = -180; longitude < 180; longitude += 60) {
        assert_false(is_blocked((wr_point){longitude, 84}, (wr_point){longitude + 100, 85}, area));
    }
    assert_false(is_blocked((wr_point){179.9, 84}, (wr_point){-179.9, 84}, area));
    assert_false(is_blocked((wr_point){180, 84}, (wr_point){0, 84}, area));
}

TEST(the_seam_has_no_crack)
{
    static const char *const cuts[][2] = {{"180", "-180"},
                                          {"179.9999", "-179.9999"},
                                          {"179.999", "-180"},
                                          {"180.00000000000006", "-179.99999999999994"}};
    wr_point from = {180, 49};
    wr_point to = {-180, 53};
    double across = geodesic((wr_point){0, 50}, (wr_point){0, 52});

    for (size_t i = 0; i < WR_COUNT(cuts); i++) {
        const char *west = text_of("[[[179,50],[%s,50],[%s,50.7],[%s,52],[179,52],[179,50]]]",
                                   cuts[i][0], cuts[i][0], cuts[i][0]);
        const char *east =
            text_of("[[[-179,50],[-179,52],[%s,52],[%s,50],[-179,50]]]", cuts[i][1], cuts[i][1]);
        const char *walls = text_of(BLOCK("west", "%s") BLOCK("east", "%s"), west, east);
        const char *one = text_of(FEATURE(RISK, "MultiPolygon", "[%s,%s]"), west, east);
        const char *areas =
            text_of(SHAPE("'role':'area'", "%s") SHAPE("'role':'area'", "%s"), west, east);

        assert_true(is_blocked(from, to, walls));
        assert_true(shortest_route(scenario_of(text_of("%s%s", trip(from, to), walls)))->length_m >
                    geodesic(from, to) + 30e3);
        assert_false(is_blocked((wr_point){179.5, 51}, (wr_point){-179.5, 51}, areas));
        assert_near(metres_exposed(from, to, one), across, 2);

        /* A boundary is part of both of its hazards. */
        assert_near(
            metres_exposed(from, to, text_of(SHAPE(RISK, "%s") SHAPE(RISK, "%s"), west, east)),
            1.5 * across, 0.5 * across + 4);
    }
}

TEST(hazards_may_go_right_round_the_world)
{
    static const char *const bands[] = {
        SHAPE(RISK, RECTANGLE(-180, 50, 180, 52)),
        SHAPE(RISK, RECTANGLE(0, 50, 360, 52)),
        SHAPE(RISK,
              "[[[-190,50],[-10,50],[100,50],[190,50],[190,52],[100,52],[-10,52],[-190,52]]]"),
        SHAPE(RISK, "[[[-180,50],[180,50],[180,50.3],[180,52],[-180,52],[-180,50]]]"),
    };
    double across = geodesic((wr_point){0, 50}, (wr_point){0, 52});

    for (size_t i = 0; i < WR_COUNT(bands); i++) {
        for (int longitude = -180; longitude <= 180; longitude += 90) {
            assert_near(
                metres_exposed((wr_point){longitude, 49}, (wr_point){longitude, 53}, bands[i]),
                across, 50);
        }
    }
}

TEST(hazards_may_cover_most_of_the_world)
{
    static const char *const hazards[] = {
        SHAPE(RISK, RECTANGLE(-180, -90, 180, 90)),
        SHAPE(RISK, RECTANGLE(-180, -20, 180, 20)),
        SHAPE(RISK, RECTANGLE(-180, -20, 180, 90)),
        SHAPE(RISK, "[[[-170,-80],[0,-80],[170,-80],[170,80],[0,80],[-170,80]]]"),
        "{'type':'Feature','crs':'EPSG:3857','properties':{" RISK "},'geometry':{'type':'Polygon',"
        "'coordinates':" RECTANGLE(-20037508.34, -2e7, 20037508.34, 2e7) "}},",
        "{'type':'Feature','crs':'+proj=aeqd +lon_0=40 +datum=WGS84','properties':{" RISK "},"
        "'geometry':{'type':'Polygon','coordinates':" RECTANGLE(-13e6, -13e6, 13e6, 13e6) "}},",
    };

    for (size_t i = 0; i < WR_COUNT(hazards); i++) {
        for (int longitude = -60; longitude <= 120; longitude += 60) {
            wr_point from = {longitude, -5};
            wr_point to = {longitude + 3, 5};

            assert_near(metres_exposed(from, to, hazards[i]), geodesic(from, to), 1);
        }
    }
}

/* The hazard's other point sets how far from its middle the route is. */
TEST(a_radius_is_true_far_from_a_shapes_middle)
{
    seed_random(32);
    for (int i = 0; i < 30; i++) {
        wr_point centre = {uniform(-180, 180), uniform(-85, 85)};
        double radius = 3e6 * pow(10, -uniform(0, 2));
        double angles[] = {uniform(0, 7), uniform(0, 7)};
        wr_point other =
            wr_frame_move(&globe, centre,
                          wr_scale((wr_point){cos(angles[0]), sin(angles[0])}, uniform(9e6, 19e6)));
        wr_point from = wr_frame_move(
            &globe, centre, wr_scale((wr_point){cos(angles[1]), sin(angles[1])}, 1.5 * radius));
        const char *hazard =
            text_of(FEATURE(RISK ",'radius':%.17g", "MultiPoint", "[[%.17g,%.17g],[%.17g,%.17g]]"),
                    radius, centre.x, centre.y, other.x, other.y);

        /* The frame is that of a sphere. */
        assert_near(metres_exposed(from, centre, hazard), radius, 0.004 * radius);
    }
}

static const char *warnings_for_layer(const char *role, const char *features)
{
    const char *scenario =
        write_scratch("trip.geojson", collection(trip((wr_point){-99, 35}, (wr_point){-98.9, 35})));
    const char *layer = write_scratch("layer.geojson", collection(features));

    return warnings_of(load_with(scenario, text_of("%s=%s", role, layer), NULL));
}

#define SPOT(crs, at)                                                                              \
    "{'type':'Feature','crs':'" crs "','properties':{'radius':5},'geometry':{'type':'Point',"      \
    "'coordinates':" at "}},"

TEST(doubtful_coordinate_systems_are_warnings)
{
    assert_contains(warnings_of(load_with(FAULT("crs-ballpark/bare.geojson"), NULL, NULL)),
                    "ballpark");
    assert_string_equal(warnings_of(load_with(FAULT("crs-ballpark/epsg.geojson"), NULL, NULL)), "");
    assert_string_equal(warnings_for_layer("obstacle", SPOT("EPSG:26914", "[505000,3873100]")), "");
    assert_string_equal(
        warnings_for_layer("obstacle", SPOT("+proj=utm +zone=14 +ellps=GRS80", "[505000,3873100]")),
        "");
    assert_contains(warnings_for_layer("obstacle", SPOT("EPSG:32614", "[3873100,505000]")),
                    "outside the area of use");

    /* NAD27, on a machine with its grid or without. */
    assert_int_equal(strstr(warnings_for_layer("obstacle", SPOT("EPSG:26714", "[505000,3872900]")),
                            "projsync --file us_noaa_") != NULL,
                     proj_grid_info("us_noaa_conus.tif").filename[0] == '\0');
}

#define SQUARE RECTANGLE(-98.96, 35.01, -98.94, 35.02)
#define FLAT "[[[-98.95,34.9],[-98.95,35],[-98.95,35.005],[-98.95,34.9]]]"
#define WITH_SQUARE(properties, point)                                                             \
    "{'type':'Feature','properties':{" properties "},'geometry':{'type':'GeometryCollection',"     \
    "'geometries':[{'type':'Polygon','coordinates':" SQUARE                                        \
    "},{'type':'Point','coordinates':" point "}]}},"

TEST(what_is_left_out_is_a_warning)
{
    static const char *const cases[][3] = {
        {"obstacle", FEATURE("", "Point", "[-98.95,35]"), "--set obstacle.radius="},
        {"obstacle", SHAPE("", FLAT), "encloses no ground"},
        {"obstacle", FEATURE("", "MultiPolygon", "[" SQUARE "," FLAT "]"), "1 of its polygons"},
        {"obstacle", WITH_SQUARE("", "[-98.95,35]"), "some of its parts"},
        {"hazard", WITH_SQUARE("'rate':1", "[-98.95,35]"), "--set hazard.radius="},
        {"obstacle", "{'type':'Feature','properties':{},'geometry':null},", "no geometry"},
        {"area", FEATURE("", "LineString", "[[-99,35],[-98,35]]"), "made of lines"},
        {"track", FEATURE("", "LineString", "[[-99,35],[-98,35]]"), "--layer hazard="},
        {"stop", FEATURE("", "MultiPoint", "[[-99,35],[-98,35]]"), "-explodecollections"},
        {"obstacle", SHAPE("", RECTANGLE(179.5, 1, -179.5, 2)), "the long way round"},
        {"obstacle", SHAPE("", "[[[-180,80],[-60,81],[60,82],[180,80]]]"), "to hold a pole"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        assert_contains(warnings_for_layer(cases[i][0], cases[i][1]), cases[i][2]);
    }
    assert_string_equal(warnings_for_layer("obstacle", WITH_SQUARE("", "[-98.95,35.015]")), "");
    assert_true(is_blocked((wr_point){-99, 35}, (wr_point){-98.9, 35},
                           SHAPE("'role':'obstacle','radius':5", FLAT)));
}

TEST(an_edge_that_winds_round_the_world_is_refused)
{
    assert_contains(
        failure_of(START("'speed':9", "[8.5,47.3]") GOAL(
                       "[8.6,47.3]") "{'type':'Feature','crs':'EPSG:32632','properties':{'role':'"
                                     "obstacle'},'geometry':{'type':'Polygon','coordinates':[[["
                                     "462500,5238800],[462600,1e9],[462500,5238900]]]}},",
                   WR_BAD_INPUT),
        "round the world again");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_projected_reef_lies_across_the_antimeridian),
        cmocka_unit_test(a_long_projected_edge_is_straight_in_its_own_system),
        cmocka_unit_test(a_route_goes_round_polar_ice),
        cmocka_unit_test(the_other_cases_have_their_right_values),
        cmocka_unit_test(projected_polygons_keep_their_ground),
        cmocka_unit_test(a_pole_may_lie_on_an_edge_or_a_corner),
        cmocka_unit_test(a_polar_area_has_no_wall_along_its_cut),
        cmocka_unit_test(the_seam_has_no_crack),
        cmocka_unit_test(hazards_may_go_right_round_the_world),
        cmocka_unit_test(hazards_may_cover_most_of_the_world),
        cmocka_unit_test(a_radius_is_true_far_from_a_shapes_middle),
        cmocka_unit_test(doubtful_coordinate_systems_are_warnings),
        cmocka_unit_test(what_is_left_out_is_a_warning),
        cmocka_unit_test(an_edge_that_winds_round_the_world_is_refused),
    };

    wr_frame_init(&globe, true);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
