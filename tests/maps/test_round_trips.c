/* A file means the same after ogr2ogr or an editor has saved it again. */
#include "maps/scenario/scenario.h"
#include "tests/support.h"

#define SEED(name) SOURCE_FOLDER "/tests/fuzz/seeds/scenario/" name

static const char *answer_for(const char *path)
{
    wr_plan_options options = wr_default_plan_options();

    options.work = "20000+1000";
    options.threads = 1;
    return repeatable_part(run(load_with(path, NULL, NULL), &options));
}

TEST(lists_and_features_without_geometry_survive)
{
    const char *package = scratch_path("agents.gpkg");
    const char *back = scratch_path("agents.geojson");
    const char *clean = answer_for(SEED("agents.geojson"));

    require(EXECUTE("ogr2ogr", package, SEED("agents.geojson"), "-nlt", "PROMOTE_TO_MULTI", "-dim",
                    "XYZ")
                .status == 0);
    require(EXECUTE("ogr2ogr", back, package).status == 0);
    assert_string_equal(answer_for(package), clean);
    assert_string_equal(answer_for(back), clean);
}

/* In QGIS, a wind or a rule belongs in a table of its own. */
TEST(a_table_of_roles_with_no_geometry_is_read)
{
    const char *package = scratch_path("voyage.gpkg");

    require(
        EXECUTE("ogr2ogr", package, SEED("voyage.geojson"), "-where", "role <> 'wind'").status ==
        0);
    require(EXECUTE("ogr2ogr", "-update", package, SEED("voyage.geojson"), "-where",
                    "role = 'wind'", "-nln", "winds", "-nlt", "NONE")
                .status == 0);
    assert_string_equal(answer_for(package), answer_for(SEED("voyage.geojson")));
}

TEST(kml_and_gpx_are_read_in_the_encoding_that_they_have)
{
    static const char *const files[][2] = {
        {"way.kml",
         "<kml xmlns='http://www.opengis.net/kml/2.2'><Document><Placemark><name>%s</name>"
         "<LineString><coordinates>8.5,47.3 8.52,47.31</coordinates></LineString>"
         "</Placemark></Document></kml>"},
        {"way.gpx", "<gpx version='1.1' creator='test'><rte><name>%s</name><rtept lat='47.3' "
                    "lon='8.5'/><rtept lat='47.31' lon='8.52'/></rte></gpx>"},
    };
    static const struct {
        const char *declared;
        const char *actual;
        const char *name;
    } cases[] = {
        {"UTF-16", "UTF-16", "Z\u00fcrich"},
        {"UTF-8", "UTF-16BE", "Z\u00fcrich"},
        {"UTF-8", "WINDOWS-1252", "Z\u00fcrich"},
        {"ISO-8859-1", "UTF-8", "Z\u00fcrich"},
        {"windows-1251", "WINDOWS-1251", "\u041a\u0438\u0457\u0432"},
        {"GBK", "GBK", "\u5317\u4eac"},
    };
    const char *trip = write_scratch(
        "trip.geojson", collection(START("'speed':9", "[8.5,47.3]") GOAL("[8.52,47.31]")));

    for (size_t i = 0; i < WR_COUNT(cases) * WR_COUNT(files); i++) {
        const char *const *file = files[i % WR_COUNT(files)];
        size_t at = i / WR_COUNT(files);
        const char *text = text_of("\r\n<?xml version='1.0' encoding='%s'?>\r\n%s",
                                   cases[at].declared, text_of(file[1], cases[at].name));
        const char *layer = text_of("route=%s", write_encoded(file[0], text, cases[at].actual));

        assert_string_equal(load_with(trip, layer, NULL)->features[2].name, cases[at].name);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lists_and_features_without_geometry_survive),
        cmocka_unit_test(a_table_of_roles_with_no_geometry_is_read),
        cmocka_unit_test(kml_and_gpx_are_read_in_the_encoding_that_they_have),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
