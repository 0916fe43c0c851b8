/* The library against a plain reference, on random mixtures of features.
 * docs/how-to/run-the-tests.md says how to run more cases and how to add a feature. */
#include "tests/reference/reference.h"
#include "wayrank/wayrank.h"

#include <dirent.h>
#include <jansson.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

/* A case with nothing uncertain needs one world, and so can afford fine steps. */
enum {
    FINE_STEPS = 4000,
    COARSE_STEPS = 500,
    WORLDS = 120,
    SECOND_LOOK = 16
};

static const char *const measure_names[] = {"arrival", "time", "exposure", "score"};

typedef struct verdict {
    bool is_refused;
    bool leaves_grid; /* of a fire, beyond which the manual promises only caution */
    int faults;
    char text[2048];
} verdict;

__attribute__((format(printf, 2, 3))) static void tell(verdict *found, const char *format, ...)
{
    size_t used = strlen(found->text);
    va_list arguments;

    va_start(arguments, format);
    (void)vsnprintf(found->text + used, sizeof found->text - used, format, arguments);
    va_end(arguments);
}

static void empty_folder(const char *path)
{
    DIR *folder = opendir(path);

    if (folder) {
        for (struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
            (void)unlinkat(dirfd(folder), entry->d_name, 0);
        }
        closedir(folder);
    }
}

/* The library's side */

/* The library gives only a score and a chance of arrival. With every other price at zero, the
 * score is minus the time or the exposure. */
static void price_only(test_case *scene, measure wanted)
{
    value *start = scene->features[THE_START].values;

    start[LOSS_COST] = start[FUEL_COST] = scene->features[THE_GOAL].values[REWARD] = fixed(0);
    start[TIME_COST] = fixed(wanted == TIME);
    for (int i = 0; wanted == TIME && i < scene->feature_count; i++) {
        scene->features[i].values[COST_RATE].law = ABSENT;
    }
}

/* The manual leaves the size of a fire's cells to the library, which tells it. */
static void read_cells(const wr_scenario *scenario, test_case *scene)
{
    char *text = NULL;

    assert_int_equal(wr_scenario_describe(scenario, "json", &text, NULL), WR_OK);

    json_t *root = json_loads(text, 0, NULL);
    json_t *features = json_object_get(root, "features");

    for (size_t i = 0; i < json_array_size(features); i++) {
        const char *name = "";
        double cell = 0;

        if (json_unpack(json_array_get(features, i), "{sss{sF}}", "name", &name, "properties",
                        "cell", &cell) == 0) {
            scene->features[strtol(name + strlen("fire"), NULL, 10)].values[CELL] = fixed(cell);
        }
    }
    json_decref(root);
    free(text);
}

static void hear_note(const char *text, void *context)
{
    verdict *found = context;

    found->leaves_grid |= strstr(text, "beyond its grid") != NULL;
}

static wr_result *simulate(test_case *scene, const char *folder, uint64_t trials, verdict *found)
{
    static case_files files;
    wr_load_options loading = wr_default_load_options();
    wr_plan_options options = wr_default_plan_options();
    wr_scenario *scenario = NULL;
    wr_result *result = NULL;
    wr_error error;

    write_case(scene, folder, &files);
    loading.on_note = hear_note;
    loading.context = found;
    loading.layers = files.layers;
    loading.layer_count = files.layer_count;
    loading.settings = files.settings;
    loading.setting_count = files.setting_count;

    options.job = WR_JOB_SIMULATE;
    options.trials = trials;
    options.threads = 1;
    options.criterion = "arrival";
    options.confidence = 0.6827; /* so that an interval reaches one standard error each way */
    options.pursuit_step = 0.01;

    if (wr_scenario_load(files.scenario, &loading, &scenario, &error) == WR_OK &&
        wr_plan(scenario, &options, &result, &error) == WR_OK) {
        read_cells(scenario, scene);
    } else {
        found->is_refused = true;
        tell(found, "  %s\n", error.message);
    }
    wr_scenario_free(scenario);
    return result;
}

static estimate estimate_from(double mean, const double interval[2])
{
    return (estimate){{mean, mean}, fmax(interval[1] - mean, mean - interval[0])};
}

/* The case's own files are written last. `copy` ends as the case, with the cells that were used. */
static void ask_library(const test_case *scene, test_case *copy, const char *folder,
                        uint64_t trials, estimate estimates[MEASURE_COUNT], verdict *found)
{
    for (measure wanted = TIME; wanted <= SCORE && !found->is_refused; wanted++) {
        *copy = *scene;
        if (wanted != SCORE) {
            price_only(copy, wanted);
        }
        wr_result *result = simulate(copy, folder, trials, found);

        if (result) {
            const wr_route *route = wr_result_route(result, 0);

            estimates[ARRIVAL] = estimate_from(route->arrival, route->value_interval);
            estimates[wanted] = estimate_from(route->mean, route->interval);
            if (wanted != SCORE) {
                estimates[wanted].mean = (bounds){-route->mean, -route->mean};
            }
        }
        wr_result_free(result);
    }
}

/* The comparison */

/* `effort` multiplies the worlds, and `errors` is how many standard errors are allowed. */
static verdict compare(const test_case *scene, const char *folder, int effort, double errors)
{
    static test_case copy;
    bool is_uncertain = scene->mixture & WITH_UNCERTAINTY;
    int worlds = is_uncertain ? WORLDS * effort : 1;
    int trials = 2 * worlds * (scene->mixture & (WITH_FIRE | WITH_AGENTS) ? 1 : 8);
    estimate given[MEASURE_COUNT] = {0};
    estimate expected[MEASURE_COUNT];
    verdict found = {0};

    empty_folder(folder);
    ask_library(scene, &copy, folder, (uint64_t)trials, given, &found);
    if (found.is_refused) {
        return found;
    }
    estimate_case(&copy, is_uncertain ? COARSE_STEPS : FINE_STEPS, worlds, (uint64_t)effort,
                  expected);
    for (measure i = 0; i < MEASURE_COUNT; i++) {
        bounds right = expected[i].mean;
        double mean = given[i].mean.low;

        /* The reference may not have met a rare world. The library's interval allows for those, so
         * scaled to the reference's count it is a floor under that one's error. */
        double own = fmax(expected[i].error, given[i].error * sqrt((double)trials / worlds));
        double error = is_uncertain ? hypot(given[i].error, own) : 0;
        double allowed = errors * error + 1e-6 * (1 + fabs(mean));
        bool agrees = mean >= right.low - allowed && mean <= right.high + allowed;

        if (found.leaves_grid) {
            agrees = i != ARRIVAL || mean <= right.high + allowed;
        }
        found.faults += !agrees;
        tell(&found, "  %-8s %12.6g, against %.6g to %.6g, give or take %.2g%s\n", measure_names[i],
             mean, right.low, right.high, allowed, agrees ? "" : "   <- differs");
    }
    return found;
}

/* A quick look with a tight limit, and a long one at whatever that leaves in doubt. */
static verdict judge(const test_case *scene, const char *folder)
{
    verdict found = compare(scene, folder, 1, 2.5);

    if (found.faults > 0 && scene->mixture & WITH_UNCERTAINTY) {
        found = compare(scene, folder, SECOND_LOOK, 4.5);
    }
    return found;
}

static bool fails_alike(verdict found, verdict first)
{
    return first.is_refused ? strcmp(found.text, first.text) == 0 : found.faults > 0;
}

/* Takes away every feature and property that the failure does not need. */
static verdict reduce(test_case *scene, const char *folder, verdict first)
{
    for (int i = scene->feature_count; i-- > 0;) {
        feature *item = &scene->features[i];
        role kind = item->role;

        item->role = kind >= HAZARD ? UNUSED : kind;
        if (item->role == UNUSED && fails_alike(judge(scene, folder), first)) {
            continue;
        }
        item->role = kind;
        for (property key = 0; key < PROPERTY_COUNT && kind != FUEL; key++) {
            value given = item->values[key];

            if (given.law != ABSENT && key != TIME_COST && key != WIND_SPEED &&
                key != WIND_HEADING) {
                item->values[key].law = ABSENT;
                item->values[key].terms[0] = 0;
                if (!fails_alike(judge(scene, folder), first)) {
                    item->values[key] = given;
                }
            }
        }
    }
    return judge(scene, folder);
}

static bool passes(unsigned long seed, bool reduces)
{
    const char *parent = getenv("TMPDIR");
    test_case *scene = generate_case(seed, ~0U);
    char folder[256];

    (void)snprintf(folder, sizeof folder, "%s/wayrank-case-%lu-XXXXXX", parent ? parent : "/tmp",
                   seed);
    assert_non_null(mkdtemp(folder));

    verdict found = judge(scene, folder);
    bool is_right = !found.is_refused && found.faults == 0;

    if (!is_right && reduces) {
        found = reduce(scene, folder, found);
    }
    if (!is_right || reduces) {
        print_error("Seed %lu, mixture %#x, in %s:\n%s", seed, scene->mixture, folder, found.text);
    } else {
        empty_folder(folder);
        (void)rmdir(folder);
    }
    free(scene);
    return is_right;
}

static void random_mixtures_agree_with_the_reference(void **state __attribute__((unused)))
{
    const char *wanted = getenv("WAYRANK_CASES");
    char *rest = "";
    unsigned long count = wanted ? strtoul(wanted, &rest, 10) : USUAL_CASES;
    unsigned long first = *rest == '@' ? strtoul(rest + 1, NULL, 10) : 1;
    unsigned long failures = 0;

    assert_true(count > 0);
    for (unsigned long seed = first; seed < first + count; seed++) {
        failures += !passes(seed, count == 1);
    }
    if (failures > 0) {
        fail_msg("%lu of %lu cases differ. To reduce one, set WAYRANK_CASES=1@SEED.", failures,
                 count);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_mixtures_agree_with_the_reference)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
