/* Radio, relays, jammers, and states that pass down a chain. */
#include "tests/sim/agents/stories.h"

/* It detects at 25 s. */
#define EYE(properties) AGENT("sensor", "eye", "'radius':500," properties, "[1000,0]")
#define RELAY(name, properties, at) AGENT("relay", name, "'radio_range':2500," properties, at)

/* The vehicle is inside from 300 s to the end, so the seconds that it acts can be read back. */
#define TRAP(properties)                                                                           \
    DISC("'name':'trap','radius':2000,'rate':0.005,'cued_by':'eye'" properties, "[8000,0]")
#define CHAIN(properties)                                                                          \
    EYE("'radio_range':2500,'delay':100")                                                          \
    RELAY("a", properties, "[3000,0]")                                                             \
    RELAY("b", properties, "[5000,0]") RELAY("c", properties, "[7000,0]") TRAP("")

static double seconds_trapped(const char *features)
{
    return -log(arrival_with(features)) / 0.005;
}

TEST(delays_add_up_along_a_chain_of_relays)
{
    assert_near(seconds_trapped(CHAIN("'delay':75")), 500 - 25 - 100 - 3 * 75, 1e-9);
    assert_near(seconds_trapped(CHAIN("'delay':0")), 200, 1e-9);
    assert_near(seconds_trapped(CHAIN("'asleep':true")), 0, 0);
    assert_near(seconds_trapped(EYE("'radio_range':6999") TRAP("")), 0, 0);
    assert_near(seconds_trapped(EYE("'radio_range':7001") TRAP("")), 200, 1e-9);
}

TEST(losses_multiply_along_a_chain_and_parallel_paths_make_up_for_them)
{
    assert_arrival(CHAIN("'delay':75,'message_loss':0.1,'exists':0.8"),
                   1 - pow(0.9 * 0.8, 3) * (1 - exp(-0.75)));
    assert_arrival(
        EYE("'radio_range':4000,'message_loss':0.3,'channel':'up'")
            AGENT("relay", "a", "'listens':'up','channel':'down','message_loss':0.4", "[4000,1000]")
                AGENT("relay", "b", "'listens':'up','channel':'down','message_loss':0.4",
                      "[4000,-1000]") TRAP(""),
        1 - (1 - pow(1 - 0.7 * 0.6, 2)) * (1 - exp(-1)));
}

/* The mean of exp(-0.005 s) for s uniform from 0 to 200. */
TEST(an_uncertain_delay_is_averaged_over)
{
    assert_arrival(EYE("'delay':'uniform(275, 475)'") TRAP(""), 1 - exp(-1));
}

TEST(a_message_is_heard_on_its_channel_alone)
{
#define HEARER(properties)                                                                         \
    EYE("'channel':'red'")                                                                         \
    AGENT("post", "other", "'channel':'blue'", "[0,0]")                                            \
    AGENT("battery", "b", "'fire_range':500,'cued_by':'eye'," properties, "[8000,0]")

    assert_true(arrival_with(HEARER("'channel':'red'")) == 0);
    assert_true(arrival_with(HEARER("'channel':'blue'")) == 1);
    assert_true(arrival_with(HEARER("'channel':'blue','listens':'blue, red'")) == 0);
}

TEST(a_flood_through_a_ring_of_relays_ends)
{
    const char *features = EYE("'delay':1") TRAP("");

    for (int i = 0; i < 70; i++) {
        features = text_of("%s" AGENT("relay", "r%d", "'delay':1", "[%d,900]"), features, i, i);
    }
    assert_int_equal(count_of(story_of(features), "sends", NULL), 71);
}

TEST(a_jammer_blocks_either_end_but_not_a_wire)
{
#define JAMMER(properties, at) AGENT("jammer", "j", "'radius':1000" properties, at) TRAP("")

    assert_near(seconds_trapped(EYE("'delay':0") JAMMER("", "[1500,0]")), 0, 0);
    assert_near(seconds_trapped(EYE("'delay':0") JAMMER("", "[8500,0]")), 0, 0);
    assert_near(seconds_trapped(EYE("'delay':0") JAMMER("", "[4500,0]")), 200, 1e-9);
    assert_near(seconds_trapped(EYE("'wired':true") JAMMER("", "[1500,0]")), 200, 1e-9);
    assert_near(seconds_trapped(EYE("'channel':'red'") JAMMER(",'jams':'main'", "[1500,0]")), 200,
                1e-9);
    assert_arrival(EYE("'delay':0") JAMMER(",'block':0.6,'exists':0.5", "[1500,0]"),
                   1 - 0.7 * (1 - exp(-1)));
    assert_string_equal(
        string_at(line_of(story_of(EYE("'delay':0") JAMMER("", "[1500,0]")), "misses", "trap", 0),
                  "detail"),
        "it is jammed");
}

/* Operational, it fires at 200, 230, 260 and 290 s. */
#define GUN(properties)                                                                            \
    AGENT("battery", "gun", "'fire_range':1000,'kill':0.2,'reload':30," properties, "[5000,0]")

TEST(each_state_takes_more_away)
{
    assert_near(arrival_with(GUN("'state':'degraded'")), 0.9 * 0.9, 1e-14);
    assert_near(arrival_with(GUN("'state':'disrupted','degraded_to':0.25")), 0.95, 1e-14);
    assert_near(seconds_trapped(EYE("'state':'degraded','delay':200") TRAP("")), 75, 1e-9);
    assert_near(seconds_trapped(EYE("'state':'disrupted'") TRAP("")), 0, 0);
    assert_arrival(GUN("'state':'choice(operational, degraded, out)'"),
                   (pow(0.8, 4) + 0.81 + 1) / 3);
}

TEST(a_state_passes_down_a_chain_as_far_as_the_dependence_lets_it)
{
#define CHAIN_OF(top, gun)                                                                         \
    AGENT("post", "hq", top, "[0,5000]")                                                           \
    AGENT("post", "depot", "'commanded_by':'hq'", "[0,6000]") GUN("'supplied_by':'depot'" gun)

    assert_near(arrival_with(CHAIN_OF("'state':'out'", "")), 1, 0);
    assert_near(arrival_with(CHAIN_OF("'state':'out'", ",'dependence':'degraded'")), 0.81, 1e-14);
    assert_near(arrival_with(CHAIN_OF("'state':'operational'", "")), pow(0.8, 4), 1e-14);
}

/* The vehicle strikes the post at 100 s. */
TEST(a_blow_and_its_wearing_off_reach_the_end_of_a_chain_after_the_lags)
{
#define STRIKE(properties)                                                                         \
    AGENT("post", "hq", "'height':5", "[2500,0]")                                                  \
    AGENT("post", "depot", "'commanded_by':'hq','command_lag':60", "[0,6000]")                     \
    GUN("'supplied_by':'depot','supply_lag':80") EFFECT("vehicle", "hq", "'range':500" properties)

    assert_near(arrival_with(STRIKE("")), pow(0.8, 2), 1e-14);
    assert_near(arrival_with(STRIKE(",'duration':45")), pow(0.8, 3), 1e-14);
    assert_arrival(STRIKE(",'chance':0.3"), 0.3 * pow(0.8, 2) + 0.7 * pow(0.8, 4));
}

TEST(a_jammer_that_a_report_wakes_is_too_late_for_that_report)
{
#define WOKEN AGENT("jammer", "j", "'radius':1000,'cued_by':'eye'", "[1500,0]")

    assert_near(seconds_trapped(EYE("'delay':0") WOKEN TRAP("")), 200, 1e-9);
    assert_near(seconds_trapped(EYE("'delay':0") TRAP("") WOKEN), 200, 1e-9);
}

TEST(a_patrol_reports_what_it_sees)
{
    assert_near(seconds_trapped(AGENT("patrol", "eye",
                                      "'radius':500,'mission':'none','speed':1,'fire_range':1",
                                      "[1000,0]") TRAP("")),
                200, 1e-9);
}

/* The sensor is 100 km from its middle. The route spends 2 degrees of the equator in it. */
TEST(a_hazard_that_is_cut_at_the_antimeridian_listens_from_its_middle)
{
    const wr_result *result = simulate(
        scenario_of(
            START("'speed':200", "[178,0]") GOAL("[-178,0]") ROUTE("direct", "[[178,0],[-178,0]]")
                AGENT("sensor", "s", "'radius':130000,'radio_range':101000", "[179.1,0]")
                    FEATURE("'role':'hazard','rate':0.001,'cued_by':'s'", "MultiPolygon",
                            "[" RECTANGLE(179, -1, 180, 1) "," RECTANGLE(-180, -1, -179, 1) "]")),
        64);

    assert_near(route_named(result, "direct")->arrival, exp(-0.001 * 2 * 111319.49 / 200), 1e-4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(delays_add_up_along_a_chain_of_relays),
        cmocka_unit_test(losses_multiply_along_a_chain_and_parallel_paths_make_up_for_them),
        cmocka_unit_test(an_uncertain_delay_is_averaged_over),
        cmocka_unit_test(a_message_is_heard_on_its_channel_alone),
        cmocka_unit_test(a_flood_through_a_ring_of_relays_ends),
        cmocka_unit_test(a_jammer_blocks_either_end_but_not_a_wire),
        cmocka_unit_test(each_state_takes_more_away),
        cmocka_unit_test(a_state_passes_down_a_chain_as_far_as_the_dependence_lets_it),
        cmocka_unit_test(a_blow_and_its_wearing_off_reach_the_end_of_a_chain_after_the_lags),
        cmocka_unit_test(a_jammer_that_a_report_wakes_is_too_late_for_that_report),
        cmocka_unit_test(a_patrol_reports_what_it_sees),
        cmocka_unit_test(a_hazard_that_is_cut_at_the_antimeridian_listens_from_its_middle),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
