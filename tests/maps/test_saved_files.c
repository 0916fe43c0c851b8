/* Files as people save them give the clean file's result, or a message that names the cause. */
#include "maps/scenario/scenario.h"
#include "tests/support.h"

#define VOYAGE SOURCE_FOLDER "/tests/fuzz/seeds/scenario/voyage.geojson"
#define HAZARD_WITH(properties) PLANE_TRIP DISC("'name':'a','rate':1," properties, "[5000,0]")
#define GLOBE_TRIP START("'speed':9", "[8.5,47.3]") GOAL("[8.52,47.31]")
#define FIRE FEATURE("'role':'fire','spread':0.1", "Point", "[8.51,47.305]")

static const char *answer_for(const char *path)
{
    wr_plan_options options = wr_default_plan_options();

    options.work = "20000+1000";
    options.threads = 1;

    const wr_scenario *scenario = load_with(path, NULL, NULL);
    return text_of("%s\n%s", scenario->start_feature->name,
                   formatted(run(scenario, &options), "geojson"));
}

static const char *replaced(const char *text, const char *old, const char *new)
{
    wr_text result = {0};
    const char *at = strstr(text, old);

    require(at);
    for (; at; at = strstr(text, old)) {
        wr_text_append(&result, "%.*s%s", (int)(at - text), text, new);
        text = at + strlen(old);
    }
    wr_text_append(&result, "%s", text);
    return keep(result.items, free);
}

TEST(encodings_and_line_endings_do_not_matter)
{
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    const char *clean = answer_for(VOYAGE);
    const char *text = replaced(read_whole(VOYAGE), "\n", "\r\n");

    assert_contains(clean, "Z\u00fcrich");
    for (size_t i = 0; i < WR_COUNT(encodings); i++) {
        assert_string_equal(answer_for(write_encoded("encoded.geojson", text, encodings[i])),
                            clean);
        assert_string_equal(
            answer_for(write_encoded("encoded.geojson", text_of("\ufeff%s", text), encodings[i])),
            clean);
    }

    const char *legacy = write_encoded("encoded.geojson", text, "WINDOWS-1252");
    assert_string_equal(answer_for(legacy), clean);
    assert_contains(notes_of(load_with(legacy, NULL, NULL)), "read as Windows-1252");
    assert_string_equal(
        answer_for(write_scratch("marked.geojson", text_of("\ufeff%s\x1a", read_whole(legacy)))),
        clean);
}

TEST(a_stray_byte_does_not_spoil_the_rest_of_a_file)
{
    const wr_scenario *mixed =
        scenario_of(PLANE_TRIP DISC("'name':'Z\u00fcrich \u00e9 \xe9'", "[0,0]"));

    /* The last two bytes are by chance a character of UTF-8. */
    const wr_scenario *legacy = scenario_of(PLANE_TRIP DISC("'name':'\x84\x46u\xdf\x93'", "[0,0]"));

    assert_string_equal(mixed->features[2].name, "Z\u00fcrich \u00e9 \u00e9");
    assert_contains(notes_of(mixed), "read as Windows-1252");
    assert_string_equal(legacy->features[2].name, "\u201eFu\u00df\u201c");
    assert_contains(failure_of(PLANE_TRIP DISC("'name':'\x95\x5c'", "[0,0]"), WR_BAD_INPUT),
                    "not UTF-8");
}

TEST(other_ways_of_writing_the_same_do_not_matter)
{
    static const char *const changes[][2] = {
        {"\"features\"", "\"Features\""},
        {"\"geometry\"", "\"GEOMETRY \""},
        {"\"properties\"", "\" Properties\""},
        {"\"coordinates\"", "\"Coordinates\""},
        {"\"type\"", "\"TYPE\""},
        {"\"LineString\"", "\" linestring \""},
        {"\"role\": \"hazard\"", "\"\u00a0ROLE\": \"Hazard\u202f\""},
        {"\"position_sd\": 50", "\"position_sd\": \" 50,0 \""},
        {"\"0.5/h\"", "\"0,5 / h\""},
        {"\"uniform(0,1; 0,4) km\"", "\"Uniform (0,1, 0,4) KM\""},
        {"\"uniform(0,1; 0,4) km\"", "\"uniform(100, 400)\""},
        {"[12, 15.5]", "[\"12\", \"15,5\"]"},
        {"[12, 15.5]", "\"12; 15,5\""},
        {"[12, 15.5]", "\"(2:12,15.5)\""},
        {"[12, 15.5]", "\"[ 12, 15.5 ]\""},
        {"\"clearance\": 10", "\"clearance\": \"(1:10)\""},
        {"\"role\"",
         "\"until\": null, \"exists\": \"NULL\", \"growth\": \"<Null>\", \"from\": \"\", "
         "\"fid\": 3, \"is_a\": [], \"role\""},
        {"47.3]", "47.3, 408.5]"},
        {"47.31]", "\"47,31\", null]"},
        {"\"Point\", \"coordinates\": [8.53, 47.31]",
         "\"MultiPoint\", \"coordinates\": [[8.53, 47.31]]"},
        {"\"Point\", \"coordinates\": [8.53, 47.31]",
         "\"GeometryCollection\", \"geometries\": [{\"type\": \"Point\", \"coordinates\": [8.53, "
         "47.31]}, "
         "{\"type\": \"LineString\", \"coordinates\": [[0, 0], [1, 1]]}]"},
        {"\"LineString\", \"coordinates\": [[8.5, 47.3], [8.51, 47.31], [8.517, 47.318], [8.53, "
         "47.31]]",
         "\"MultiLineString\", \"coordinates\": [[[8.5, 47.3], [8.51, 47.31]], "
         "[[8.51, 47.31], [8.517, 47.318], [8.53, 47.31]]]"},
        {"\"LineString\", \"coordinates\": [[8.5, 47.3], [8.51, 47.31], [8.517, 47.318], [8.53, "
         "47.31]]",
         "\"MultiLineString\", \"coordinates\": [[[8.51, 47.31], [8.517, 47.318]], "
         "[[8.5, 47.3], [8.51, 47.31]], [[8.53, 47.31], [8.517, 47.318]]]"},
        {"[8.515, 47.315], [8.515, 47.305]]", "[8.515, 47.315]]"},
        {"[8.52, 47.305], [8.52, 47.315], [8.515, 47.315]",
         "[8.515, 47.315], [8.52, 47.315], [8.52, 47.305]"},
    };
    const char *clean = answer_for(VOYAGE);
    const char *padded = replaced(read_whole(VOYAGE), "\",", text_of("%254s\",", ""));

    assert_string_equal(answer_for(write_scratch("padded.geojson", padded)), clean);
    for (size_t i = 0; i < WR_COUNT(changes); i++) {
        const char *text = replaced(read_whole(VOYAGE), changes[i][0], changes[i][1]);

        assert_string_equal(answer_for(write_scratch("changed.geojson", text)), clean);
    }
}

TEST(a_comma_that_can_only_be_decimal_is_read_so)
{
    static const struct {
        const char *text;
        double least;
        double most;
    } cases[] = {
        {"1,5 km", 1500, 1500},
        {"0,125", 0.125, 0.125},
        {"1250,125", 1250.125, 1250.125},
        {"1,250e3", 1250, 1250},
        {"\u22122,25", -2.25, -2.25},
        {"uniform(1,5)", 1, 5},
        {"uniform(1,5, 2,5)", 1.5, 2.5},
        {"uniform(1,5 km, 2 km)", 1500, 2000},
        {"triangular(1,5, 8)", 1, 8},
        {"choice(1,5; 2,5; 4)", 1.5, 4},
        {"choice(1,2,5)", 1, 5},
        {"choice(1.5,2, 7)", 1.5, 7},
        {"uniform(\u22121,\u00a02)", -1, 2},
    };
    wr_arena arena = {0};

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        wr_distribution d;
        wr_error error;

        require(wr_parse_distribution(cases[i].text, WR_LENGTH, true, &arena, &d, &error));
        assert_near(d.least, cases[i].least, 0);
        assert_near(d.most, cases[i].most, 0);
    }
    wr_arena_free(&arena);
}

TEST(what_could_be_read_two_ways_says_so)
{
    static const char *const cases[][2] = {
        {"'radius':'1,500 km'", "decimals or thousands"},
        {"'radius':'1.500,5'", "decimals or thousands"},
        {"'radius':'1,500.5'", "decimals or thousands"},
        {"'radius':'1 500'", "digits are grouped"},
        {"'radius':'choice(1,5, 2,5)'", "part two numbers or mark decimals"},
        {"'radius':'uniform(1,5,2,5)'", "with semicolons"},
        {"'radius':'uniform(1,500; 2,500)'", "decimals or thousands"},
        {"'times':'(30:0,1,2,...)'", "cut it short"},
        {"'radius':1,5", "needs a decimal point"},
        {"'radius':NaN", "must be finite"},
        {"'radius':-Infinity", "must be finite"},
        {"'radius':1e999", "overflow"},
        {"'radius':'NaN'", "expected a length"},
        {"'radius':5,", "remove the comma"},
        {"/* wide */'radius':5", "no comments"},
        {"\u201cradius\u201d:5", "straight double quotation marks"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        assert_contains(failure_of(text_of(HAZARD_WITH("%s"), cases[i][0]), WR_BAD_INPUT),
                        cases[i][1]);
    }
    assert_contains(failure_of(PLANE_TRIP FEATURE("'role':'stop'", "MultiPoint", "[[1,1],[2,2]]"),
                               WR_BAD_INPUT),
                    "it has several points");
    assert_contains(notes_of(scenario_of(START("'speeds':'12,5 kt'", "[0,0]") GOAL("[1,1]"))),
                    "is read as two values");
    assert_contains(notes_of(scenario_of(START("'speed':5", "[8,5,47,3]") GOAL("[8,6]"))),
                    "if its commas are decimal marks");
}

TEST(a_route_in_parts_with_a_gap_or_a_fork_is_refused)
{
    static const char *const lines[] = {
        "[[[0,0],[5000,0]],[[5300,0],[10000,0]]]",
        "[[[0,0],[5000,0]],[[5000,0],[5000,900]],[[5000,0],[10000,0]]]",
        "[[[0,0],[5000,0]],[[0,0],[10000,0]],[[5000,0],[10000,0]]]",
    };

    for (size_t i = 0; i < WR_COUNT(lines); i++) {
        const char *features =
            text_of(PLANE_TRIP FEATURE("'role':'route'", "MultiLineString", "%s"), lines[i]);

        assert_contains(failure_of(features, WR_BAD_INPUT), "do not join end to end");
    }
}

TEST(a_file_of_another_kind_is_named_as_that)
{
    static const char *const cases[][2] = {
        {"SQLite format 3", "GeoPackage"},   {"PK\3\4", "zip archive"},
        {"\x1f\x8b\x08", "gunzip"},          {"\x1e{}", "sequence"},
        {"{}\n{}", "one FeatureCollection"}, {"<kml/>", "XML"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        wr_scenario *scenario = NULL;
        wr_error error;

        assert_int_equal(
            wr_scenario_parse("a", cases[i][0], strlen(cases[i][0]), NULL, &scenario, &error),
            WR_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

/* As GDAL 3.6 writes a column that held 1500 and then "1.5 km". */
TEST(a_unit_that_ogr2ogr_dropped_gets_a_note)
{
    const char *text = collection(PLANE_TRIP DISC("'rate':1,'radius':'1500'", "[0,0]")
                                      DISC("'name':'b','rate':1,'radius':1.5", "[0,0]"));
    const char *path = write_scratch("cut.geojson", text_of("{\"name\":\"cut\",%s", text + 1));

    assert_contains(notes_of(load_with(path, NULL, NULL)),
                    "\"b\" (feature 4): radius is the bare number 1.5, and may have lost its unit");
}

static const wr_scenario *with_layer(const char *role, const char *name, const char *text)
{
    char *quoted = (char *)text_of("%s", text);

    for (char *quote = strchr(quoted, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return load_with(write_scratch("trip.geojson", collection(GLOBE_TRIP FIRE)),
                     text_of("%s=%s", role, write_scratch(name, quoted)), NULL);
}

TEST(a_layer_that_breaks_the_standard_is_read_with_a_note)
{
#define SPOT "'type':'Point','coordinates':[8,47]"
    static const char *const cases[][2] = {
        {"{'type':'point','coordinates':[8,47]}", "other letter case"},
        {"{'features':[{" SPOT "}]}", "missing or unknown \"type\""},
        {"{'type':'Feature','geometry':{" SPOT "}}", "missing \"properties\""},
        {"{'type':'Feature','id':[],'properties':{},'geometry':{" SPOT "}}", "\"id\""},
        {"{" SPOT ",'bbox':[1,2,3]}", "\"bbox\""},
        {"{" SPOT ",'features':[],'geometry':null}", "another type of object"},
        {"{'type':'GeometryCollection','geometries':[{" SPOT "}]}", "read as its parts"},
        {"{'type':'Point','coordinates':['8',47]}", "written as text"},
        {"{'type':'Point','coordinates':[8,47,'high']}", "third coordinate"},
        {"{'type':'Polygon','coordinates':[[[8,47],[9,47],[9,48],[8,47,5]]]}", "another height"},
        {"{'type':'Polygon','coordinates':[[[8,47],[9,48],[9,47],[8,47]]]}", "right-hand rule"},
        {"{'type':'LineString','coordinates':[[8,47],[-150,-107]]}", "moved to the pole"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        const wr_scenario *scenario = with_layer("barrier", "flawed.geojson", cases[i][0]);

        assert_int_equal(scenario->feature_count, 4);
        assert_true(
            wr_same_point(scenario->features[3].shape.parts[0].points[0], (wr_point){8, 47}));
        assert_contains(notes_of(scenario), cases[i][1]);
    }
    assert_string_equal(
        notes_of(with_layer("barrier", "sound.geojson", "{" SPOT ",'bbox':[8,47,8,47]}")), "");
}

TEST(a_mission_may_have_its_numbers_as_text)
{
    const wr_scenario *scenario =
        with_layer("route", "typed.plan",
                   "{'FileType':'Plan','Mission':{'plannedHomePosition':['47.3','8.5',0],'Items':["
                   "{'command':'16','params':[0,0,0,null,'47,3055','8.505',50]},"
                   "{'Command':21,'params':[0,0,0,null,47.31,8.52,0]}]}}");

    assert_int_equal(scenario->routes[0].itinerary.count, 3);
    assert_true(wr_same_point(scenario->routes[0].itinerary.places[1], (wr_point){8.505, 47.3055}));
}

TEST(a_short_pause_in_a_recorded_route_is_crossed_straight)
{
    const wr_scenario *scenario = scenario_of(PLANE_TRIP FEATURE(
        "'role':'route'", "MultiLineString", "[[[0,0],[4000,3000]],[[4000,2900],[10000,0]]]"));

    assert_near(wr_result_route(simulate(scenario, 2), 0)->length_m, 5100 + hypot(6000, 2900),
                1e-6);
    assert_contains(notes_of(scenario), "crossed straight");
}

/* The route crosses the spike, and is within its radius for 200 m or 10 s. */
TEST(a_spike_of_a_polygon_keeps_its_radius)
{
    const wr_scenario *scenario = scenario_of(PLANE_TRIP DIRECT FEATURE(
        "'role':'hazard','radius':100,'rate':0.01", "Polygon",
        "[[[4000,900],[5000,900],[5000,-900],[5000,900],[6000,900],[5000,2000],[4000,900]]]"));

    assert_near(wr_result_route(simulate(scenario, 2), 0)->arrival, exp(-0.1), 1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(encodings_and_line_endings_do_not_matter),
        cmocka_unit_test(a_stray_byte_does_not_spoil_the_rest_of_a_file),
        cmocka_unit_test(other_ways_of_writing_the_same_do_not_matter),
        cmocka_unit_test(a_comma_that_can_only_be_decimal_is_read_so),
        cmocka_unit_test(what_could_be_read_two_ways_says_so),
        cmocka_unit_test(a_route_in_parts_with_a_gap_or_a_fork_is_refused),
        cmocka_unit_test(a_file_of_another_kind_is_named_as_that),
        cmocka_unit_test(a_unit_that_ogr2ogr_dropped_gets_a_note),
        cmocka_unit_test(a_layer_that_breaks_the_standard_is_read_with_a_note),
        cmocka_unit_test(a_mission_may_have_its_numbers_as_text),
        cmocka_unit_test(a_short_pause_in_a_recorded_route_is_crossed_straight),
        cmocka_unit_test(a_spike_of_a_polygon_keeps_its_radius),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
