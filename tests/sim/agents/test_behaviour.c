/* Types, effects and rules, and what is said of their faults. */
#include "tests/sim/agents/stories.h"

#define GUN(properties) AGENT("battery", "gun", "'fire_range':1000" properties, "[5000,0]")
#define EYE AGENT("sensor", "eye", "'radius':500", "[1000,0]")
#define POST(name) AGENT("post", name, "'delay':10", "[0,900]")

#define DIAMOND                                                                                    \
    TYPE("base", "'kill':0.1,'reload':30,'stock':1")                                               \
    TYPE("left", "'is_a':'base','stock':2")                                                        \
    TYPE("right", "'is_a':'base','stock':3,'kill':0.2")

TEST(the_nearest_type_gives_a_property_and_a_shared_ancestor_comes_last)
{
    assert_near(arrival_with(DIAMOND GUN(",'is_a':'left, right'")), pow(0.8, 2), 1e-14);
    assert_near(arrival_with(DIAMOND GUN(",'is_a':['right','left']")), pow(0.8, 3), 1e-14);
    assert_near(arrival_with(DIAMOND GUN(",'is_a':'left','kill':0.5")), pow(0.5, 2), 1e-14);
}

TEST(a_setting_on_a_type_reaches_its_members)
{
    const char *path =
        write_scratch("types.geojson", collection(PLANE_TRIP DIRECT DIAMOND GUN(",'is_a':'left'")));

    assert_near(wr_result_route(simulate(load_with(path, NULL, "base.kill=0.3"), 8), 0)->arrival,
                0.49, 1e-14);
}

TEST(the_most_particular_effect_applies)
{
#define TABLE                                                                                      \
    TYPE("old", "'height':3")                                                                      \
    TYPE("rusty", "'is_a':'old'")                                                                  \
    TYPE("small", "'height':1")                                                                    \
    EFFECT("battery", "vehicle", "'chance':0.8")                                                   \
    EFFECT("old", "vehicle", "'chance':0.4") EFFECT("old", "small", "'chance':0.1")

    assert_near(arrival_with(TABLE GUN("")), 0.2, 1e-14);
    assert_near(arrival_with(TABLE GUN(",'is_a':'rusty','kill':0.5")), 0.8, 1e-14);
    assert_near(wr_result_route(
                    simulate(scenario_of(START("'frame':'plane','speed':20,'is_a':'small'", "[0,0]")
                                             GOAL("[10000,0]") DIRECT TABLE GUN(",'is_a':'rusty'")),
                             8),
                    0)
                    ->arrival,
                0.9, 1e-14);
}

/* The report comes at 25 s. */
#define CALL_OUT(properties)                                                                       \
    EYE POST("hq") GUN(",'asleep':true")                                                           \
        RULE("alarm", "hq", "hears report from eye", "send alert on net", properties)              \
            RULE("rouse", "battery", "hears alert", "wake", "")

TEST(rules_pass_word_along_and_the_trace_names_them)
{
    const json_t *story = story_of(CALL_OUT(",'after':200"));
    const json_t *shot = line_of(story, "fires", "gun", 0);

    assert_near(number_at(shot, "time"), 235, 1e-9);
    assert_string_equal(string_at(shot, "rule"), "rouse");
    assert_string_equal(string_at(line_of(story, "rule", "gun", 0), "message"), "alert");
    assert_string_equal(string_at(line_of(story, "sends", "hq", 0), "rule"), "alarm");
    assert_arrival(CALL_OUT(",'chance':0.6,'after':'uniform(65, 465)'"), 1 - 0.6 * 0.5);
}

TEST(flags_let_a_rule_wait_for_two_things)
{
#define TWO_KEYS(second)                                                                           \
    EYE AGENT("sensor", "ear", "'radius':500", second) GUN(",'asleep':true")                       \
        RULE("first", "gun", "hears report from eye", "set warned", "")                            \
            RULE("second", "gun", "hears report from ear", "wake", ",'if':'warned and not out'")

    assert_true(arrival_with(TWO_KEYS("[3000,0]")) == 0);
    assert_true(arrival_with(TWO_KEYS("[600,0]")) == 1);
}

TEST(a_rule_may_answer_firing_emptying_and_a_change_of_state)
{
    assert_near(arrival_with(GUN(",'kill':0.2,'reload':10") RULE("wear", "gun", "fires",
                                                                 "become degraded", "")
                                 RULE("fail", "gun", "becomes degraded", "sleep", ",'after':35")),
                0.8 * 0.9 * 0.9, 1e-14);
    assert_near(time_of(story_of(GUN(",'kill':1e-9") AGENT(
                            "patrol", "p", "'mission':'none','speed':30,'fire_range':500",
                            "[9500,0]") RULE("call", "gun", "empty", "send help", "")
                                     RULE("come", "patrol", "hears help", "pursue", "")),
                        "fires", "p", 0),
                200 + 5000.0 / 50, 1e-6);
}

TEST(one_agent_may_put_another_out)
{
    assert_arrival(GUN("") POST("friend") EFFECT("friend", "battery", "'chance':0.7")
                       RULE("raid", "friend", "start", "affect battery", ",'after':100"),
                   0.7);
    assert_true(arrival_with(GUN("") POST("friend") EFFECT("friend", "battery", "'range':4000")
                                 RULE("raid", "friend", "start", "affect battery", "")) == 0);
    assert_near(arrival_with(EYE EFFECT("eye", "vehicle", "'chance':0.25")
                                 RULE("mine", "eye", "loses", "affect vehicle", "")),
                0.75, 1e-14);
}

#define PAIR POST("a") POST("b") GUN("") RULE("open", "a", "start", "send ping", "")
#define ECHO(properties) PAIR RULE("echo", "post", "hears ping", "send ping", properties)

TEST(a_cycle_with_a_limit_runs_that_many_times)
{
    const json_t *story = story_of(ECHO(",'times':4"));

    assert_int_equal(count_of(story, "sends", "a"), 1 + 4);
    assert_int_equal(count_of(story, "sends", "b"), 4);
}

TEST(faults_name_the_feature_and_the_cause)
{
    static const char *const cases[][2] = {
        {TYPE("a", "'is_a':'b'") TYPE("b", "'is_a':'a'"), "\"a\" is a \"b\" is a \"a\""},
        {TYPE("radar", "'height':1") GUN(",'is_a':'rader'"), "did you mean \"radar\""},
        {TYPE("sensor", "'height':1"), "a name that no role and no other type has"},
        {EYE GUN(",'cued_by':'nobody'"), "no agent or type is named \"nobody\""},
        {GUN(",'cued_by':'direct'"), "has the role route, and is no agent"},
        {GUN(",'cued_by':'gun'"), "names no other agent"},
        {GUN(",'listens':'red'"), "the channel \"red\""},
        {GUN(",'commanded_by':'a'") AGENT("post", "a", "'supplied_by':'gun'", "[0,0]"),
         "\"gun\" depends on \"a\" depends on \"gun\""},
        {GUN(",'commanded_by':'post'") POST("a") POST("b"), "must name one agent, and names 2"},
        {GUN(",'arm_range':900"), "arm_range must be at least its fire_range"},
        {GUN(",'stock':3"), "give the time between them as reload"},
        {GUN(",'state':'broken'"), "operational"},
        {AGENT("battery", "gun", "'kill':0.5", "[0,0]"), "fire_range is required"},
        {AGENT("patrol", "p", "'fire_range':5", "[0,0]"), "speed is required"},
        {AGENT("battery", "gun", "'fire_range':0", "[0,0]"), "fire_range must be above zero"},
        {AGENT("patrol", "p", "'fire_range':5,'speed':0", "[0,0]"), "speed must be above zero"},
        {GUN("") EFFECT("vehicle", "gun", "'chance':1"), "give the range"},
        {GUN("") EFFECT("gun", "vehicle", "'chance':1") EFFECT("gun", "vehicle", "'chance':0.5"),
         "the same source and target"},
        {GUN("") PLACELESS("rule", "'for':'gun','when':'start'"), "needs \"for\", \"when\""},
        {GUN("") RULE("r", "gun", "sees", "wake", ""), "\"sees\" means nothing here"},
        {GUN("") RULE("r", "gun", "start", "send", ""), "expected the name of a topic"},
        {GUN("") RULE("r", "gun", "start", "wake up", ""), "\"up\" is left over"},
        {GUN("") RULE("r", "gun", "hears alert", "wake", ""), "no rule sends the topic \"alert\""},
        {GUN("") RULE("r", "gun", "start", "wake", ",'if':'ready'"), "no rule sets the flag"},
        {GUN("") RULE("r", "gun", "start", "affect vehicle", ""), "no effect has that source"},
        {GUN("") RULE("r", "vehicle", "start", "wake", ""), "takes no rules"},
        {ECHO(""), "can fire without end: \"echo\" sets off \"echo\""},
        {GUN("") RULE("down", "gun", "becomes operational", "become out", "")
             RULE("up", "gun", "becomes out", "become operational", ""),
         "\"down\" sets off \"up\" sets off \"down\""},
    };

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        const char *message =
            failure_of(text_of(PLANE_TRIP DIRECT "%s", cases[i][0]), WR_BAD_INPUT);

        assert_contains(message, cases[i][1]);
        assert_contains(message, "feature ");
    }
}

TEST(messages_that_multiply_are_an_error_and_no_hang)
{
    const char *message =
        failure_of(PLANE_TRIP ECHO(",'times':100000") POST("c") POST("d"), WR_BAD_INPUT);

    assert_contains(message, "\"echo\"");
    assert_contains(message, "without end");
}

TEST(what_can_never_matter_gets_a_note)
{
    assert_contains(notes_of(trip_with(EYE)), "nothing is cued by it");
    assert_contains(notes_of(trip_with(GUN(",'asleep':true"))), "no rule wakes it");
    assert_contains(notes_of(trip_with(POST("hq") GUN(",'cued_by':'hq'"))), "ever sends a report");
    assert_contains(notes_of(trip_with(EYE GUN(",'cued_by':'eye','channel':'red'"))),
                    "does not listen");
    assert_contains(notes_of(trip_with(EYE AGENT("relay", "r", "'channel':'red'", "[0,0]"))),
                    "nobody sends");
    assert_contains(notes_of(trip_with(AGENT("patrol", "p", "'speed':9,'fire_range':9", "[0,0]"))),
                    "no report can reach it");
    assert_contains(notes_of(trip_with(POST("hq") RULE("r", "hq", "detects", "sleep", ""))),
                    "nobody who watches");
    assert_string_equal(notes_of(load_with(EXAMPLE("interdiction.geojson"), NULL, NULL)), "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_nearest_type_gives_a_property_and_a_shared_ancestor_comes_last),
        cmocka_unit_test(a_setting_on_a_type_reaches_its_members),
        cmocka_unit_test(the_most_particular_effect_applies),
        cmocka_unit_test(rules_pass_word_along_and_the_trace_names_them),
        cmocka_unit_test(flags_let_a_rule_wait_for_two_things),
        cmocka_unit_test(a_rule_may_answer_firing_emptying_and_a_change_of_state),
        cmocka_unit_test(one_agent_may_put_another_out),
        cmocka_unit_test(a_cycle_with_a_limit_runs_that_many_times),
        cmocka_unit_test(faults_name_the_feature_and_the_cause),
        cmocka_unit_test(messages_that_multiply_are_an_error_and_no_hang),
        cmocka_unit_test(what_can_never_matter_gets_a_note),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
