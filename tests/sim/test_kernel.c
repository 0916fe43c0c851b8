/* The kernel on random scenes, world by world: against a slow integrator, against its own bounds,
 * and one vector path against another. */
#include "sim/trials.h"
#include "tests/support.h"

wr_draw_function wr_draw_wide;
wr_luck_function wr_draw_luck_wide;
wr_run_function wr_run_wide;

enum {
    HAZARDS = 5,
    SCENES = 60
};

static const char *random_points(int count, wr_point centre, double size)
{
    const char *text = "";

    for (int i = 0; i < count; i++) {
        text = text_of("%s%s[%.1f,%.1f]", text, i > 0 ? "," : "", normal(centre.x, size),
                       normal(centre.y, size));
    }
    return text;
}

static const char *random_hazard(void)
{
    static const char *const extras[] = {
        "'radius':'uniform(200, 900)','position_error':600",
        "'radius':'lognormal(400, 0.3)','position_sd':300,'exists':0.7",
        "'radius':300,'speed':'uniform(0, 30)','heading':'uniform(0, 360)'",
        "'growth':'choice(0, 2, 25)','from':'uniform(0, 400)','until':'normal(600, 100)'",
        "'radius':'normal(100, 200)','speed':'triangular(1, 2, 9)','heading':'normal(200, 20)'",
    };
    static const char *const forms[][3] = {{"Point", "", ""},
                                           {"MultiPoint", "[", "]"},
                                           {"LineString", "[", "]"},
                                           {"Polygon", "[[", "]]"}};
    int form = whole(0, 5) % 4;
    wr_point centre = {uniform(0, 10000), uniform(-1500, 1500)};
    const char *points = random_points(form == 0 ? 1 : whole(3, 14), centre, 800);

    return text_of(
        FEATURE("'role':'hazard','rate':'uniform(0, 0.004)','cost_rate':%.2f,%s", "%s", "%s%s%s"),
        0.05 * whole(0, 1), extras[whole(0, 4)], forms[form][0], forms[form][1], points,
        forms[form][2]);
}

static const wr_scenario *random_scene(void)
{
    const char *features =
        text_of(START("'frame':'plane','speed':20,'time_cost':0.02,'endurance':1100", "[0,0]")
                    GOAL("[10000,0]") ROUTE("r", "[[0,0],%s,[10000,0]]"),
                random_points(3, (wr_point){5000, 0}, 2000));

    for (int i = 0; i < HAZARDS; i++) {
        features = text_of("%s%s", features, random_hazard());
    }
    return scenario_of(features);
}

typedef struct scene {
    const wr_scenario *scenario;
    wr_course course;
    wr_hazard_draws draws[HAZARDS];
    wr_outcomes outcomes;
} scene;

static void run_scene(scene *s, const wr_kernel *kernel)
{
    const wr_itinerary *route = &s->scenario->routes[0].itinerary;
    wr_workspace workspace = {0};

    require(wr_course_compile(&s->course, s->scenario, route));
    require(wr_workspace_fit(&workspace, &s->course));
    for (size_t i = 0; i < s->scenario->source_count; i++) {
        kernel->draw(&s->scenario->hazards[i], &(wr_world_range){7, 0, 4096, WR_BLOCK},
                     &s->draws[i]);
    }
    kernel->run(&s->course, s->draws, NULL, 0, WR_BLOCK, &workspace.kernel, &s->outcomes);
    wr_workspace_free(&workspace);
}

/* Straight from the definition, on the feature's own shape. */
static bool covers(const wr_shape *shape, const wr_hazard_draws *d, size_t world, wr_point p,
                   double time)
{
    double radius = d->radius[world] + d->growth[world] * time;

    if (time < d->from[world] || time >= d->until[world]) {
        return false;
    }
    p.x -= d->x[world] + d->velocity_x[world] * time;
    p.y -= d->y[world] + d->velocity_y[world] * time;

    for (const wr_part *part = shape->parts; part < shape->parts + shape->count; part++) {
        for (size_t j = 0; j < part->count; j++) {
            if (wr_distance_to_segment(p, part->points[j], part->points[j > 0 ? j - 1 : 0]) <=
                radius) {
                return true;
            }
        }
    }
    return wr_shape_encloses(shape, p);
}

/* Sets *error to a bound on what the slices cost: half a slice at each change of rate. */
static double sliced_score(const scene *s, size_t world, double *error)
{
    const wr_itinerary *route = &s->scenario->routes[0].itinerary;
    double alive = 1;
    double paid = 0;
    double time = 0;
    bool was_inside[HAZARDS] = {false};

    *error = 0.02; /* for a stay or a gap that falls within one slice */
    for (size_t leg = 1; leg < route->count; leg++) {
        double seconds = wr_distance(route->places[leg - 1], route->places[leg]) / 20;
        int slices = (int)(seconds / 0.04) + 1;

        for (int i = 0; i < slices && time < 1100; i++) {
            double step = fmin(seconds / slices, 1100 - time);
            wr_point p = wr_between(route->places[leg - 1], route->places[leg], (i + 0.5) / slices);
            double rate = 0;
            double cost = 0.02;

            for (size_t h = 0; h < s->scenario->hazard_count; h++) {
                const wr_hazard_draws *d = &s->draws[h];
                bool inside =
                    covers(&s->scenario->hazards[h].feature->shape, d, world, p, time + step / 2);

                rate += inside * d->rate[world];
                cost += inside * d->cost_rate[world];
                *error += (inside != was_inside[h]) * step / 2 * (200 * d->rate[world] + 0.1);
                was_inside[h] = inside;
            }
            paid += cost * alive * (1 - rate * step / 2) * step;
            alive *= exp(-rate * step);
            time += step;
        }
    }
    return (time < 1100 ? 200 * alive : 0) - 100 - paid;
}

static void assert_within_bounds(const scene *s)
{
    for (size_t world = 0; world < WR_BLOCK; world++) {
        assert_true(s->outcomes.score[world] >= s->course.scores[0]);
        assert_true(s->outcomes.score[world] <= s->course.scores[1]);
    }
}

TEST(exact_times_agree_with_fine_slices)
{
    static scene s;
    const wr_kernel *kernel = NULL;
    wr_error failure;

    require(wr_choose_kernel(NULL, &kernel, &failure));
    seed_random(1);
    for (size_t i = 0; i < SCENES; i++) {
        s.scenario = random_scene();
        run_scene(&s, kernel);

        for (size_t world = i % 32; world < WR_BLOCK; world += 32) {
            double error = 0;
            double expected = sliced_score(&s, world, &error);

            assert_near(s.outcomes.score[world], expected, error);
        }
        assert_within_bounds(&s);
    }
    wr_course_free(&s.course);
}

/* Wind, a track, a dwell and fuel, which the integrator above does not know. */
static const wr_scenario *random_trip(void)
{
    const char *features = text_of(
        START("'frame':'plane','speed':20,'fuel_cost':0.01,'endurance':1500,'departures':%d",
              "[0,0]") FEATURE("'role':'goal','latest_arrival':900", "Point", "[10000,0]")
            FEATURE("'role':'stop','dwell':60", "Point", "[4000,500]")
                ROUTE("r", "[[0,0],[4000,500],%s,[10000,0]]")
                    FEATURE("'role':'wind','speed':'uniform(0, %d)','heading':'normal(%d, 30)'",
                            "Point", "[0,0]") FEATURE("'role':'hazard','rate':0.003,'radius':700,'"
                                                      "error_growth':1,'times':[50,300,600]",
                                                      "LineString", "[%s]"),
        whole(0, 200), random_points(1, (wr_point){7000, 0}, 1000), whole(1, 24), whole(0, 360),
        random_points(3, (wr_point){5000, 0}, 2000));

    for (int i = 2; i < HAZARDS; i++) {
        features = text_of("%s%s", features, random_hazard());
    }
    return scenario_of(features);
}

TEST(scores_keep_within_their_bounds_in_any_wind)
{
    static scene s;
    const wr_kernel *kernel = NULL;
    wr_error error;

    require(wr_choose_kernel(NULL, &kernel, &error));
    seed_random(19);
    for (int i = 0; i < 5 * SCENES; i++) {
        s.scenario = random_trip();
        run_scene(&s, kernel);
        assert_within_bounds(&s);
    }
    wr_course_free(&s.course);
}

TEST(every_vector_path_gives_the_same_bits)
{
    static const wr_kernel wide = {"wide", wr_draw_wide, wr_draw_luck_wide, wr_run_wide};
    static const char *const names[] = {"avx2", "avx512"};
    static scene s;
    const wr_kernel *kernels[3] = {&wide};
    const wr_kernel *portable = NULL;
    size_t count = 1;
    wr_error error;

    require(wr_choose_kernel("portable", &portable, &error));
    for (size_t i = 0; i < WR_COUNT(names); i++) {
        count += wr_choose_kernel(names[i], &kernels[count], &error);
    }

    seed_random(2);
    for (int i = 0; i < 3 * SCENES; i++) {
        s.scenario = i % 3 ? random_scene() : random_trip();
        run_scene(&s, portable);

        wr_outcomes expected = s.outcomes;
        for (size_t j = 0; j < count; j++) {
            run_scene(&s, kernels[j]);
            assert_memory_equal(&s.outcomes, &expected, sizeof expected);
        }
    }
    wr_course_free(&s.course);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(exact_times_agree_with_fine_slices),
        cmocka_unit_test(scores_keep_within_their_bounds_in_any_wind),
        cmocka_unit_test(every_vector_path_gives_the_same_bits),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
