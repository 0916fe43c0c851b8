/* Terrain, on grids that are made here. */
#include "maps/scenario/scenario.h"
#include "tests/sim/agents/stories.h"

#define FLIER(properties) START("'frame':'plane','speed':20," properties, "[0,0]") GOAL("[10000,0]")

typedef double landscape(double x, double y);

/* 110 by 61 cells of 100 m, with their centres on round numbers from (-500, -3000). */
static const char *terrain_of(landscape *height)
{
    const char *path = scratch_path("ground.tif");
    wr_text text = {0};

    wr_text_append(&text, "ncols 110\nnrows 61\nxllcorner -550\nyllcorner -3050\ncellsize 100\n");
    for (int row = 0; row < 61; row++) {
        for (int column = 0; column < 110; column++) {
            wr_text_append(&text, "%.1f ", height(100 * column - 500, 3000 - 100 * row));
        }
    }
    require(
        EXECUTE("gdal_translate", "-q", write_scratch("ground.asc", keep(text.items, free)), path)
            .status == 0);
    return text_of("terrain=%s", path);
}

static const wr_scenario *over(landscape *height, const char *features)
{
    return load_with(write_scratch("trip.geojson", collection(features)), terrain_of(height), NULL);
}

/* 300 m high, along y = 1000 and west of x = 5000. */
static double ridge(double x, double y)
{
    return y == 1000 && x <= 5000 ? 300 : 0;
}

static double mesa(double x, double y)
{
    return 100 + (x >= 4000 && x <= 6000 && fabs(y) <= 1000 ? 400 : 0);
}

static double rough(double x, double y)
{
    return 300 * sin(x / 900) * cos(y / 700) + uniform(0, 60);
}

/* How far the ray clears the ground, wherever it crosses a row or a column of centres. */
static double clearance(const wr_terrain *terrain, wr_eye a, wr_eye b)
{
    double least = INFINITY;

    for (int line = 0; line < 110 + 61; line++) {
        double share = line < 110 ? (line + 0.5 - a.cell.x) / (b.cell.x - a.cell.x)
                                  : (line - 109.5 - a.cell.y) / (b.cell.y - a.cell.y);

        if (share >= 0 && share <= 1) {
            least = fmin(least, a.height + share * (b.height - a.height) -
                                    wr_ground_at(terrain, wr_between(a.cell, b.cell, share)));
        }
    }
    return least;
}

TEST(the_pyramid_agrees_with_a_walk_along_every_ray)
{
    seed_random(5);

    const wr_terrain *terrain = over(rough, FLIER("'altitude':900"))->terrain;
    int clear = 0;

    for (int i = 0; i < 20000; i++) {
        wr_eye eyes[2];

        for (int j = 0; j < 2; j++) {
            eyes[j].cell = (wr_point){uniform(0.5, 109.5), uniform(0.5, 60.5)};
            eyes[j].height = wr_ground_at(terrain, eyes[j].cell) + uniform(0, 400);
        }

        bool is_clear = clearance(terrain, eyes[0], eyes[1]) >= 0;
        assert_int_equal(wr_has_line_of_sight(terrain, eyes[0], eyes[1]), is_clear);
        clear += is_clear;
    }
    assert_in_range(clear, 4000, 16000);
}

#define EYE(properties) AGENT("sensor", "eye", "'radius':5200" properties, "[5000,2000]")
#define GUN AGENT("battery", "gun", "'fire_range':500,'cued_by':'eye'", "[1000,-2000]")

/* The ridge is half way, so a vehicle above 590 m clears it. Lower down it comes into view as it
 * passes the ridge's end, whose slope is one cell wide. */
TEST(a_ridge_hides_a_low_vehicle_and_not_a_high_one)
{
    static const char *const eyes[] = {EYE(""), EYE(",'position_error':0.01")};

    for (size_t i = 0; i < WR_COUNT(eyes); i++) {
        const char *high = text_of(FLIER("'altitude':595") DIRECT "%s" GUN, eyes[i]);
        const char *low = text_of(FLIER("'altitude':290") DIRECT "%s" GUN, eyes[i]);

        assert_near(time_of(trace_of(over(ridge, high), NULL, 0), "detects", "eye", 0), 10, 0.01);
        assert_near(time_of(trace_of(over(ridge, low), NULL, 0), "detects", "eye", 0), 255, 0.1);
    }
}

TEST(a_ridge_stops_radio_unless_there_is_a_relay_on_it_or_a_wire)
{
    const char *trip = FLIER("'altitude':900") DIRECT GUN;
    const json_t *cut = trace_of(over(ridge, text_of("%s" EYE(""), trip)), NULL, 0);

    assert_string_equal(string_at(line_of(cut, "misses", "gun", 0), "detail"),
                        "terrain is in the way");
    assert_non_null(
        line_of(trace_of(over(ridge, text_of("%s" EYE(",'wired':true"), trip)), NULL, 0), "wakes",
                "gun", 0));
    assert_non_null(line_of(
        trace_of(over(ridge,
                      text_of("%s" EYE("") AGENT("relay", "r", "'height':5", "[4000,1000]"), trip)),
                 NULL, 0),
        "wakes", "gun", 0));
}

TEST(ground_above_a_fixed_altitude_is_an_obstacle)
{
    double round = 2 * hypot(3950, 1050) + 2100;

    assert_near(shortest_route(over(mesa, FLIER("'altitude':450")))->length_m, round, 1e-6);
    assert_near(
        shortest_route(over(mesa, FLIER("'altitude':350,'altitude_above':'start'")))->length_m,
        round, 1e-6);
    assert_near(
        shortest_route(over(mesa, FLIER("'altitude':450,'altitude_above':'start'")))->length_m,
        10000, 0);
    assert_near(
        shortest_route(over(mesa, FLIER("'altitude':50,'altitude_above':'ground'")))->length_m,
        10000, 0);
    assert_string_equal(
        route_named(list_routes(over(mesa, FLIER("'altitude':450") DIRECT)), "direct")->blocked_by,
        "ground above 450 m");
}

TEST(an_altitude_below_the_ground_is_explained)
{
    outcome refused =
        wayrank("plan", write_scratch("low.geojson", collection(FLIER("'altitude':50"))), "--layer",
                terrain_of(mesa));

    assert_int_equal(refused.status, 2);
    assert_contains(refused.err, "the ground there is at 100 m");
}

TEST(the_search_goes_behind_the_ridge)
{
    const wr_result *result = run(
        over(ridge,
             START("'frame':'plane','speed':20,'altitude':30,'altitude_above':'ground'", "[0,1600]")
                 GOAL("[4000,1600]") AGENT("battery", "gun", "'fire_range':1900", "[2000,2000]")
                     FEATURE("'role':'area'", "Polygon", RECTANGLE(-400, 500, 4500, 2900))),
        NULL);

    assert_true(wr_result_summary(result)->best->arrival == 1);
}

/* A wall with a notch one cell wide, at x = 3000. */
static double notched(double x, double y)
{
    return y == 1000 && x != 3000 ? 300 : 0;
}

/* Half way, the ray is 15 m up, so it clears the notch within 5 m of its middle: a glimpse of 20 m,
 * where the rays are 50 m apart. Each range shifts those. */
TEST(a_glimpse_between_two_rays_is_found)
{
    for (int radius = 3000; radius < 3040; radius += 8) {
        const char *features =
            text_of(FLIER("'altitude':20,'altitude_above':'ground'")
                        DIRECT GUN AGENT("sensor", "eye", "'radius':%d", "[3000,2000]"),
                    radius);
        const json_t *story = trace_of(over(notched, features), NULL, 0);

        assert_near(time_of(story, "detects", "eye", 0), 149.5, 0.1);
        assert_near(time_of(story, "loses", "eye", 0), 150.5, 0.1);
    }
}

/* From a cell of 500 m to one of 100 m, the ground is down to 140 m only 90 m from the first's
 * centre. */
TEST(a_slope_that_reaches_beyond_its_cell_is_an_obstacle_too)
{
    const wr_scenario *scenario = over(
        mesa, FLIER("'altitude':140") ROUTE("close", "[[0,0],[3000,1080],[7000,1080],[10000,0]]")
                  ROUTE("clear", "[[0,0],[3000,1091],[7000,1091],[10000,0]]"));

    assert_non_null(route_named(list_routes(scenario), "close")->blocked_by);
    assert_null(route_named(list_routes(scenario), "clear")->blocked_by);
}

/* From heights of 10 m and 30 m the horizons add up to 33.3 km, with refraction. */
TEST(the_sea_beyond_the_raster_curves_too)
{
    const char *sea = scratch_path("sea.tif");

    require(
        EXECUTE("gdal_translate", "-q", "-a_srs", "EPSG:4326",
                write_scratch(
                    "sea.asc",
                    "ncols 2\nnrows 2\nxllcorner 0\nyllcorner -0.01\ncellsize 0.01\n0 0\n0 0\n"),
                sea)
            .status == 0);

    const char *trip = write_scratch(
        "trip.geojson",
        collection(START("'speed':100,'altitude':30", "[0,0]") GOAL("[1,0]") ROUTE(
            "r", "[[0,0],[1,0]]") AGENT("battery", "gun", "'fire_range':'200 km'", "[1,0]")));
    double horizons = sqrt(2 * 6371008.8 * 7 / 6) * (sqrt(10) + sqrt(30));

    assert_near(time_of(trace_of(load_with(trip, text_of("terrain=%s", sea), NULL), NULL, 0),
                        "detects", "gun", 0),
                (111319.49 - horizons) / 100, 3);
    assert_contains(wayrank("plan", trip, "--layer", text_of("terrain=%s", sea),
                            "--set=start.altitude=", "--output", scratch_path("m.plan"))
                        .err,
                    "give the start an altitude");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pyramid_agrees_with_a_walk_along_every_ray),
        cmocka_unit_test(a_ridge_hides_a_low_vehicle_and_not_a_high_one),
        cmocka_unit_test(a_ridge_stops_radio_unless_there_is_a_relay_on_it_or_a_wire),
        cmocka_unit_test(ground_above_a_fixed_altitude_is_an_obstacle),
        cmocka_unit_test(an_altitude_below_the_ground_is_explained),
        cmocka_unit_test(the_search_goes_behind_the_ridge),
        cmocka_unit_test(a_glimpse_between_two_rays_is_found),
        cmocka_unit_test(a_slope_that_reaches_beyond_its_cell_is_an_obstacle_too),
        cmocka_unit_test(the_sea_beyond_the_raster_curves_too),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
