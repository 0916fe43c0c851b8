#include "maps/scenario/scenario.h"
#include "tests/support.h"

#define HAZARD_WITH(properties) PLANE_TRIP DISC("'name':'a'," properties, "[5000,0]")

static double first_hazard(const wr_scenario *scenario, size_t property)
{
    return wr_hazard_value(&scenario->hazards[0], property)->typical;
}

TEST(defaults_follow_the_format)
{
    const wr_scenario *scenario =
        scenario_of(START("'frame':'plane','speed':'36 km/h','endurance':null,'clearance':''",
                          "[0,0]") GOAL("[3000,4000]"));

    assert_near(scenario->vehicle.speed, 10, 1e-12);
    assert_near(scenario->vehicle.reward, 100, 0);
    assert_near(scenario->vehicle.loss_cost, 100, 0);
    assert_near(scenario->vehicle.time_cost, 10.0 / 500, 1e-15);
    assert_true(isinf(scenario->vehicle.endurance));
    assert_string_equal(notes_of(scenario), "");
}

TEST(a_unit_scales_every_parameter_but_sigma)
{
    const wr_scenario *scenario =
        scenario_of(HAZARD_WITH("'radius':'lognormal(2, 0.5) km','rate':'uniform(1/h, "
                                "1/min)','speed':'normal(36, 18) km/h'"));
    const wr_value *values = scenario->hazards[0].feature->values;

    assert_near(values[WR_HAZARD_RADIUS].amount.parameters[0], 2000, 0);
    assert_near(values[WR_HAZARD_RADIUS].amount.parameters[1], 0.5, 0);
    assert_near(values[WR_HAZARD_RATE].amount.parameters[0], 1.0 / 3600, 1e-18);
    assert_near(values[WR_HAZARD_RATE].amount.parameters[1], 1.0 / 60, 1e-18);
    assert_near(values[WR_HAZARD_SPEED].amount.parameters[1], 5, 1e-12);
}

TEST(bad_values_name_the_file_the_feature_and_the_cause)
{
    static const char *const cases[][2] = {
        {"'radius':'12 kg'", "the unit \"kg\""},
        {"'radius':-5", "cannot be negative"},
        {"'radius':'uniform(9, 3)'", "low <= high"},
        {"'radius':'uniform(1, 2 km)'", "one unit after the bracket"},
        {"'radius':'gamma(1, 2)'", "unknown distribution"},
        {"'radius':'normal(1, 2'", "closing bracket"},
        {"'radius':'choice()'", "expected choice"},
        {"'radius':'lognormal(5, 50)'", "too large"},
        {"'radius':[1,2]", "not a list"},
        {"'radius':'choice(1,000, 2,500)'", "group digits"},
        {"'radius':9,'Radius':5", "given twice"},
        {"'exists':1.5", "between 0 and 1"},
        {"'exists':'uniform(0, 1)'", "not a distribution"},
        {"'position_error':1,'position_sd':1", "not both"},
        {"'cued_by':'eye'", "no agent or type is named \"eye\""},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        const char *message = failure_of(text_of(HAZARD_WITH("%s"), cases[i][0]), WR_BAD_INPUT);

        assert_contains(message, "test.geojson: hazard \"a\" (feature 3)");
        assert_contains(message, cases[i][1]);
    }
}

TEST(bad_scenarios_say_what_is_wrong)
{
    static const char *const cases[][2] = {
        {GOAL("[0,0]"), "no start"},
        {PLANE_TRIP GOAL("[1,1]"), "has one goal"},
        {START("'name':'s'", "[0,0]") GOAL("[1,1]"), "speed is required"},
        {START("'speed':0", "[0,0]") GOAL("[1,1]"), "above zero"},
        {START("'speed':1,'frame':'flat'", "[0,0]") GOAL("[1,1]"), "must be \"plane\""},
        {START("'speed':1", "[500000,5500000]") GOAL("[1,1]"), "If these are metres"},
        {START("'speed':1", "[34.1,-118.5]") GOAL("[1,1]"), "swapped"},
        {START("'speed':1", "[0,0]") GOAL("[120,0]"), "the limit is 10000 km"},
        {PLANE_TRIP FEATURE("'role':'hazzard'", "Point", "[0,0]"), "did you mean \"hazard\""},
        {PLANE_TRIP FEATURE("'role':'obstacle'", "Point", "[9,9]"), "with a radius"},
        {PLANE_TRIP FEATURE("'role':'area'", "Polygon", "[[0,0],[1,1],[1,0]]"), "[x, y]"},
        {PLANE_TRIP FEATURE("'role':'area'", "Polygon", "[[[0,0],[1,1],[2,2]]]"), "no ground"},
        {PLANE_TRIP FEATURE("'role':'area'", "Circle", "[0,0]"), "not a GeoJSON geometry"},
        {PLANE_TRIP ROUTE("r", "[[0,0],[5000,0]]"), "ends 5000 m from the goal"},
        {PLANE_TRIP "{'type':,", "not valid JSON at line 1"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        const char *message = failure_of(cases[i][0], WR_BAD_INPUT);

        assert_contains(message, "test.geojson");
        assert_contains(message, cases[i][1]);
    }
}

TEST(likely_mistakes_get_a_note_and_other_properties_none)
{
    const char *notes = notes_of(scenario_of(HAZARD_WITH("'raduis':5,'rate':1")
                                                 FEATURE("'name':'stray'", "Point", "[0,0]")));

    assert_contains(notes, "\"raduis\" is ignored; did you mean \"radius\"?");
    assert_contains(notes, "has no effect");
    assert_contains(notes, "\"stray\" (feature 4): ignored, as it has no role");
    assert_string_equal(
        notes_of(scenario_of(HAZARD_WITH("'radius':5,'rate':1,'date':'x','fid':3,'fill':'#fff'"))),
        "");
}

TEST(case_spaces_and_heights_do_not_matter)
{
    const wr_scenario *scenario = scenario_of(
        PLANE_TRIP FEATURE("' Role':'HAZARD ','Radius ':'7','RATE':1", "Point", "[1,2,300]"));

    assert_near(first_hazard(scenario, WR_HAZARD_RADIUS), 7, 0);
    assert_near(scenario->hazards[0].stages[0].origin.y, 2, 0);
}

TEST(hand_drawn_routes_are_turned_round_and_joined_to_the_ends)
{
    const wr_scenario *scenario = scenario_of(PLANE_TRIP ROUTE(
        "r", "[[9990,20],[7000,900],[3000,800],[15,0]]") ROUTE("r", "[[0,0],[10000,0]]"));
    const wr_point *places = scenario->routes[0].itinerary.places;

    assert_true(wr_same_point(places[0], (wr_point){0, 0}));
    assert_true(wr_same_point(places[1], (wr_point){3000, 800}));
    assert_true(wr_same_point(places[3], (wr_point){10000, 0}));
    assert_string_equal(scenario->routes[1].name, "r (2)");
    assert_contains(notes_of(scenario), "reversed");
}

TEST(settings_reach_features_by_name_or_role)
{
    const char *path = write_scratch(
        "set.geojson",
        collection(PLANE_TRIP DISC("'name':'v1.2=new','radius':1,'rate':1,'until':9", "[0,0]")));
    const char *wrong[] = {"nobody.rate=1", "hazard.raet=1", "hazard.rate", "start.speed=fast"};
    const char *causes[] = {"no feature", "did you mean \"rate\"", "NAME.PROPERTY=VALUE",
                            "from --set"};

    assert_near(load_with(path, NULL, "start.speed=18 kt")->vehicle.speed, 9.26, 1e-12);
    assert_near(first_hazard(load_with(path, NULL, "v1.2=new.radius=1.5 km"), WR_HAZARD_RADIUS),
                1500, 0);
    assert_true(isinf(first_hazard(load_with(path, NULL, "hazard.until="), WR_HAZARD_UNTIL)));

    for (size_t i = 0; i < WR_COUNT(wrong); i++) {
        wr_load_options options = wr_default_load_options();
        wr_scenario *scenario = NULL;
        wr_error error;

        options.settings = &wrong[i];
        options.setting_count = 1;
        assert_int_equal(wr_scenario_load(path, &options, &scenario, &error), WR_BAD_INPUT);
        assert_contains(error.message, causes[i]);
    }
}

TEST(a_layer_gives_its_role_and_skips_what_the_role_cannot_use)
{
    const char *path = write_scratch("trip.geojson", collection(PLANE_TRIP));
    const char *layer =
        text_of("obstacle=%s",
                write_scratch("town.geojson",
                              collection(FEATURE("'role':'park'", "Polygon", RECTANGLE(1, 1, 2, 2))
                                             FEATURE("", "Point", "[5,5]"))));
    const wr_scenario *scenario = load_with(path, layer, NULL);

    assert_int_equal(scenario->feature_count, 3);
    assert_string_equal(scenario->features[2].name, "town #1");
    assert_contains(notes_of(scenario), "town.geojson: obstacle (feature 2): ignored");
    assert_int_equal(load_with(path, layer, "obstacle.radius=3")->feature_count, 4);
}

TEST(a_layer_in_degrees_on_a_plane_gets_a_note)
{
    const char *layer = write_scratch(
        "degrees.geojson", collection(FEATURE("", "Polygon", RECTANGLE(14.4, 50.1, 14.5, 50.2))));

    assert_contains(notes_of(load_with(write_scratch("trip.geojson", collection(PLANE_TRIP)),
                                       text_of("obstacle=%s", layer), NULL)),
                    "look like longitude and latitude");
}

/* In UTM an easting of 500 km is the zone's central meridian, and a northing of 0 the equator. */
TEST(a_named_system_is_brought_to_longitude_and_latitude)
{
    char *text = (char *)collection(START("'speed':5", "[500000,0]") GOAL("[500000,99960]"));
    const char *path =
        write_scratch("utm.geojson", text_of("{\"crs\":{\"type\":\"name\",\"properties\":{\"name\":"
                                             "\"urn:ogc:def:crs:EPSG::32633\"}},%s",
                                             text + 1));
    const wr_scenario *scenario = load_with(path, NULL, NULL);

    assert_near(scenario->stations[0].place.x, 15, 1e-9);
    assert_near(scenario->stations[0].place.y, 0, 1e-9);
    assert_near(shortest_route(scenario)->length_m, 99960 / 0.9996, 0.001);
}

TEST(repair_keeps_what_the_even_odd_rule_encloses)
{
    static const struct {
        const char *rings;
        double area;
    } cases[] = {
        {"[[[0,0],[2,2],[2,0],[0,2],[0,0]]]", 2}, /* a bow tie */
        {"[[[0,0],[1,0],[1,1],[0,1],[0,0]],[[5,5],[8,5],[8,8],[5,8],[5,5]]]", 10},
        {"[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[2,1],[6,1],[6,2],[2,2],[2,1]]]", 16},
        {"[[[0,0],[9,0],[9,9],[0,9],[0,0]],[[1,1],[4,1],[4,4],[1,4],[1,1]],"
         "[[3,3],[6,3],[6,6],[3,6],[3,3]]]",
         65},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        const wr_scenario *scenario =
            scenario_of(text_of(PLANE_TRIP BLOCK("b", "%s"), cases[i].rings));
        const wr_shape *shape = &scenario->features[2].shape;
        double area = 0;

        for (size_t j = 0; j < shape->count; j++) {
            area += fabs(wr_ring_area(&shape->parts[j])) *
                    (shape->parts[j].kind == WR_PART_HOLE ? -1 : 1);
        }
        assert_near(area, cases[i].area, 1e-12);
        assert_contains(notes_of(scenario), "repaired");
    }
}

TEST(a_huge_heading_is_refused_and_not_wound_back)
{
    assert_contains(
        failure_of(PLANE_TRIP DISC("'radius':5,'rate':1,'heading':'choice(5, 4e18)'", "[5,0]"),
                   WR_BAD_INPUT),
        "too large");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_follow_the_format),
        cmocka_unit_test(a_unit_scales_every_parameter_but_sigma),
        cmocka_unit_test(bad_values_name_the_file_the_feature_and_the_cause),
        cmocka_unit_test(bad_scenarios_say_what_is_wrong),
        cmocka_unit_test(likely_mistakes_get_a_note_and_other_properties_none),
        cmocka_unit_test(case_spaces_and_heights_do_not_matter),
        cmocka_unit_test(hand_drawn_routes_are_turned_round_and_joined_to_the_ends),
        cmocka_unit_test(settings_reach_features_by_name_or_role),
        cmocka_unit_test(a_layer_gives_its_role_and_skips_what_the_role_cannot_use),
        cmocka_unit_test(a_layer_in_degrees_on_a_plane_gets_a_note),
        cmocka_unit_test(a_named_system_is_brought_to_longitude_and_latitude),
        cmocka_unit_test(repair_keeps_what_the_even_odd_rule_encloses),
        cmocka_unit_test(a_huge_heading_is_refused_and_not_wound_back),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
