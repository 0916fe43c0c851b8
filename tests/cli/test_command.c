/* The command, run as a user runs it. */
#include "tests/support.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

static const char *const certain = CASE("scores/certain.geojson");

TEST(each_command_runs_on_the_example)
{
    static const char *const commands[][2] = {{"plan", "95% sure"},
                                              {"simulate", "10,000"},
                                              {"routes", "shortest"},
                                              {"check", "is valid"}};
    const char *example = EXAMPLE("storms.geojson");

    for (size_t i = 0; i < WR_COUNT(commands); i++) {
        outcome text = wayrank(commands[i][0], example);

        assert_int_equal(text.status, 0);
        assert_contains(text.out, commands[i][1]);
        assert_string_equal(text.err, "");
        assert_non_null(
            json_object_get(parsed(wayrank(commands[i][0], "--json", certain).out), "format"));
        assert_contains(wayrank(commands[i][0], "--help").out, "Examples:");
    }
    assert_contains(execute((const char *[]){EXAMPLE_COMMAND, example, NULL}).out, "arrival");
}

TEST(bad_usage_exits_2_with_the_cause_and_no_result)
{
    const char *file = certain;
    const char *cases[][4] = {
        {"fly", file, "--json", "no command \"fly\""},
        {"plan", "--json", "--json", "no scenario"},
        {"plan", "absent.geojson", "--json", "absent.geojson: cannot read"},
        {"plan", file, "--sede=1", "no option --sede"},
        {"plan", file, "--seed", "needs a value"},
        {"plan", file, "--seed=-1", "whole number"},
        {"plan", file, "--budget=3 km", "expected a time"},
        {"plan", file, "--threads=0", "1 or more"},
        {"plan", file, "--method=best", "no method \"best\""},
        {"plan", file, "--layer=obstacle", "ROLE=FILE"},
        {"plan", file, "--output=x.docx", "cannot write the format"},
        {"plan", file, text_of("--output=%s", file), "would be lost"},
        {"simulate", file, "--trials=0", "trials must be"},
        {"explain", file, "--output=x.docx", "cannot write an explanation as \"docx\""},
        {"execute", file, "--output=x.docx", "cannot write an execution as \"docx\""},
        {"execute", "absent.geojson", "--cost=x", "expected NAME=TIME"},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        outcome failed = wayrank(cases[i][0], cases[i][1], cases[i][2]);

        assert_int_equal(failed.status, 2);
        assert_string_equal(failed.out, "");
        assert_contains(failed.err, cases[i][3]);
    }
}

TEST(no_feasible_route_exits_3)
{
    const char *blocked = write_scratch(
        "blocked.geojson", collection(PLANE_TRIP DIRECT BLOCK("rock", RECTANGLE(5, -5, 9, 5))));

    assert_int_equal(wayrank("plan", CASE("shortest/goal-enclosed.geojson")).status, 3);
    assert_int_equal(wayrank("plan", blocked, "--drawn-only").status, 3);
    assert_int_equal(wayrank("plan", blocked).status, 0);
    assert_contains(wayrank("simulate", blocked).out, "blocked: enters obstacle \"rock\"");
    assert_contains(wayrank("check", blocked).err, "enters obstacle \"rock\"");
}

TEST(outputs_are_written_by_extension_even_if_standard_output_is_full)
{
    const char *map = write_scratch("routes.geojson", "old");
    const char *data = scratch_path("result.JSON");
    const char *file = certain;
    pid_t child = launch(WORDS("plan", file, "--output", map, "--output", data), "/dev/full",
                         scratch_path("err"));

    assert_int_equal(wait_for(child), 1);
    assert_non_null(json_object_get(parsed(read_whole(map)), "features"));
    assert_non_null(json_object_get(parsed(read_whole(data)), "best"));
}

/* With both streams going to one place, warnings are held back for the answer to show. */
TEST(warnings_are_not_lost_when_there_is_no_answer)
{
    const char *file =
        write_scratch("idle.geojson", collection(PLANE_TRIP DISC("'radius':10", "[5000,0]")));
    const char *both = scratch_path("both");

    assert_int_equal(wait_for(launch(WORDS("explain", file, "--route=none"), both, both)), 2);
    assert_contains(read_whole(both), "has no effect");
}

/* Standard error is a terminal here. The progress line shows that the run is under way. */
TEST(a_long_run_shows_progress_and_ctrl_c_gives_the_best_so_far)
{
    const char *file = write_scratch(
        "tie.geojson",
        collection(PLANE_TRIP DISC("'radius':1000,'rate':0.005,'position_sd':900", "[5000,0]")
                       ROUTE("up", "[[0,0],[5000,900],[10000,0]]")
                           ROUTE("down", "[[0,0],[5000,-900],[10000,0]]")));
    int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    char line[256] = "";

    require(terminal >= 0 && grantpt(terminal) == 0 && unlockpt(terminal) == 0);
    pid_t child = launch(WORDS("plan", file, "--drawn-only", "--indifference=1e-9", "--json"),
                         scratch_path("out"), ptsname(terminal));
    require(read(terminal, line, sizeof line - 1) > 0 && kill(child, SIGINT) == 0);

    assert_int_equal(wait_for(child), 0);
    close(terminal);
    assert_contains(line, "2 of 2 routes left");

    const json_t *json = parsed(read_whole(scratch_path("out")));
    assert_string_equal(json_string_value(json_object_get(json, "stop")), "budget");
    assert_true(json_number_value(json_object_get(json_object_get(json, "guarantee"), "gap")) >
                1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_runs_on_the_example),
        cmocka_unit_test(bad_usage_exits_2_with_the_cause_and_no_result),
        cmocka_unit_test(no_feasible_route_exits_3),
        cmocka_unit_test(outputs_are_written_by_extension_even_if_standard_output_is_full),
        cmocka_unit_test(warnings_are_not_lost_when_there_is_no_answer),
        cmocka_unit_test(a_long_run_shows_progress_and_ctrl_c_gives_the_best_so_far),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
