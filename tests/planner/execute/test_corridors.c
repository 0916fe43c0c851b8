/* examples/corridors.geojson, where everything has a closed form. The vehicle makes 10 m/s at 0.04
 * a second, and sees the rockfall from x = 2500. Its reflex would stop it at x = 3300. */
#include "tests/planner/execute/missions.h"

#define CORRIDORS EXAMPLE("corridors.geojson")
#define CHANCE 0.3

static double score_for(double metres, double halted)
{
    return 100 - 0.04 * (metres / 10 + halted);
}

static double long_way(void)
{
    return 2 * hypot(1000, 3000) + 8000;
}

static double turning_back_at(double x)
{
    return x + hypot(x - 1000, 300) + 2700 + 8000 + hypot(1000, 3000);
}

TEST(replanning_is_worth_what_the_closed_form_says)
{
    wr_execute_options options = on_news("0", NULL, 2000);
    options.work = "5000000+1e12";
    const wr_execution *e = executed(load_with(CORRIDORS, NULL, NULL), &options);
    const wr_policy *news = wr_execution_policy(e, 1);
    double open = score_for(10000, 0);
    double closed = score_for(turning_back_at(2500), 0);

    assert_near(wr_execution_policy(e, 0)->mean, score_for(long_way(), 0), 1e-9);
    assert_string_equal(news->route, "shortest");
    for (size_t w = 0; w < e->worlds; w++) {
        const wr_mission_result *d = wr_mission_result_of(e, w, 1);

        assert_near(d->score, d->changes > 0 ? closed : open, 1e-6);
    }
    assert_near(news->gain, (1 - CHANCE) * open + CHANCE * closed - score_for(long_way(), 0),
                4 * (open - closed) * sqrt(CHANCE * (1 - CHANCE) / 2000));
    require(news->is_best && news->gap <= 0.5 && wr_execution_policy(e, 0)->is_eliminated);
}

TEST(where_the_rockfall_is_likely_it_does_not_pay_to_look)
{
    wr_execute_options options = on_news("0", NULL, 64);
    options.work = "5000000+1e12";
    const wr_execution *e = executed(load_with(CORRIDORS, NULL, "rockfall.exists=0.8"), &options);

    assert_near(wr_execution_policy(e, 1)->gain, 0, 1e-9);
}

static wr_replay *blocked_mission(const char *pressure, const char *thinking, const wr_costs *costs)
{
    wr_execute_options options = on_news(pressure, "shortest", 16);

    options.thinking = thinking;
    options.costs = costs;
    wr_replay *r = replay_of(executed(load_with(CORRIDORS, NULL, NULL), &options));
    for (uint64_t world = 0; !logged(&r->mission_log, WR_SIGHTS, 0); world++) {
        replay(r, 1, world);
    }
    return r;
}

TEST(the_new_route_begins_where_the_vehicle_will_be)
{
    const wr_replay *r = blocked_mission("30000", "1ms", NULL);
    const wr_log_entry *thought = logged(&r->mission_log, WR_BEGINS_THOUGHT, 0);
    const wr_log_entry *change = logged(&r->mission_log, WR_CHANGES_ROUTE, 0);

    assert_near(thought->time, 250, 1e-6);
    require(thought->seconds > 0 && thought->seconds <= 30);
    assert_near(change->time, 250 + thought->seconds, 1e-6);
    assert_near(change->route.places[0].x, 2800, 1e-6);
    assert_near(r->mission.result.score, score_for(turning_back_at(2800), 0), 1e-6);
}

TEST(a_slow_thinker_is_stopped_short_and_waits)
{
    const wr_replay *r = blocked_mission("1e6", "1ms", NULL);
    double seconds = logged(&r->mission_log, WR_BEGINS_THOUGHT, 0)->seconds;

    require(seconds > 80);
    assert_near(logged(&r->mission_log, WR_STOPS_SHORT, 0)->place.x, 3300, 1e-6);
    assert_near(r->mission.result.halted_s, seconds - 80, 1e-6);
    assert_near(r->mission.result.score, score_for(turning_back_at(3300), seconds - 80), 1e-6);
}

TEST(a_thought_lasts_as_the_table_says)
{
    wr_costs costs = wr_default_costs();

    costs.search_s = 3e-7;
    costs.trial_s = 5e-7;
    costs.analysis_s = 7e-7;
    const wr_replay *r = blocked_mission("1000", "4ms", &costs);
    const wr_planner *planner = &r->mission.replan.planner;
    const wr_analysis *analysis = &planner->selection_run.analysis;
    double seconds = logged(&r->mission_log, WR_BEGINS_THOUGHT, 0)->seconds;

    require(planner->search.work > 0 && analysis->trials > 0);
    assert_near(seconds,
                1000 * (3e-7 * (double)planner->search.work +
                        5e-7 * (double)analysis->selection.work + 7e-7 * (double)analysis->trials),
                1e-9);
    require(seconds <= 4);
}

TEST(a_budget_too_small_for_any_search_changes_nothing)
{
    const wr_replay *r = blocked_mission("1", "1us", NULL);

    assert_non_null(logged(&r->mission_log, WR_KEEPS_ROUTE, 0));
    assert_near(r->mission.result.arrival, 0, 1e-12);
}

TEST(a_vehicle_that_has_found_no_way_past_stops_short_and_thinks_again)
{
    const wr_mission_log *log = &blocked_mission("1000", "0.001ms", NULL)->mission_log;
    const wr_log_entry *stop = logged(log, WR_STOPS_SHORT, 0);

    require(stop);
    assert_near(stop->place.x, 3300, 1e-6);
    assert_non_null(logged(log, WR_BEGINS_THOUGHT, 3));
    assert_null(logged(log, WR_BEGINS_THOUGHT, 4));
}

TEST(between_intervals_only_the_reflex_acts_on_news)
{
    wr_execute_options options = on_news("0", "shortest", 32);

    options.policies = "interval";
    options.intervals = "1h";
    const wr_execution *e = executed(load_with(CORRIDORS, NULL, NULL), &options);
    for (size_t w = 0; w < e->worlds; w++) {
        bool is_closed = wr_mission_result_of(e, w, 0)->arrival < 0.5;

        assert_near(wr_mission_result_of(e, w, 1)->score,
                    score_for(is_closed ? turning_back_at(3300) : 10000, 0), 1e-6);
    }
}

static const wr_scenario *corridors_with(const char *features)
{
    return scenario_of(text_of(
        START("'frame':'plane','speed':10,'time_cost':0.04,'sensing_range':1000", "[0,0]") GOAL(
            "[10000,0]") FEATURE("'role':'area'", "Polygon", RECTANGLE(-500, -300, 10500, 3600))
            BLOCK("ridge", RECTANGLE(1000, 300, 9000, 3000))
                DISC("'name':'rockfall','exists':0.5,'radius':500,'rate':1", "[4000,0]") "%s",
        features));
}

#define TOWER(properties)                                                                          \
    FEATURE("'role':'watcher','name':'tower','radius':3000,'scan':100," properties, "Point",       \
            "[4000,2000]")

/* The share of worlds in which a watcher's word comes before the vehicle can see for itself. */
static double share_warned(const wr_scenario *scenario, uint64_t worlds, double first_time)
{
    wr_execute_options options = on_news("0", "shortest", 1);
    wr_replay *r = replay_of(executed(scenario, &options));
    double warned = 0;

    for (uint64_t world = 0; world < worlds; world++) {
        replay(r, 1, world);

        const wr_log_entry *news = logged(&r->mission_log, WR_SIGHTS, 0)
                                       ? logged(&r->mission_log, WR_SIGHTS, 0)
                                       : logged(&r->mission_log, WR_FINDS_NONE, 0);
        require((news->kind == WR_SIGHTS) == wr_truly_exists(&r->mission.truth, 0));
        assert_near(news->watcher ? fmod(news->time, 100) : news->time,
                    news->watcher ? first_time : 250, 1e-6);
        warned += news->watcher != NULL;
    }
    return warned / (double)worlds;
}

/* It looks at 0, 100 and 200 s, and each look must both succeed and get through. */
TEST(a_watcher_may_miss_things_and_its_reports_may_be_lost)
{
    double chance = 1 - pow(1 - 0.4 * 0.75, 3);

    assert_near(
        share_warned(corridors_with(TOWER("'detect_chance':0.4,'message_loss':0.25,'delay':20")),
                     1000, 20),
        chance, 4 * sqrt(chance * (1 - chance) / 1000));
}

TEST(reports_need_range_pass_through_relays_and_can_be_jammed)
{
#define RELAY FEATURE("'role':'relay','delay':7", "Point", "[3000,2000]")
    assert_near(share_warned(corridors_with(TOWER("'radio_range':1500")), 8, 0), 0, 0);
    assert_near(share_warned(corridors_with(TOWER("'radio_range':1500,'delay':5") RELAY), 8, 12), 1,
                0);
    assert_near(share_warned(corridors_with(TOWER("'delay':5") FEATURE(
                                 "'role':'jammer','radius':500", "Point", "[4000,2200]")),
                             8, 0),
                0, 0);
}

/* The second hazard comes into view 10 s into a thought of up to a minute. */
TEST(news_interrupts_a_thought_but_not_the_next_try)
{
    wr_execute_options options = on_news("60000", "shortest", 1);
    wr_replay *r = replay_of(executed(
        corridors_with(
            DISC("'name':'second','radius':'uniform(99.999, 100)','rate':0.001", "[3700,0]")
                DISC("'name':'third','radius':'uniform(99.999, 100)','rate':0.001", "[3750,0]")),
        &options));

    replay(r, 1, 0);
    assert_near(logged(&r->mission_log, WR_BREAKS_OFF, 0)->time, 260, 1e-3);
    assert_near(logged(&r->mission_log, WR_BEGINS_THOUGHT, 1)->time, 260, 1e-3);
    assert_null(logged(&r->mission_log, WR_BREAKS_OFF, 1));

    const wr_log_entry *retry = logged(&r->mission_log, WR_BEGINS_THOUGHT, 1);
    require(retry->seconds > 5);
    assert_near(logged(&r->mission_log, WR_BEGINS_THOUGHT, 2)->time, retry->time + retry->seconds,
                1e-9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(replanning_is_worth_what_the_closed_form_says),
        cmocka_unit_test(where_the_rockfall_is_likely_it_does_not_pay_to_look),
        cmocka_unit_test(the_new_route_begins_where_the_vehicle_will_be),
        cmocka_unit_test(a_slow_thinker_is_stopped_short_and_waits),
        cmocka_unit_test(a_thought_lasts_as_the_table_says),
        cmocka_unit_test(a_budget_too_small_for_any_search_changes_nothing),
        cmocka_unit_test(a_vehicle_that_has_found_no_way_past_stops_short_and_thinks_again),
        cmocka_unit_test(between_intervals_only_the_reflex_acts_on_news),
        cmocka_unit_test(a_watcher_may_miss_things_and_its_reports_may_be_lost),
        cmocka_unit_test(reports_need_range_pass_through_relays_and_can_be_jammed),
        cmocka_unit_test(news_interrupts_a_thought_but_not_the_next_try),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
