#include "maps/geometry/point.h"
#include "tests/support.h"

/* Where the route crosses the line x = 5000. */
static double offset_at_middle(const wr_route *route)
{
    for (size_t i = 1; i < route->waypoint_count; i++) {
        wr_point a = route->waypoints[i - 1];
        wr_point b = route->waypoints[i];

        if (a.x <= 5000 && b.x > 5000) {
            return wr_between(a, b, (5000 - a.x) / (b.x - a.x)).y;
        }
    }
    return NAN;
}

TEST(candidates_pass_on_both_sides_at_several_margins_and_cut_through)
{
    static const char *const hazards[] = {
        DISC("'radius':1000,'rate':0.005,'position_sd':300", "[5000,0]"),
        DISC("'radius':1000,'rate':0.005", "[5000,0]"),
        FEATURE("'role':'hazard','rate':0.005,'position_sd':300", "Polygon",
                RECTANGLE(4000, -1000, 6000, 1000)),
        FEATURE("'role':'hazard','rate':0.02,'radius':200,'position_sd':300", "LineString",
                "[[5000,-800],[5000,800]]"),
    };

    for (size_t i = 0; i < WR_COUNT(hazards); i++) {
        const wr_result *result = list_routes(scenario_of(text_of(PLANE_TRIP "%s", hazards[i])));
        int north = 0;
        int south = 0;

        assert_near(wr_result_route(result, 0)->length_m, 10000, 1e-9);
        for (size_t j = 1; wr_result_route(result, j); j++) {
            const wr_route *route = wr_result_route(result, j);

            assert_true(route->length_m >= wr_result_route(result, j - 1)->length_m);
            north += offset_at_middle(route) > 990;
            south += offset_at_middle(route) < -990;
        }
        assert_true(north >= 2 && south >= 2);
    }
}

/* The best route is two tangents and an arc, and meets nothing. */
TEST(a_certain_hazard_is_passed_closely)
{
    const wr_result *result =
        run(scenario_of(PLANE_TRIP DISC("'radius':1000,'rate':0.005", "[5000,0]")), NULL);
    double length = 2 * sqrt(5000 * 5000 - 1000 * 1000) + 2000 * asin(0.2);

    assert_near(wr_result_summary(result)->best->mean, 100 - 0.02 * length / 20, 0.05);
}

TEST(a_mild_hazard_is_cut_through)
{
    wr_plan_options options = wr_default_plan_options();

    options.indifference = 0.01;
    const wr_result *result =
        run(scenario_of(PLANE_TRIP DISC("'radius':3000,'rate':1e-6", "[5000,0]")), &options);
    assert_near(wr_result_summary(result)->best->length_m, 10000, 20);
}

/* Going round costs 0.2; going through costs 0.002 * 200 = 0.4. */
TEST(a_hazard_too_rare_for_the_training_worlds_is_still_gone_round)
{
    wr_plan_options options = wr_default_plan_options();

    options.indifference = 0.05;
    const wr_result *result =
        run(scenario_of(PLANE_TRIP DISC("'radius':1000,'rate':1,'exists':0.002", "[5000,0]")),
            &options);
    assert_true(fabs(offset_at_middle(wr_result_summary(result)->best)) > 990);
}

TEST(a_drawn_route_competes_and_is_not_generated_again)
{
    const wr_result *result = run(scenario_of(PLANE_TRIP DIRECT), NULL);

    assert_int_equal(wr_result_summary(result)->route_count, 1);
    assert_string_equal(wr_result_summary(result)->best->name, "direct");
}

TEST(a_hazard_that_fills_one_street_sends_the_route_down_another)
{
    const wr_result *result =
        run(scenario_of(PLANE_TRIP BLOCK("north", RECTANGLE(3000, 200, 7000, 9000))
                            BLOCK("south", RECTANGLE(3000, -1500, 7000, -200))
                                DISC("'radius':400,'rate':0.05,'position_sd':50", "[5000,0]")),
            NULL);

    assert_near(wr_result_summary(result)->best->length_m, 4000 + 2 * hypot(3000, 1500), 1);
}

TEST(generated_routes_respect_the_endurance)
{
    const wr_result *result =
        list_routes(scenario_of(START("'frame':'plane','speed':20,'endurance':512", "[0,0]") GOAL(
            "[10000,0]") DISC("'radius':1000,'rate':0.005,'position_sd':300", "[5000,0]")));

    assert_true(wr_result_summary(result)->route_count > 1);
    for (size_t i = 0; wr_result_route(result, i); i++) {
        assert_true(wr_result_route(result, i)->duration_s <= 512 + 1e-9);
    }
}

static double true_score(const char *file, const wr_route *route)
{
    const char *line = "";

    for (size_t i = 0; i < route->waypoint_count; i++) {
        line = text_of("%s%s[%.17g,%.17g]", line, i > 0 ? "," : "", route->waypoints[i].x,
                       route->waypoints[i].y);
    }

    const char *layer =
        write_scratch("found.geojson", collection(text_of(ROUTE("found", "[%s]"), line)));
    return route_named(simulate(load_with(file, text_of("route=%s", layer), NULL), 100000), "found")
        ->mean;
}

/* The work is what half a second buys on two slow cores. A score's standard deviation is about 25,
 * so 100,000 trials measure it to 0.08, which takes up a sixth of the allowance. */
TEST(the_search_comes_near_the_reference_scores)
{
    static const char *const fields[] = {"field-still", "field-moving"};
    const json_t *answers = parsed(read_whole(CASE("quality.json")));

    for (size_t i = 0; i < WR_COUNT(fields); i++) {
        const char *file = text_of(CASE("scores/%s.geojson"), fields[i]);
        wr_plan_options options = wr_default_plan_options();

        options.work = "7000000+2000000";
        const wr_route *best = wr_result_summary(run(load_with(file, NULL, NULL), &options))->best;
        assert_true(
            true_score(file, best) >=
            json_number_value(json_object_get(json_object_get(answers, fields[i]), "reference")) -
                0.5);
        assert_in_range(best->waypoint_count, 3, 12);
    }
}

/* A hazard across the whole corridor ends at 300 s. The straight way is in it from 245 s. */
TEST(a_route_can_spend_time_to_let_a_hazard_pass)
{
    const wr_result *result =
        run(scenario_of(PLANE_TRIP FEATURE("'role':'hazard','rate':1,'until':300", "Polygon",
                                           RECTANGLE(4900, -9e4, 5100, 9e4))),
            NULL);
    const wr_route *best = wr_result_summary(result)->best;

    assert_near(best->arrival, 1, 1e-3);
    assert_near(best->duration_s, 300 + 5100 / 20.0, 15);
}

TEST(a_tiny_hazard_on_a_long_trip_is_gone_round)
{
    const wr_result *result =
        run(scenario_of(PLANE_TRIP DISC("'radius':4,'rate':5,'position_sd':1", "[3333,1]")), NULL);

    assert_near(wr_result_summary(result)->best->mean, 90, 0.01);
}

TEST(the_choice_is_held_against_the_shortest_and_the_safest)
{
    const wr_result *result = run(
        scenario_of(PLANE_TRIP DISC("'radius':1000,'rate':0.002,'position_sd':700", "[5000,0]")),
        NULL);
    const wr_summary *summary = wr_result_summary(result);

    assert_near(summary->shortest->length_m, 10000, 1e-9);
    assert_true(summary->best->interval[0] > summary->shortest->interval[1]);
    /* It need only escape harm in the 2,048 training worlds. */
    assert_true(summary->safest->arrival > 1 - 1.0 / 2048 &&
                summary->safest->mean < summary->best->mean);

    assert_ptr_equal(wr_result_trade_off(result, 0), summary->shortest);
    assert_non_null(wr_result_trade_off(result, 3));
    for (size_t i = 1; wr_result_trade_off(result, i); i++) {
        assert_true(wr_result_trade_off(result, i)->duration_s >
                    wr_result_trade_off(result, i - 1)->duration_s);
        assert_true(wr_result_trade_off(result, i)->arrival >
                    wr_result_trade_off(result, i - 1)->arrival);
    }
    assert_contains(formatted(result, "txt"), "The guarantee is among these candidates");
}

/* Past the wall's end is 15 times as far as straight through. */
TEST(a_way_round_may_be_many_times_the_shortest)
{
    static const char *const walls[] = {
        FEATURE("'role':'hazard','rate':0.0005", "Polygon", RECTANGLE(4000, -75000, 6000, 75000)),
        FEATURE("'role':'hazard','rate':0.0005", "Polygon", RECTANGLE(4000, -75000, 6000, -25000))
            FEATURE("'role':'hazard','rate':0.0005", "Polygon",
                    RECTANGLE(4000, -25000, 6000, 25000))
                FEATURE("'role':'hazard','rate':0.0005", "Polygon",
                        RECTANGLE(4000, 25000, 6000, 75000)),
    };
    double length = 2 * hypot(4000, 75000) + 2000;
    wr_plan_options options = wr_default_plan_options();

    options.max_loss = 0.01;
    for (size_t i = 0; i < WR_COUNT(walls); i++) {
        const wr_result *result =
            run(scenario_of(text_of(START("'frame':'plane','speed':20,'time_cost':0.002", "[0,0]")
                                        GOAL("[10000,0]") "%s",
                                    walls[i])),
                &options);

        require(wr_result_summary(result)->best);
        assert_near(wr_result_summary(result)->best->length_m, length, 0.02 * length);
    }
}

static wr_plan_options short_search(void)
{
    wr_plan_options options = wr_default_plan_options();

    options.work = "2000000+200000";
    return options;
}

/* At best the vehicle reaches the disc just as that ends, with 50 s still to go. */
TEST(a_hazard_on_the_goal_is_outlasted)
{
    wr_plan_options options = short_search();
    static const double ends[] = {800, 1500, 5000};

    for (size_t i = 0; i < WR_COUNT(ends); i++) {
        const wr_result *result =
            run(scenario_of(text_of(
                    PLANE_TRIP DISC("'radius':1000,'rate':1,'until':%g", "[10000,0]"), ends[i])),
                &options);

        assert_near(wr_result_summary(result)->best->mean, 100 - 0.02 * (ends[i] + 50), 0.5);
    }
}

TEST(a_slower_patrol_that_was_alerted_from_afar_is_outrun)
{
    wr_plan_options options = short_search();
    const wr_result *result = run(
        scenario_of(PLANE_TRIP FEATURE("'role':'sensor','radius':100", "Point", "[0,0]") FEATURE(
            "'role':'patrol','speed':10,'fire_range':500", "Point", "[5000,0]")),
        &options);

    assert_true(wr_result_summary(result)->shortest->arrival < 0.01);
    assert_near(wr_result_summary(result)->best->arrival, 1, 0);
}

/* The other corridor is 14,325 m long, and time costs 0.004 a metre. */
TEST(the_other_corridor_is_found_with_a_turn_radius_or_when_it_is_late)
{
    wr_plan_options options = short_search();
    static const struct {
        const char *setting;
        double reward;
    } cases[] = {
        {"'turn_radius':1", 100}, {"'turn_radius':100", 100}, {"'latest_arrival':1200", 0}};

    for (size_t i = 0; i < WR_COUNT(cases); i++) {
        const wr_result *result = run(
            scenario_of(text_of(
                START("'frame':'plane','speed':10,'time_cost':0.04,%s", "[0,0]") GOAL("[10000,0]")
                    FEATURE("'role':'area'", "Polygon", RECTANGLE(-500, -300, 10500, 3600))
                        BLOCK("ridge", RECTANGLE(1000, 300, 9000, 3000))
                            DISC("'radius':500,'rate':1", "[4000,0]"),
                cases[i].setting)),
            &options);

        assert_near(wr_result_summary(result)->best->mean,
                    cases[i].reward - 0.004 * (2 * hypot(1000, 3000) + 8000), 0.5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(candidates_pass_on_both_sides_at_several_margins_and_cut_through),
        cmocka_unit_test(a_certain_hazard_is_passed_closely),
        cmocka_unit_test(a_mild_hazard_is_cut_through),
        cmocka_unit_test(a_hazard_too_rare_for_the_training_worlds_is_still_gone_round),
        cmocka_unit_test(a_drawn_route_competes_and_is_not_generated_again),
        cmocka_unit_test(a_hazard_that_fills_one_street_sends_the_route_down_another),
        cmocka_unit_test(generated_routes_respect_the_endurance),
        cmocka_unit_test(the_search_comes_near_the_reference_scores),
        cmocka_unit_test(a_route_can_spend_time_to_let_a_hazard_pass),
        cmocka_unit_test(a_tiny_hazard_on_a_long_trip_is_gone_round),
        cmocka_unit_test(the_choice_is_held_against_the_shortest_and_the_safest),
        cmocka_unit_test(a_way_round_may_be_many_times_the_shortest),
        cmocka_unit_test(a_hazard_on_the_goal_is_outlasted),
        cmocka_unit_test(a_slower_patrol_that_was_alerted_from_afar_is_outrun),
        cmocka_unit_test(the_other_corridor_is_found_with_a_turn_radius_or_when_it_is_late),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
