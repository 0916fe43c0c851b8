/* Files in and out, checked by other people's readers and writers. */
#include "maps/geometry/point.h"
#include "tests/support.h"

#define AWKWARD "=<b>&\\\"\\u00e9\\u0001"
#define ENDS                                                                                       \
    START("'speed':10,'altitude':35", "[15.00,50.00]")                                             \
    FEATURE("'role':'stop','name':'mill','dwell':30", "Point", "[15.03,50.02]")                    \
    GOAL("[15.05,50.00]")
#define LINE "[[15.00,50.00],[15.01,50.015],[15.03,50.02],[15.05,50.00]]"

static const wr_result *planned(void)
{
    wr_plan_options options = wr_default_plan_options();

    options.drawn_only = true;
    return run(scenario_of(ENDS ROUTE(AWKWARD, LINE)), &options);
}

static const char *saved(const wr_result *result, const char *name)
{
    require(wr_result_save(result, scratch_path(name), NULL) == WR_OK);
    return scratch_path(name);
}

static const wr_scenario *with_layer(const char *features, const char *role, const char *path)
{
    return load_with(write_scratch("trip.geojson", collection(features)),
                     text_of("%s=%s", role, path), NULL);
}

TEST(ogrinfo_reads_every_map_format)
{
    static const char *const names[] = {"out.geojson", "out.gpx", "out.kml", "out.csv"};

    for (size_t i = 0; i < WR_COUNT(names); i++) {
        outcome read = EXECUTE("ogrinfo", "-ro", "-al", saved(planned(), names[i]));

        assert_int_equal(read.status, 0);
        assert_string_equal(read.err, "");
        assert_contains(read.out, "=<b>&\"\u00e9");
        assert_contains(read.out, "LINESTRING (15 50,");
        assert_contains(read.out, "15.03 50.02,");
    }
    assert_contains(formatted(planned(), "csv"), "\r\n\"'=<b>&\"\"");
}

TEST(gpsbabel_reads_the_gpx_route_with_its_stops)
{
    outcome read = EXECUTE("gpsbabel", "-r", "-i", "gpx", "-f", saved(planned(), "out.gpx"), "-o",
                           "unicsv", "-F", "-");

    assert_int_equal(read.status, 0);
    assert_contains(read.out, "50.020000,15.030000,\"mill\"");
}

TEST(the_plane_opens_in_metres_and_is_refused_where_degrees_are_needed)
{
    const wr_result *result = list_routes(scenario_of(PLANE_TRIP));
    wr_error error;

    assert_contains(EXECUTE("ogrinfo", "-ro", "-al", saved(result, "plane.geojson")).out,
                    "LENGTHUNIT[\"metre\"");
    assert_int_equal(wr_result_save(result, scratch_path("plane.gpx"), &error), WR_BAD_INPUT);
    assert_contains(error.message, "on a plane");
}

/* The keys are those that QGroundControl's "Plan File Format" requires. */
TEST(a_mission_takes_off_holds_at_the_stop_and_lands)
{
    static const int commands[] = {22, 178, 16, 16, 16, 21};
    json_t *items = NULL;
    const char *type = NULL;
    double home[3];
    double unused = 0;

    require(json_unpack(parsed(formatted(planned(), "plan")),
                        "{s:s, s:F, s:s, s:{s:F, s:[], s:[]}, s:{s:F, s:[]}, s:{s:F, s:F, s:F, "
                        "s:F, s:F, s:F, s:[FFF!], s:o}}",
                        "groundStation", &type, "version", &unused, "fileType", &type, "geoFence",
                        "version", &unused, "circles", "polygons", "rallyPoints", "version",
                        &unused, "points", "mission", "version", &unused, "firmwareType", &unused,
                        "globalPlanAltitudeMode", &unused, "vehicleType", &unused, "cruiseSpeed",
                        &unused, "hoverSpeed", &unused, "plannedHomePosition", &home[0], &home[1],
                        &home[2], "items", &items) == 0);
    assert_string_equal(type, "Plan");
    assert_near(home[0], 50, 0);
    assert_int_equal(json_array_size(items), WR_COUNT(commands));

    for (size_t i = 0; i < WR_COUNT(commands); i++) {
        assert_int_equal(json_integer_value(json_object_get(json_array_get(items, i), "command")),
                         commands[i]);
        assert_int_equal(json_integer_value(json_object_get(json_array_get(items, i), "doJumpId")),
                         i + 1);
    }
    assert_true(json_equal(json_object_get(json_array_get(items, 3), "params"),
                           parsed("[30,0,0,null,50.02,15.03,35]")));
}

TEST(what_is_written_comes_back_as_the_same_route)
{
    static const char *const names[] = {"back.geojson", "back.gpx", "back.kml", "back.plan"};
    const wr_result *result = planned();

    for (size_t i = 0; i < WR_COUNT(names); i++) {
        const wr_scenario *again = with_layer(ENDS, "route", saved(result, names[i]));

        assert_string_equal(notes_of(again), "");
        assert_near(wr_result_route(simulate(again, 8), 0)->duration_s,
                    wr_result_route(result, 0)->duration_s, 1e-4);
    }
}

TEST(every_layer_format_gives_the_same_scores)
{
    static const char *const forms[][3] = {
        {"h.gpkg", "GPKG", "EPSG:4326"},          {"utm.gpkg", "GPKG", "EPSG:32633"},
        {"h.shp", "ESRI Shapefile", "EPSG:4326"}, {"h.kml", "LIBKML", "EPSG:4326"},
        {"h.kmz", "LIBKML", "EPSG:4326"},         {"laea.shp", "ESRI Shapefile", "EPSG:3035"},
        {"web.geojson", "GeoJSON", "EPSG:3857"},
    };
    const char *source = write_scratch(
        "source.geojson",
        collection(FEATURE(
            "'name':'f\\u00f6hn','rate':0.001,'radius':'uniform(0, 0.3) km','position_error':250",
            "Polygon", RECTANGLE(15.012, 50.012, 15.02, 50.03))));
    double expected =
        wr_result_route(simulate(with_layer(ENDS ROUTE("r", LINE), "hazard", source), 500), 0)
            ->mean;

    assert_true(expected < 80);
    for (size_t i = 0; i < WR_COUNT(forms); i++) {
        const char *path = scratch_path(forms[i][0]);

        require(EXECUTE("ogr2ogr", "-f", forms[i][1], "-t_srs", forms[i][2], path, source).status ==
                0);
        assert_near(
            wr_result_route(simulate(with_layer(ENDS ROUTE("r", LINE), "hazard", path), 500), 0)
                ->mean,
            expected, 1e-3);
    }
}

TEST(only_local_files_of_the_listed_formats_are_opened)
{
    const char *trip = write_scratch("trip.geojson", collection(ENDS));
    const char *pointer =
        text_of("<OGRVRTDataSource><OGRVRTLayer name=\"trip\"><SrcDataSource>%s</SrcDataSource>"
                "</OGRVRTLayer></OGRVRTDataSource>",
                trip);
    const char *cases[][2] = {
        {"/vsimem/a.kml", "no such local file"},
        {write_scratch("pointer.gpkg", pointer), "cannot be read as"},
        {write_scratch("broken.gpx", "<gpx><rte><rtept lat="), "broken.gpx"},
        {write_scratch("empty.plan", "{}"), "no mission"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        outcome refused =
            EXECUTE(WAYRANK_COMMAND, "check", trip, text_of("--layer=route=%s", cases[i][0]));

        assert_int_equal(refused.status, 2);
        assert_contains(refused.err, cases[i][1]);
    }
}

TEST(a_plain_run_never_loads_gdal)
{
    const char *trip = write_scratch("trip.geojson", collection(ENDS));
    outcome traced = EXECUTE("env", "LD_DEBUG=files", WAYRANK_COMMAND, "plan", trip, "--output",
                             scratch_path("plain.gpx"));

    assert_contains(traced.err, "libgeos");
    assert_null(strstr(traced.err, "libgdal"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ogrinfo_reads_every_map_format),
        cmocka_unit_test(gpsbabel_reads_the_gpx_route_with_its_stops),
        cmocka_unit_test(the_plane_opens_in_metres_and_is_refused_where_degrees_are_needed),
        cmocka_unit_test(a_mission_takes_off_holds_at_the_stop_and_lands),
        cmocka_unit_test(what_is_written_comes_back_as_the_same_route),
        cmocka_unit_test(every_layer_format_gives_the_same_scores),
        cmocka_unit_test(only_local_files_of_the_listed_formats_are_opened),
        cmocka_unit_test(a_plain_run_never_loads_gdal),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
