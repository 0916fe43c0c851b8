/* Pursuit, against the curves that Bouguer solved. */
#include "tests/sim/agents/stories.h"

#define CHASER(properties, at) AGENT("patrol", "p", "'radius':'100 km'," properties, at)
#define ZONED(mission)                                                                             \
    FEATURE("'role':'zone','name':'z'", "Polygon", RECTANGLE(4000, -900, 6000, 900))               \
    AGENT("patrol", "p", "'zone':'z','speed':40,'fire_range':200,'mission':'" mission "'",         \
          "[1500,0]")

/* In pure pursuit at speed u of a quarry at v, distance times (u + v cos(aspect)) falls at the
 * steady rate u^2 - v^2. The chase ends dead astern, so a short range saves its own worth. */
static double capture_time(wr_point place, double u, double range)
{
    return (u * hypot(place.x, place.y) - 20 * place.x - range * (u + 20)) / (u * u - 400);
}

static double stepped_time(wr_point place, double speed, double step)
{
    wr_plan_options options = wr_default_plan_options();

    options.pursuit_step = step;
    return time_of(trace_of(trip_with(text_of(CHASER("'speed':%g,'fire_range':0.01", "[%g,%g]"),
                                              speed, place.x, place.y)),
                            &options, 0),
                   "fires", "p", 0);
}

/* The midpoint rule's error goes as the square of its step. */
TEST(pursuit_converges_on_the_exact_time_of_capture)
{
    static const wr_point places[] = {{0, 3000}, {4000, -2000}, {-1000, 1500}, {6000, 300}};
    static const double speeds[] = {28, 40, 200};
    static const double steps[] = {0.15, 0.05, 0.01};

    for (size_t i = 0; i < WR_COUNT(places) * WR_COUNT(speeds); i++) {
        wr_point place = places[i / WR_COUNT(speeds)];
        double speed = speeds[i % WR_COUNT(speeds)];
        double exact = capture_time(place, speed, 0.01);

        for (size_t j = 0; j < WR_COUNT(steps); j++) {
            assert_near(stepped_time(place, speed, steps[j]), exact,
                        exact * steps[j] * steps[j] / 2);
        }
    }
}

TEST(a_chase_along_the_route_is_exact)
{
    assert_near(time_of(story_of(CHASER("'speed':30,'fire_range':200,'reaction':10", "[-2000,0]")),
                        "fires", "p", 0),
                10 + 2000.0 / 10, 1e-6);
    assert_near(
        time_of(story_of(CHASER("'speed':5,'fire_range':500", "[8000,0]")), "fires", "p", 0),
        7500.0 / 25, 1e-6);
}

/* It has 1,800 m to make up in 180 s, so it needs 30 m/s. */
TEST(uncertain_speed_mission_and_endurance_have_closed_forms)
{
    assert_arrival(CHASER("'speed':'uniform(25, 45)','fire_range':200,'endurance':180,"
                          "'mission':'choice(intercept, none)'",
                          "[-2000,0]"),
                   1 - 0.75 * 0.5);
    assert_arrival(CHASER("'speed':30,'fire_range':200,'endurance':'uniform(100, 300)','kill':0.5",
                          "[-2000,0]"),
                   1 - 0.6 * 0.5);
}

TEST(a_fast_patrol_keeps_firing_and_a_slow_one_is_left_behind)
{
    assert_near(
        arrival_with(CHASER("'speed':30,'fire_range':200,'reload':100,'kill':0.1", "[-2000,0]")),
        pow(0.9, 4), 1e-14);
    assert_near(arrival_with(CHASER("'speed':10,'fire_range':500,'reload':20,'kill':0.1", "[0,0]")),
                pow(0.9, 3), 1e-14);
}

/* The vehicle is in the zone from 200 s to 300 s. From 2,500 m astern the chase takes 115 s. */
TEST(a_guard_breaks_off_at_its_zone_and_an_interceptor_does_not)
{
    const json_t *guard = story_of(ZONED("guard"));

    assert_near(time_of(guard, "pursues", "p", 0), 200, 1e-9);
    assert_near(time_of(guard, "halts", "p", 0), 300, 1e-9);
    assert_int_equal(count_of(guard, "fires", "p"), 0);
    assert_near(time_of(story_of(ZONED("intercept")), "fires", "p", 0), 315, 1e-6);
}

/* The report comes at 55 s, when the vehicle is 7,900 m off. */
TEST(being_seen_here_brings_a_pursuer_there)
{
    const json_t *story =
        story_of(AGENT("sensor", "eye", "'radius':500,'delay':30", "[1000,0]")
                     AGENT("patrol", "p", "'speed':30,'fire_range':400", "[9000,0]"));

    assert_near(time_of(story, "fires", "p", 0), 55 + 7500.0 / 50, 1e-6);
    assert_string_equal(string_at(line_of(story, "fires", "p", 0), "message"), "report");
}

/* 0.1 degrees of the equator is 11,131.949 m, and of a meridian there 11,057.428 m. */
TEST(pursuit_on_the_globe_agrees_with_the_plane)
{
    const json_t *story =
        trace_of(scenario_of(START("'speed':20", "[179.95,0]") GOAL("[-179.8,0]")
                                 ROUTE("r", "[[179.95,0],[-179.8,0]]")
                                     CHASER("'speed':40,'fire_range':1", "[179.95,0.1]")),
                 NULL, 0);
    double exact = capture_time((wr_point){0, 11057.428}, 40, 1);

    assert_near(time_of(story, "fires", "p", 0), exact, exact * 0.15 * 0.15 / 2);
}

/* From 2,000 m astern it closes at 10 m/s, so it is 500 m off at 150 s. */
TEST(a_patrol_takes_its_sight_and_its_weakness_along)
{
    const char *guard = AGENT(
        "patrol", "p", "'mission':'guard','radius':2100,'speed':30,'fire_range':200", "[-2000,0]");
    const json_t *struck = story_of(text_of("%s" EFFECT("vehicle", "p", "'range':500"), guard));

    assert_near(time_of(story_of(guard), "fires", "p", 0), 180, 1e-6);
    assert_near(time_of(struck, "halts", "p", 0), 150, 1e-6);
    assert_int_equal(count_of(struck, "fires", "p"), 0);
    assert_near(
        time_of(story_of(AGENT("patrol", "p",
                               "'mission':'guard','radius':2100,'speed':10,'fire_range':200",
                               "[-2000,0]")),
                "halts", "p", 0),
        10, 1e-3);
}

/* Head on along the equator, over 60 degrees of 111,319.49 m. */
TEST(a_long_pursuit_follows_the_surface)
{
    const json_t *story = trace_of(
        scenario_of(START("'speed':20", "[0,0]") GOAL("[20,0]") ROUTE("r", "[[0,0],[20,0]]")
                        AGENT("patrol", "p", "'speed':280,'fire_range':1000", "[60,0]")
                            RULE("go", "p", "start", "pursue", "")),
        NULL, 0);

    assert_near(time_of(story, "fires", "p", 0), (60 * 111319.49 - 1000) / 300, 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pursuit_converges_on_the_exact_time_of_capture),
        cmocka_unit_test(a_chase_along_the_route_is_exact),
        cmocka_unit_test(uncertain_speed_mission_and_endurance_have_closed_forms),
        cmocka_unit_test(a_fast_patrol_keeps_firing_and_a_slow_one_is_left_behind),
        cmocka_unit_test(a_guard_breaks_off_at_its_zone_and_an_interceptor_does_not),
        cmocka_unit_test(being_seen_here_brings_a_pursuer_there),
        cmocka_unit_test(pursuit_on_the_globe_agrees_with_the_plane),
        cmocka_unit_test(a_patrol_takes_its_sight_and_its_weakness_along),
        cmocka_unit_test(a_long_pursuit_follows_the_surface),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
