/* The verdict claims no more than is known, and a warning reaches every reader. */
#include "tests/support.h"

#include <unistd.h>

#define TRIP START("'speed':20", "[8.5,47.3]") GOAL("[8.6,47.3]")
#define LINE ROUTE("line", "[[8.5,47.3],[8.6,47.3]]")
#define STORM(properties) DISC("'name':'storm','radius':'900 m'," properties, "[8.55,47.3]")
#define IDLE DISC("'name':'idle','radius':'900 m'", "[8.52,47.3]")

static const char *file_of(const char *features)
{
    return write_scratch("trip.geojson", collection(features));
}

TEST(a_warning_is_in_the_first_sentence_and_in_every_file)
{
    static const char *const extensions[] = {"txt", "json", "html", "svg", "geojson",
                                             "csv", "kml",  "gpx",  "plan"};
    const char *trip = file_of(TRIP IDLE);

    assert_contains(wayrank("plan", trip).out, "Take \"shortest\", subject to the warning");
    for (size_t i = 0; i < WR_COUNT(extensions); i++) {
        const char *path = scratch_path(text_of("out.%s", extensions[i]));

        assert_int_equal(wayrank("plan", trip, "--output", path).status, 0);
        assert_contains(read_whole(path), "has no effect");
    }
    assert_null(strstr(wayrank("plan", file_of(TRIP)).out, "arning"));
}

TEST(a_strict_run_of_any_command_fails_and_writes_nothing)
{
    static const char *const commands[] = {"plan",    "simulate", "routes",
                                           "explain", "execute",  "compare"};
    const char *trip = file_of(TRIP LINE IDLE);
    const char *path = scratch_path("strict.json");

    for (size_t i = 0; i < WR_COUNT(commands); i++) {
        outcome run = wayrank(commands[i], trip, "--strict", "--output", path);

        assert_int_equal(run.status, 2);
        assert_contains(run.err, "has no effect");
        assert_string_equal(run.out, "");
        assert_int_not_equal(access(path, F_OK), 0);
    }
    assert_int_equal(wayrank("check", trip, "--strict").status, 2);
    assert_int_equal(wayrank("check", trip).status, 0);
    assert_int_equal(wayrank("plan", file_of(TRIP), "--strict").status, 0);
}

TEST(a_likely_loss_is_not_recommended)
{
    const char *out = wayrank("plan", file_of(TRIP LINE STORM("'rate':0.1")), "--drawn-only").out;

    assert_null(strstr(out, "Take"));
    assert_contains(out, "No good route was found");
    assert_contains(out, "leaving out --drawn-only");
}

TEST(a_search_that_was_cut_short_does_not_call_its_route_the_only_one)
{
    const char *out = wayrank("plan", file_of(TRIP STORM("'rate':1e-3")), "--work", "0+100").out;

    assert_null(strstr(out, "only feasible"));
    assert_contains(out, "ran out before a second route was found");
}

TEST(an_option_for_another_problem_is_an_error)
{
    const char *trip = file_of(TRIP LINE);

    assert_int_equal(wayrank("compare", "--table", EXAMPLE("waits.csv")).status, 2);
    assert_int_equal(wayrank("compare", trip, "--noise", "normal").status, 2);
    assert_int_equal(wayrank("plan", trip, "--minimize").status, 2);
    assert_int_equal(wayrank("select", "--table", EXAMPLE("waits.csv"), "--set", "a.b=1").status,
                     2);
}

/* It goes north at 10 m/s, and is 1 km short of the route after 100 s. */
#define APPROACHING(properties)                                                                    \
    PLANE_TRIP DIRECT FEATURE("'role':'hazard','name':'gale','rate':0.01,'radius':300,"            \
                              "'times':'0, 100 s'" properties,                                     \
                              "LineString", "[[5000,-2000],[5000,-1000]]")

TEST(a_track_that_ends_while_it_could_still_matter_is_a_warning)
{
    const char *warning = wr_result_warning(simulate(scenario_of(APPROACHING("")), 8), 0);

    require(warning);
    assert_contains(warning, "after its track's last time");
    assert_null(wr_result_warning(simulate(scenario_of(APPROACHING(",'until':100")), 8), 0));
}

TEST(a_route_that_had_no_trials_is_not_recommended)
{
    const char *out =
        wayrank("plan", file_of(TRIP STORM("'rate':0.1,'exists':0.99,'position_sd':99")), "--work",
                "0")
            .out;

    assert_null(strstr(out, "Take"));
    assert_contains(out, "its risk is unknown");
}

TEST(a_list_of_routes_tells_of_one_that_cannot_arrive)
{
    assert_contains(wayrank("routes", file_of(TRIP), "--set", "start.endurance=1min").out,
                    "cannot arrive");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_warning_is_in_the_first_sentence_and_in_every_file),
        cmocka_unit_test(a_strict_run_of_any_command_fails_and_writes_nothing),
        cmocka_unit_test(a_likely_loss_is_not_recommended),
        cmocka_unit_test(a_search_that_was_cut_short_does_not_call_its_route_the_only_one),
        cmocka_unit_test(an_option_for_another_problem_is_an_error),
        cmocka_unit_test(a_track_that_ends_while_it_could_still_matter_is_a_warning),
        cmocka_unit_test(a_route_that_had_no_trials_is_not_recommended),
        cmocka_unit_test(a_list_of_routes_tells_of_one_that_cannot_arrive),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
