/* A fire's front, against closed forms. */
#include "tests/sim/fire/burnt.h"

#define FIRE(properties) FEATURE("'role':'fire','cell':50," properties, "Point", "[5000,0]")
#define SLOW_TRIP START("'frame':'plane','speed':1", "[0,0]") GOAL("[10000,0]")

/* The fan of strides promises 2.5%, and a little more at the head of the longest ellipse. */
#define LATENESS 0.025
#define ROUNDING 1e-4

/* Never late, and early by no more than the strides' error and the time to cross a cell and a half
 * on the diagonal. */
static void require_cautious(double time, double exact, double seconds_a_cell)
{
    double earliest = exact / (1 + LATENESS + ROUNDING) - 1.5 * M_SQRT2 * seconds_a_cell;

    assert_near(time, (earliest + exact) / 2, (exact - earliest) / 2 + 1e-3);
}

TEST(the_front_is_the_ellipse_in_even_fuel_and_a_steady_wind)
{
    static const double winds[] = {0, 2, 8, 16};
    static const double headings[] = {0, 4, 13, 45, 71, 160, 222, 273};

    for (size_t i = 0; i < WR_COUNT(winds) * WR_COUNT(headings); i++) {
        double wind = winds[i / WR_COUNT(headings)];
        double heading = headings[i % WR_COUNT(headings)];
        burnt b = burn(scenario_of(
            text_of(SLOW_TRIP FEATURE(
                        "'role':'fire','cell':150,'spread':0.2,'wind_speed':%g,'wind_heading':%g",
                        "Point", "[5000,0]"),
                    wind, heading)));
        const wr_grid *grid = &b.fire->grid;

        for (size_t cell = 0; cell < wr_cell_count(grid); cell++) {
            wr_point d = wr_subtract(wr_grid_place(grid, wr_middle_of_cell(grid, cell)),
                                     (wr_point){5000, 0});
            double exact = ellipse_time(d, 0.2 * (1 + 0.5 * wind), 1 + 0.25 * wind, heading);

            double lead = 0.25 * wind / 2 * grid->cell / (0.2 * (1 + 0.5 * wind));
            double slowest = ellipse_time(toward(heading + 180), 0.2 * (1 + 0.5 * wind),
                                          1 + 0.25 * wind, heading);

            require(b.ignition_times[cell] <= exact + 1e-6);
            require(b.ignition_times[cell] >=
                    exact / (1 + (wind > 8 ? 0.045 : LATENESS) + 2 * ROUNDING) -
                        M_SQRT2 * grid->cell * slowest - lead);
            assert_near(catches(b, 5000 + d.x, d.y), exact, 1e-6 * exact + 1e-6);
        }
    }
}

/* By Huygens's principle the two spells' ellipses add, and so do their reaches. */
TEST(after_a_shift_of_the_wind_the_front_is_the_sum_of_two_ellipses)
{
    burnt b = burn(scenario_of(SLOW_TRIP FIRE(
        "'spread':0.5,'wind_speed':4,'wind_heading':10,'wind_shift':80,'shift_at':1200")));
    const wr_grid *grid = &b.fire->grid;

    for (int heading = 0; heading < 360; heading += 15) {
        double exact = 1200 * support(toward(heading), 1.5, 2, 10) +
                       1500 * support(toward(heading), 1.5, 2, 90);
        double reach = 0;

        for (size_t cell = 0; cell < wr_cell_count(grid); cell++) {
            wr_point d = wr_subtract(wr_grid_place(grid, wr_middle_of_cell(grid, cell)),
                                     (wr_point){5000, 0});

            reach =
                b.ignition_times[cell] <= 2700 ? wr_max(reach, wr_dot(d, toward(heading))) : reach;
        }
        require(reach >= exact - grid->cell / M_SQRT2);
        require(reach <= exact * (1 + LATENESS) + (M_SQRT2 + 0.5) * grid->cell);
    }
}

TEST(fuel_multiplies_the_speed)
{
    burnt b = burn(scenario_of(SLOW_TRIP FIRE("'spread':0.5") FEATURE(
        "'role':'fuel','factor':0.25", "Polygon", RECTANGLE(6025, -90000, 7025, 90000))));

    assert_near(catches(b, 6000, 0), 1000 / 0.5, 1);
    require_cautious(catches(b, 9000, 0), 3000 / 0.5 + 1000 / 0.125, 50 / 0.5);
}

TEST(a_fire_runs_uphill_and_creeps_down)
{
    burnt b = burn(scenario_of(SLOW_TRIP FIRE("'spread':0.5")));
    wr_fire sloping = *b.fire;
    wr_hazard hazard = *b.hazard;
    size_t count = wr_cell_count(&sloping.grid);
    float *heights = keep(calloc(count, sizeof *heights), free);
    float *ignition_times =
        keep(calloc(wr_ignition_times_size(&sloping), sizeof *ignition_times), free);

    for (size_t i = 0; i < count; i++) {
        heights[i] = (float)(0.08 * 50 * wr_middle_of_cell(&sloping.grid, i).x);
    }
    sloping.heights[0] = heights;
    sloping.surface_count = 1;
    sloping.fastest.plains = keep(calloc(count, 1), free);
    sloping.boost = 1 + 5 * 0.08;
    sloping.is_on_plain = false;
    hazard.fire = &sloping;
    wr_spread_fire_sample(
        &hazard, &(wr_fire_sample){.seeds = sloping.seeds, .spread = 0.5, .first_shift = INFINITY},
        INFINITY, ignition_times, keep(calloc(3 * count, 4), free));

    b.ignition_times = ignition_times;
    assert_near(catches(b, 8000, 0), 3000 / (0.5 * (1 + 5 * 0.08)), 1);
    require_cautious(catches(b, 2000, 0), 3000 / (0.5 * (1 - 5 * 0.08)), 50 / 0.3);
}

TEST(no_stride_jumps_a_barrier_however_it_slants)
{
    seed_random(7);
    for (int i = 0; i < 20; i++) {
        wr_point across = toward(uniform(0, 360));
        wr_point middle = wr_add((wr_point){5000, 0}, wr_scale(across, uniform(400, 900)));
        wr_point a = wr_add(middle, wr_scale(wr_left_of(across), 1e5));
        wr_point c = wr_add(middle, wr_scale(wr_left_of(across), -1e5));
        burnt b = burn(scenario_of(text_of(
            SLOW_TRIP FEATURE(
                "'role':'fire','cell':150,'spread':0.2,'wind_speed':16,'wind_heading':%g", "Point",
                "[5000,0]") FEATURE("'role':'barrier'", "LineString", "[[%.9g,%.9g],[%.9g,%.9g]]"),
            uniform(0, 360), a.x, a.y, c.x, c.y)));
        const wr_grid *grid = &b.fire->grid;

        for (size_t cell = 0; cell < wr_cell_count(grid); cell++) {
            double beyond = wr_dot(
                wr_subtract(wr_grid_place(grid, wr_middle_of_cell(grid, cell)), middle), across);

            /* It is taken to get round the end where the barrier leaves the grid. */
            require(beyond < grid->cell ||
                    b.ignition_times[cell] >=
                        wr_fire_bounds_in(b.fire, b.ignition_times)->escapes_at);
        }
        require(catches(b, middle.x - 200 * across.x, middle.y - 200 * across.y) < INFINITY);
    }
}

TEST(a_fire_goes_round_the_end_of_a_barrier)
{
    burnt b = burn(scenario_of(SLOW_TRIP FIRE("'spread':0.5") FEATURE(
        "'role':'barrier'", "LineString", "[[6000,-90000],[6000,2000]]")));
    double exact = 2 * hypot(1000, 2000) / 0.5;

    require_cautious(catches(b, 7000, 0), exact, 50 / 0.5);
}

/* Or a route along the shore would seem safe. */
TEST(the_rim_of_a_barrier_burns_and_its_inside_does_not)
{
    burnt b = burn(scenario_of(SLOW_TRIP FIRE("'spread':0.5") FEATURE(
        "'role':'obstacle','stops_fire':true", "Polygon", RECTANGLE(4000, 1010, 6000, 2000))));

    assert_near(catches(b, 5000, 1005), 1005 / 0.5, 1);
    assert_true(catches(b, 5000, 1200) == INFINITY);
}

TEST(a_perimeter_is_alight_at_once_and_spreads_from_its_edge)
{
    burnt b = burn(scenario_of(SLOW_TRIP FEATURE("'role':'fire','cell':50,'spread':0.5,'from':-100",
                                                 "Polygon", RECTANGLE(4000, -1000, 6000, 1000))));

    assert_near(catches(b, 5500, 700), -100, 0);
    assert_near(catches(b, 8000, 300), -100 + 2000 / 0.5, 50 / 0.5);
}

TEST(without_a_wind_of_its_own_it_takes_the_scenarios)
{
    burnt b = burn(scenario_of(START("'frame':'plane','speed':5", "[0,0]") GOAL("[10000,0]") FIRE(
        "'spread':0.5") FEATURE("'role':'wind','speed':4,'heading':90", "Point", "[0,0]")));

    assert_near(catches(b, 8000, 0), 3000 / 1.5, 1);
}

TEST(on_the_globe_it_keeps_its_speed_even_across_the_antimeridian)
{
    const wr_scenario *scenario = scenario_of(START("'speed':1", "[179.9,60]") GOAL(
        "[-179.9,60]") FEATURE("'role':'fire','cell':50,'spread':0.5", "Point", "[179.99,60]"));
    burnt b = burn(scenario);

    for (int heading = 0; heading < 360; heading += 90) {
        wr_point place = wr_frame_move(&scenario->frame, (wr_point){179.99, 60},
                                       wr_scale(toward(heading), 3000));

        assert_near(catches(b, place.x, place.y), 3000 / 0.5, 50 / 0.5);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_front_is_the_ellipse_in_even_fuel_and_a_steady_wind),
        cmocka_unit_test(after_a_shift_of_the_wind_the_front_is_the_sum_of_two_ellipses),
        cmocka_unit_test(fuel_multiplies_the_speed),
        cmocka_unit_test(a_fire_runs_uphill_and_creeps_down),
        cmocka_unit_test(no_stride_jumps_a_barrier_however_it_slants),
        cmocka_unit_test(a_fire_goes_round_the_end_of_a_barrier),
        cmocka_unit_test(the_rim_of_a_barrier_burns_and_its_inside_does_not),
        cmocka_unit_test(a_perimeter_is_alight_at_once_and_spreads_from_its_edge),
        cmocka_unit_test(without_a_wind_of_its_own_it_takes_the_scenarios),
        cmocka_unit_test(on_the_globe_it_keeps_its_speed_even_across_the_antimeridian),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
