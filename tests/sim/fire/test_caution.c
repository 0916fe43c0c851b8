/* On random ground, a fire is alight wherever and whenever an independent method says that it is,
 * on its grid and off it. WAYRANK_REPEATS gives more cases. */
#include "tests/sim/fire/burnt.h"

#include <stdlib.h>

#define TRIP START("'frame':'plane','speed':2", "[0,0]") GOAL("[10000,0]")
#define SPREAD 0.3
#define BURNS_FOR 60.0

typedef struct weather {
    double speed;
    double heading;
} weather;

static int repeats(int usual)
{
    const char *text = getenv("WAYRANK_REPEATS");

    return text ? (int)strtol(text, NULL, 10) : usual;
}

static weather any_weather(void)
{
    return (weather){whole(0, 2) == 0 ? 0 : uniform(0, 16), uniform(0, 360)};
}

static double time_for(weather w, wr_point d)
{
    return ellipse_time(d, SPREAD * (1 + w.speed / 2), 1 + w.speed / 4, w.heading);
}

static const char *fire_of(weather w, const char *more, const char *type, const char *coordinates)
{
    return text_of(FEATURE("'role':'fire','spread':%g,'burns_for':%g,'wind_speed':%.17g,"
                           "'wind_heading':%.17g%s",
                           "%s", "%s"),
                   SPREAD, BURNS_FOR, w.speed, w.heading, more, type, coordinates);
}

static const char *listed(const wr_point *points, size_t count)
{
    const char *text = "";

    for (size_t i = 0; i < count; i++) {
        text = text_of("%s%s[%.17g,%.17g]", text, i > 0 ? "," : "", points[i].x, points[i].y);
    }
    return text_of("[%s]", text);
}

static wr_point any_place(double spread)
{
    return (wr_point){5000 + uniform(-spread, spread), uniform(-spread, spread)};
}

typedef struct tally {
    int places;
    int late;
} tally;

/* A grid cannot follow every tip of a front, but it is never a whole cell behind. Returns whether
 * the place itself has caught by the true time. */
static bool check_caught(tally *t, burnt b, wr_point place, double time)
{
    bool is_late = catches(b, place.x, place.y) > time + 0.01;
    double earliest = INFINITY;

    for (int i = 0; is_late && i < 9; i++) {
        int row = i / 3;

        earliest = wr_min(earliest, catches(b, place.x + (i % 3 - 1) * b.fire->grid.cell,
                                            place.y + (row - 1) * b.fire->grid.cell));
    }
    require(!is_late || earliest <= time);
    t->places++;
    t->late += is_late;
    return !is_late;
}

static void check_burning(tally *t, burnt b, wr_point place, double time)
{
    if (check_caught(t, b, place, time)) {
        require(is_alight(b, place, time + 0.01 * BURNS_FOR));
        require(is_alight(b, place, time + 0.99 * BURNS_FOR));
    }
}

/* The manual states this share. */
static void require_seldom_late(tally t)
{
    print_message("late at %d of %d places\n", t.late, t.places);
    require(t.places > 1000 && t.late <= t.places / 1000);
}

/* A convex fire stays convex, and each spell of wind adds its own reach in every direction. So a
 * point of the front is the sum of the points of each that lie furthest that way. */
static wr_point furthest_of_ellipse(weather w, double heading, double seconds)
{
    const double step = 1e-4;
    double head = SPREAD * (1 + w.speed / 2);
    double reach = support(toward(heading), head, 1 + w.speed / 4, w.heading);
    double turn = (support(toward(heading + step), head, 1 + w.speed / 4, w.heading) -
                   support(toward(heading - step), head, 1 + w.speed / 4, w.heading)) /
                  (2 * step * M_PI / 180);

    return wr_scale(wr_add(wr_scale(toward(heading), reach), wr_scale(toward(heading + 90), turn)),
                    seconds);
}

static wr_point furthest_corner(const wr_point *ring, double heading)
{
    wr_point best = ring[0];

    for (size_t i = 1; i < 3; i++) {
        best = wr_dot(wr_subtract(ring[i], best), toward(heading)) > 0 ? ring[i] : best;
    }
    return best;
}

TEST(a_perimeter_in_shifting_winds)
{
    tally t = {0};

    seed_random(1);
    for (int i = 0; i < repeats(25); i++) {
        weather w = any_weather();
        double size = pow(10, uniform(1.5, 4.7));
        double every = uniform(1500, 6000);
        double turn = whole(0, 1) * uniform(-170, 170);
        wr_point ring[] = {any_place(size), any_place(size), any_place(size), {0, 0}};
        const char *shifts =
            turn != 0 ? text_of(",'wind_shift':%.17g,'shift_every':%.17g", turn, every) : "";

        ring[3] = ring[0];

        burnt b = burn(scenario_of(
            text_of(TRIP "%s", fire_of(w, text_of("%s,'position_sd':%d", shifts, 300 * whole(0, 1)),
                                       "Polygon", text_of("[%s]", listed(ring, 4))))));

        for (int j = 0; j < 400; j++) {
            double heading = uniform(0, 360);
            double time = uniform(0, 4 * every);
            wr_point place = wr_add(furthest_corner(ring, heading), b.offset);

            for (int spell = 0; spell * every < time; spell++) {
                place = wr_add(place,
                               furthest_of_ellipse((weather){w.speed, w.heading + spell * turn},
                                                   heading, wr_min(time - spell * every, every)));
            }
            check_burning(&t, b, place, time);
        }
    }
    require_seldom_late(t);
}

enum {
    WALLS = 5,
    ENDS = 2 * WALLS,
};

static double side_of(wr_point a, wr_point b, wr_point p)
{
    return wr_cross(wr_subtract(b, a), wr_subtract(p, a));
}

static double time_in_sight(weather w, const wr_point *ends, wr_point from, wr_point to)
{
    for (const wr_point *e = ends; e < ends + ENDS; e += 2) {
        if (side_of(from, to, e[0]) * side_of(from, to, e[1]) < 0 &&
            side_of(e[0], e[1], from) * side_of(e[0], e[1], to) < 0) {
            return INFINITY;
        }
    }
    return time_for(w, wr_subtract(to, from));
}

/* The quickest way bends only at the ends of barriers. */
static double time_round(weather w, const wr_point *ends, const double *times, wr_point source,
                         wr_point place)
{
    double least = time_in_sight(w, ends, source, place);

    for (size_t i = 0; i < ENDS; i++) {
        least = wr_min(least, times[i] + time_in_sight(w, ends, ends[i], place));
    }
    return least;
}

TEST(a_fire_among_barriers_with_narrow_gaps_and_far_ends)
{
    tally t = {0};

    seed_random(2);
    for (int i = 0; i < repeats(15); i++) {
        weather w = any_weather();
        wr_point source = any_place(3000);
        wr_point ends[ENDS];
        double times[ENDS];
        const char *text = fire_of(w, "", "Point", text_of("[%.17g,%.17g]", source.x, source.y));

        for (size_t j = 0; j < ENDS; j++) {
            ends[j] = any_place(whole(0, 3) == 0 ? 30000 : 5000);
            times[j] = INFINITY;
        }

        /* The second goes on from the first, after a gap of a metre. */
        wr_point along = wr_direction(wr_subtract(ends[1], ends[0]));
        ends[2] = wr_add(ends[1], along);
        ends[3] = wr_add(ends[1], wr_scale(along, 20000));
        for (size_t j = 0; j < ENDS; j += 2) {
            text = text_of("%s" FEATURE("'role':'barrier'", "LineString", "%s"), text,
                           listed(ends + j, 2));
        }
        for (size_t j = 0; j < (size_t)ENDS * ENDS; j++) {
            times[j % ENDS] = time_round(w, ends, times, source, ends[j % ENDS]);
        }

        burnt b = burn(scenario_of(text_of(TRIP "%s", text)));
        bool is_warned = strstr(warnings_of(b.scenario), "strip of fuel") != NULL;

        for (int j = 0; !is_warned && j < 400; j++) {
            wr_point place = any_place(9000);
            double time = time_round(w, ends, times, source, place);

            if (time < 1e6) {
                check_burning(&t, b, place, time);
            }
        }
    }
    require_seldom_late(t);
}

enum {
    PATCHES = 6,
    SIDE = 81, /* of the lattice on which the reference steps */
    STRIDE = 5,
};

#define SPACING 50.0

typedef struct patch {
    wr_point ends[2];
    double radius;
    double factor;
} patch;

static wr_point node_place(int node)
{
    int row = node / SIDE;

    return (wr_point){3000 + SPACING * (node % SIDE), -2000 + SPACING * row};
}

static double slowness_at(const patch *patches, wr_point place)
{
    double fuel = 1;

    for (const patch *p = patches; p < patches + PATCHES; p++) {
        fuel *= wr_distance_to_segment(place, p->ends[0], p->ends[1]) <= p->radius ? p->factor : 1;
    }
    return 1 / fuel;
}

/* Dijkstra's method, with every step up to STRIDE long and the fuel summed along it. Each time is
 * that of a real path, so the truth is no later. */
static void step_finely(weather w, const patch *patches, double *times)
{
    enum {
        FINE = 4,
        FINE_SIDE = FINE * SIDE
    };
    static double slowness[FINE_SIDE][FINE_SIDE];
    bool is_done[SIDE * SIDE] = {false};

    for (int i = 0; i < FINE_SIDE * FINE_SIDE; i++) {
        int row = i / FINE_SIDE;
        wr_point place = {3000 + SPACING * (i % FINE_SIDE) / FINE, -2000 + SPACING * row / FINE};

        slowness[row][i % FINE_SIDE] = slowness_at(patches, place);
        times[i % (SIDE * SIDE)] = INFINITY;
    }
    times[SIDE * SIDE / 2] = 0;
    for (int node = SIDE * SIDE / 2; node >= 0;) {
        is_done[node] = true;
        for (int i = 0; i < (2 * STRIDE + 1) * (2 * STRIDE + 1); i++) {
            int across = i % (2 * STRIDE + 1) - STRIDE;
            int up = i / (2 * STRIDE + 1) - STRIDE;
            int x = node % SIDE;
            int y = node / SIDE;
            int other = node + up * SIDE + across;
            double drag = 0;

            if (x + across < 0 || x + across >= SIDE || y + up < 0 || y + up >= SIDE ||
                is_done[other]) {
                continue;
            }
            for (int k = 0; k < 16; k++) {
                drag += slowness[(int)(FINE * (y + up * (k + 0.5) / 16) + 0.5)]
                                [(int)(FINE * (x + across * (k + 0.5) / 16) + 0.5)];
            }
            times[other] =
                wr_min(times[other],
                       times[node] + drag / 16 * SPACING * time_for(w, (wr_point){across, up}));
        }
        node = -1;
        for (int i = 0; i < SIDE * SIDE; i++) {
            node = !is_done[i] && (node < 0 || times[i] < times[node]) ? i : node;
        }
    }
}

TEST(a_fire_in_patches_and_thin_strips_of_fuel)
{
    static double times[SIDE * SIDE];
    tally t = {0};

    seed_random(3);
    for (int i = 0; i < repeats(4); i++) {
        weather w = any_weather();
        patch patches[PATCHES];
        const char *text = fire_of(w, "", "Point", "[5000,0]");

        for (patch *p = patches; p < patches + PATCHES; p++) {
            *p = (patch){{any_place(2000), any_place(2000)},
                         pow(10, uniform(1.3, 2.7)),
                         pow(4, uniform(-1, 1))};
            text = text_of(
                "%s" FEATURE("'role':'fuel','radius':%.17g,'factor':%.17g", "LineString", "%s"),
                text, p->radius, p->factor, listed(p->ends, 2));
        }
        step_finely(w, patches, times);

        burnt b = burn(scenario_of(text_of(TRIP "%s", text)));
        for (int node = 0; node < SIDE * SIDE; node += 7) {
            check_caught(&t, b, node_place(node), times[node]);
        }
    }
    require_seldom_late(t);
}

static const wr_route *outcome_of(const char *folder, bool plans)
{
    const wr_scenario *scenario =
        load_with(text_of(CASE("faults/%s/scenario.geojson"), folder), NULL, NULL);

    return plans ? wr_result_summary(run(scenario, NULL))->best
                 : wr_result_route(simulate(scenario, 64), 0);
}

TEST(a_fire_is_met_wherever_and_whenever_a_route_goes)
{
    const wr_route *round = outcome_of("fire-perimeter-beyond-grid", true);

    assert_near(round->mean, 83, 1);
    assert_true(round->arrival > 0.99);
    assert_near(outcome_of("fire-round-barrier-end", false)->arrival, 0, 1e-6);
    assert_near(outcome_of("fire-left-out-own-departure", false)->arrival, 0, 1e-6);
}

TEST(a_closed_front_has_no_holes)
{
    assert_true(outcome_of("fire-front-has-holes", true)->arrival <= 0.5525);
}

/* Through the gap it needs 2,000 m at 3 m/s, and has 1,100 s. */
TEST(a_thin_strip_between_slow_fuels_lets_a_fire_through)
{
    const wr_scenario *scenario = scenario_of(
        START("'frame':'plane','speed':10", "[0,0]") GOAL("[10000,0]")
            DIRECT FEATURE("'role':'fire','spread':3,'from':-600", "Point", "[5000,2000]") FEATURE(
                "'role':'fuel','factor':0.01", "Polygon", RECTANGLE(-30000, 500, 5060, 1500))
                FEATURE("'role':'fuel','factor':0.01", "Polygon",
                        RECTANGLE(5065, 500, 40000, 1500)));

    assert_near(wr_result_route(simulate(scenario, 2), 0)->arrival, 0, 1e-4);
}

TEST(fuel_that_goes_right_round_the_world_lies_on_both_sides_of_the_seam)
{
    const wr_scenario *scenario = scenario_of(
        START("'speed':2", "[179.95,-15]") GOAL("[-179.95,-15]")
            FEATURE("'role':'fire','spread':0.1", "Point", "[179.998,-15]")
                FEATURE("'role':'fuel','factor':8", "Polygon", RECTANGLE(-180, -20, 180, -10)));

    for (int side = -1; side <= 1; side += 2) {
        wr_point place =
            wr_frame_move(&scenario->frame, (wr_point){179.998, -15}, (wr_point){side * 3000, 0});

        assert_near(catches(burn(scenario), place.x, place.y), 3000 / 0.8, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_perimeter_in_shifting_winds),
        cmocka_unit_test(a_fire_among_barriers_with_narrow_gaps_and_far_ends),
        cmocka_unit_test(a_fire_in_patches_and_thin_strips_of_fuel),
        cmocka_unit_test(a_fire_is_met_wherever_and_whenever_a_route_goes),
        cmocka_unit_test(a_closed_front_has_no_holes),
        cmocka_unit_test(a_thin_strip_between_slow_fuels_lets_a_fire_through),
        cmocka_unit_test(fuel_that_goes_right_round_the_world_lies_on_both_sides_of_the_seam),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
