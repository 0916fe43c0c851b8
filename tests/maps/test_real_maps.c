#include "maps/geometry/geos.h"
#include "maps/scenario/scenario.h"
#include "tests/support.h"

static const wr_scenario *with_layer(const char *features, const char *role, const char *file,
                                     const char *setting)
{
    return load_with(write_scratch("trip.geojson", collection(features)),
                     text_of("%s=%s", role, data_path(file)), setting);
}

TEST(all_of_the_published_maze_lengths_agree)
{
    const wr_scenario *scenario = with_layer(
        START("'frame':'plane','speed':1", "[0,0]") GOAL("[1,1]"), "area", "maze.geojson", NULL);
    char *cursor = strchr(read_whole(data_path("maze-queries.csv")), '\n');
    wr_map *map = NULL;
    wr_navigator *navigator = NULL;

    require(cursor && wr_map_create(scenario, 0, &map, NULL) == WR_OK &&
            wr_navigator_create(map, &navigator, NULL) == WR_OK);
    for (int row = 0; row < 400; row++) {
        double v[5];
        const wr_path *path = NULL;

        for (int i = 0; i < 5; i++) {
            v[i] = strtod(cursor + 1, &cursor);
        }
        require(wr_shortest_path(navigator, (wr_point){v[0], v[1]}, (wr_point){v[2], v[3]}, &path,
                                 NULL) == WR_OK);
        assert_near(path->length_m, v[4], 0.005);
    }
    wr_navigator_free(navigator);
    wr_map_free(map);
}

TEST(a_ship_rounds_iberia_by_gibraltar_and_stays_at_sea)
{
    const wr_scenario *scenario = with_layer(START("'speed':8", "[-3,44.5]") GOAL("[3,41]"),
                                             "obstacle", "land.geojson", NULL);
    const wr_route *route = shortest_route(scenario);
    double southmost = 90;

    for (size_t i = 1; i < route->waypoint_count; i++) {
        southmost = fmin(southmost, route->waypoints[i].y);
        for (int j = 1; j < 20; j++) {
            wr_point p = wr_frame_between(&scenario->frame, route->waypoints[i - 1],
                                          route->waypoints[i], j / 20.0);

            for (size_t f = 2; f < scenario->feature_count; f++) {
                const wr_feature *land = &scenario->features[f];

                assert_false(wr_boxes_meet(land->box, (wr_box){p, p}) &&
                             wr_shape_encloses(&land->shape, p));
            }
        }
    }
    assert_near(southmost, 36, 0.05); /* Tarifa */
}

/* Whatever the file's own rings enclose by the even-odd rule must be closed to a route. */
TEST(invalid_fire_perimeters_block_their_whole_area)
{
    const wr_scenario *scenario =
        with_layer(START("'speed':8", "[-118.8,34.0]") GOAL("[-117.9,34.3]"), "obstacle",
                   "fires.geojson", NULL);
    const json_t *features =
        json_object_get(parsed(read_whole(data_path("fires.geojson"))), "features");
    wr_map *map = NULL;
    wr_navigator *navigator = NULL;

    require(wr_map_create(scenario, 60e3, &map, NULL) == WR_OK &&
            wr_navigator_create(map, &navigator, NULL) == WR_OK);
    seed_random(17);
    for (size_t fire = 1; fire <= 2; fire++) {
        const json_t *rings = json_object_get(
            json_object_get(json_array_get(features, fire), "geometry"), "coordinates");
        wr_shape raw = {keep(calloc(json_array_size(rings), sizeof(wr_part)), free),
                        json_array_size(rings)};
        int inside = 0;

        for (size_t i = 0; i < raw.count; i++) {
            const json_t *ring = json_array_get(rings, i);

            raw.parts[i] = (wr_part){WR_PART_SHELL,
                                     keep(calloc(json_array_size(ring), sizeof(wr_point)), free),
                                     json_array_size(ring)};
            for (size_t j = 0; j < raw.parts[i].count; j++) {
                require(json_unpack(json_array_get(ring, j), "[FF]", &raw.parts[i].points[j].x,
                                    &raw.parts[i].points[j].y) == 0);
            }
        }

        wr_box box = wr_shape_box(&raw);
        for (int i = 0; i < 1000; i++) {
            wr_point p = {uniform(box.low.x, box.high.x), uniform(box.low.y, box.high.y)};
            const wr_path *path = NULL;

            inside += wr_shape_encloses(&raw, p);
            assert_int_equal(wr_shortest_path(navigator, p, p, &path, NULL),
                             wr_shape_encloses(&raw, p) ? WR_NO_ROUTE : WR_OK);
        }
        assert_true(inside > 200);
    }
    wr_navigator_free(navigator);
    wr_map_free(map);
}

/* The forecast has the storm at 72.6 W, 33.1 N after 48 hours. */
TEST(a_forecast_becomes_a_track)
{
    const wr_scenario *scenario = with_layer(START("'speed':8", "[-79,26]") GOAL("[-69,40]"),
                                             "track", "sandy.geojson", "track.radius=100 km");
    const wr_feature *storm = &scenario->features[2];
    const wr_distribution *times = &storm->values[WR_HAZARD_TIMES].amount;

    assert_int_equal(scenario->feature_count, 3);
    assert_int_equal(times->parameter_count, 8);
    assert_near(times->parameters[4], 48 * 3600, 0);
    assert_true(wr_same_point(storm->shape.parts[0].points[4], (wr_point){-72.6, 33.1}));
}

TEST(public_route_files_come_in_as_drawn_routes)
{
    const wr_scenario *walk = with_layer(START("'speed':1", "[13.726695478,45.2787641494]")
                                             GOAL("[13.7266552448,45.2787783011]"),
                                         "route", "route.gpx", NULL);
    const char *survey =
        START("'speed':5", "[8.5456075,47.3977507]") GOAL("[8.54560824,47.39827842]");
    const wr_scenario *one_way = with_layer(survey, "route", "sample.plan", NULL);
    const wr_scenario *round_trip = with_layer(survey, "route", "sample.plan", "start.return=true");

    assert_int_equal(walk->routes[0].itinerary.count, 55);
    assert_int_equal(one_way->routes[0].itinerary.count, 4);
    assert_true(
        wr_same_point(one_way->routes[0].itinerary.places[1], (wr_point){8.5466122, 47.39777106}));
    assert_int_equal(round_trip->routes[0].itinerary.count, 5);
}

/* gdallocationinfo reads the same cells by its own transformation. */
TEST(a_projected_raster_lies_where_gdal_says)
{
    const wr_scenario *scenario = with_layer(START("'speed':8", "[10.4,46.6]") GOAL("[11,46.7]"),
                                             "hazard", "vinschgau.tif", "hazard.rate=1e-7");

    seed_random(18);
    for (int i = 0; i < 12; i++) {
        wr_point p = {uniform(10.5, 10.9), uniform(46.55, 46.75)};
        outcome cell = EXECUTE("gdallocationinfo", "-valonly", "-wgs84", data_path("vinschgau.tif"),
                               text_of("%.12f", p.x), text_of("%.12f", p.y));

        assert_near(wr_raster_value(scenario->hazards[0].feature->raster, &scenario->frame, 0, p),
                    strtod(cell.out, NULL), 0.01);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_of_the_published_maze_lengths_agree),
        cmocka_unit_test(a_ship_rounds_iberia_by_gibraltar_and_stays_at_sea),
        cmocka_unit_test(invalid_fire_perimeters_block_their_whole_area),
        cmocka_unit_test(a_forecast_becomes_a_track),
        cmocka_unit_test(public_route_files_come_in_as_drawn_routes),
        cmocka_unit_test(a_projected_raster_lies_where_gdal_says),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
