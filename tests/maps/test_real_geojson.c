/* Two public collections of valid and invalid GeoJSON, as layers. */
#include "base/file.h"
#include "maps/scenario/scenario.h"
#include "tests/support.h"

#include <glob.h>

static const char trip[] = START("'speed':9", "[8.5,47.3]") GOAL("[8.52,47.31]")
    FEATURE("'role':'fire','spread':0.1", "Point", "[8.51,47.305]");

/* The error, or else the notes. */
static wr_status load_layer(const char *role, const char *path, const char **message)
{
    const char *layer = text_of("%s=%s", role, path);
    const char *text = collection(trip);
    wr_load_options options = wr_default_load_options();
    wr_scenario *scenario = NULL;
    wr_error error;

    options.layers = &layer;
    options.layer_count = 1;

    wr_status status = wr_scenario_parse("trip", text, strlen(text), &options, &scenario, &error);
    *message = status == WR_OK ? notes_of(scenario) : text_of("%s", error.message);
    wr_scenario_free(scenario);
    return status;
}

static glob_t files_in(const char *folder, const char *other)
{
    glob_t files;

    require(glob(data_path(text_of("geojson-tests/*/%s/*.geojson", folder)), 0, NULL, &files) == 0);
    require(glob(data_path(text_of("geojson-tests/*/%s/*.geojson", other)), GLOB_APPEND, NULL,
                 &files) == 0);
    return files;
}

TEST(every_valid_file_loads)
{
    static const char *const roles[] = {"obstacle", "area", "hazard", "barrier"};
    glob_t files = files_in("valid", "good");

    for (size_t i = 0; i < files.gl_pathc * WR_COUNT(roles); i++) {
        const char *message = NULL;

        if (load_layer(roles[i % WR_COUNT(roles)], files.gl_pathv[i / WR_COUNT(roles)], &message) !=
            WR_OK) {
            fail_at(__FILE__, __LINE__, "%s", message);
        }
    }
    globfree(&files);
}

/* A barrier takes any geometry and needs no property, so its notes are all about the file. */
TEST(every_invalid_file_gets_a_note_or_an_error)
{
    glob_t files = files_in("invalid_*", "bad");

    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *path = files.gl_pathv[i];
        const char *message = NULL;
        wr_status status = load_layer("barrier", path, &message);

        require(status == WR_OK || status == WR_BAD_INPUT);

        /* RFC 7946 only advises against many digits, and nearly every GIS writes them. */
        if (strstr(path, "excessive_precision")) {
            assert_string_equal(message, "");
        } else {
            assert_contains(message, wr_file_name(path));
        }
    }
    globfree(&files);
}

TEST(every_file_that_is_valid_but_awkward_loads)
{
    glob_t files = files_in("problematic_geometries", "problematic_structure");

    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *message = NULL;

        if (load_layer("obstacle", files.gl_pathv[i], &message) != WR_OK) {
            fail_at(__FILE__, __LINE__, "%s", message);
        }
    }
    globfree(&files);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_valid_file_loads),
        cmocka_unit_test(every_invalid_file_gets_a_note_or_an_error),
        cmocka_unit_test(every_file_that_is_valid_but_awkward_loads),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
