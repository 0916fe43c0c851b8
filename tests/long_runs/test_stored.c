/* Checkpoints that earlier releases wrote, each in the middle of a run. They are never written
 * again: a new format adds a folder beside them. */
#include "tests/support.h"

#define STORED(name) SOURCE_FOLDER "/tests/long_runs/stored/1/" name
#define TRIP STORED("trip.geojson")

enum {
    MOST_WORDS = 24
};

/* On a copy of the checkpoint. `budget` may be NULL. */
static const json_t *resume(const char *checkpoint, const char *const *command, const char *budget)
{
    const char *words[MOST_WORDS] = {0};
    size_t count = 0;

    for (; command[count]; count++) {
        words[count] = command[count];
    }
    words[count++] = "--json";
    words[count++] = "--checkpoint";
    words[count++] = write_scratch("copy.json", read_whole(checkpoint));
    words[count++] = budget ? "--budget" : NULL;
    words[count] = budget;

    outcome o = execute(words);
    assert_contains(o.err, "reading the checkpoint");
    assert_int_equal(o.status, 0);
    return parsed(o.out);
}

/* With no time to do anything, a run can report only what the file holds. */
static const json_t *held_in(const char *checkpoint, const char *const *command)
{
    return resume(checkpoint, command, "0.01ms");
}

/* Half the time there is a storm, whose radius r is uniform from 600 to 1600 m. Crossing it takes
 * r / 10 seconds at a rate of 0.004. Scores lie from 0 to 100, so their deviation is at most 50. */
static void check_direct_route(const json_t *result)
{
    double survival = 0.5 + 0.5 * (exp(-0.24) - exp(-0.64)) / 0.4;

    assert_string_equal(string_at(result, "routes.0.name"), "direct");
    assert_near(number_at(result, "routes.0.mean"), 200 * survival - 100,
                4 * 50 / sqrt(number_at(result, "routes.0.trials")));
}

TEST(a_simulation)
{
    const char *const *command = WORDS("simulate", TRIP, "--trials", "2000000");
    const json_t *held = held_in(STORED("simulate.json"), command);
    const json_t *whole = resume(STORED("simulate.json"), command, NULL);

    assert_true(number_at(held, "trials") >= 163840);
    check_direct_route(held);
    assert_near(number_at(whole, "trials"), 4000000, 0);
    check_direct_route(whole);
}

TEST(a_plan_in_its_search)
{
    const char *const *command = WORDS("plan", TRIP, "--work", "1000000+100000");
    const json_t *held = held_in(STORED("search.json"), command);
    const json_t *whole = resume(STORED("search.json"), command, NULL);

    assert_true(strtod(string_at(held, "work"), NULL) >= 69707);
    check_direct_route(whole);

    /* Time costs nothing, so a way round the storm earns the whole reward. */
    assert_near(number_at(held, "shortest.gain") + number_at(held, "routes.0.mean"), 100, 1e-9);
    assert_near(number_at(whole, "shortest.gain") + number_at(whole, "routes.0.mean"), 100, 1e-9);
}

TEST(a_plan_in_its_selection)
{
    const char *const *command = WORDS("plan", TRIP, "--drawn-only", "--method", "equal", "--work",
                                       "4000000", "--indifference", "0");
    const json_t *whole = resume(STORED("plan.json"), command, NULL);

    assert_true(number_at(held_in(STORED("plan.json"), command), "trials") >= 662656);
    assert_near(number_at(whole, "trials"), 4000000, 0);
    assert_string_equal(string_at(whole, "best"), "north");
    check_direct_route(whole);
}

TEST(a_comparison)
{
    const char *const *command = WORDS("compare", "--method", "kn", "--repeats", "2000");

    assert_true(number_at(held_in(STORED("compare.json"), command), "repeats") >= 441);
    assert_near(number_at(resume(STORED("compare.json"), command, NULL), "repeats"), 2000, 0);
}

TEST(an_experiment_on_policies)
{
    const char *const *command = WORDS("execute", TRIP, "--route", "north", "--policy", "news",
                                       "--thinking", "3ms", "--pressure", "0", "--trials", "96");
    const json_t *whole = resume(STORED("execute.json"), command, NULL);

    assert_true(number_at(held_in(STORED("execute.json"), command), "worlds") >= 55);
    assert_near(number_at(whole, "worlds"), 96, 0);
    assert_string_equal(string_at(whole, "best"), "on news, 3 ms");
}

TEST(a_selection_on_a_simulator)
{
    const char *const *command =
        WORDS("select", "--command", INVENTORY_EXAMPLE, "--alternatives", "20,30,60", "--minimize",
              "--method", "equal", "--work", "9000");

    assert_true(number_at(held_in(STORED("select.json"), command), "trials") >= 672);
    assert_near(number_at(resume(STORED("select.json"), command, NULL), "trials"), 9000, 0);
}

TEST(a_simulation_whose_edges_are_now_followed_more_closely)
{
    const char *const *command =
        WORDS("simulate", STORED("projected.geojson"), "--trials", "4000000");
    const json_t *held = held_in(STORED("projected.json"), command);
    const json_t *again = resume(scratch_path("copy.json"), command, NULL);

    assert_true(number_at(held, "trials") >= 100000);
    assert_near(number_at(again, "trials"), 4000000, 0);
    assert_contains(string_at(held, "warnings.0"), "work of release 0.1.0");
    assert_contains(string_at(again, "warnings.0"), "work of release 0.1.0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_simulation),
        cmocka_unit_test(a_plan_in_its_search),
        cmocka_unit_test(a_plan_in_its_selection),
        cmocka_unit_test(a_comparison),
        cmocka_unit_test(an_experiment_on_policies),
        cmocka_unit_test(a_selection_on_a_simulator),
        cmocka_unit_test(a_simulation_whose_edges_are_now_followed_more_closely),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
