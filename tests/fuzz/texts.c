/* The targets that need no map. */
#include "base/encoding.h"
#include "base/xml_text.h"
#include "maps/scenario/distribution.h"
#include "tests/fuzz/fuzz.h"

#include <math.h>
#include <string.h>

enum {
    EXECUTE_LISTS = 4
};

static void try_as_xml(const char *bytes, size_t length)
{
    wr_text text = {0};
    bool guessed = false;
    wr_error error = {WR_OK, ""};
    bool ok = wr_decode_xml(bytes, length, &text, &guessed, &error);

    if (fuzz_accepted(ok ? WR_OK : error.status, &error, "byte")) {
        FUZZ_CHECK(wr_is_utf8(text.items, text.count) && text.items[text.count] == '\0');
    }
    free(text.items);
}

bool fuzz_encoding(const char *bytes, size_t length)
{
    wr_text text = {0};
    bool guessed = false;
    wr_error error = {WR_OK, ""};
    bool ok = wr_decode(bytes, length, &text, &guessed, &error);

    if (fuzz_accepted(ok ? WR_OK : error.status, &error, "byte")) {
        FUZZ_CHECK(wr_is_utf8(text.items, text.count) && text.items[text.count] == '\0');
        FUZZ_CHECK(!wr_is_plain_utf8(bytes, length) ||
                   (text.count == length && memcmp(text.items, bytes, length) == 0));
    }
    free(text.items);
    try_as_xml(bytes, length);
    return ok;
}

/* What `check` prints of a value must read back as the same, to the digits that it shows. */
static void check_distribution(const wr_distribution *d, wr_dimension dimension, wr_arena *arena)
{
    double size = fmax(fabs(d->least), fabs(d->most));
    wr_distribution again;
    wr_text text = {0};
    wr_error error;

    FUZZ_CHECK(size <= 1e15 && d->least <= d->most && isfinite(d->spread));
    FUZZ_CHECK(d->typical >= d->least - 1e-9 * size - 1e-300 &&
               d->typical <= d->most + 1e-9 * size + 1e-300);

    wr_append_distribution(&text, d, dimension);
    if (size < 1e14 && size > 1e-200) {
        if (!(d->kind == WR_SERIES ? wr_parse_series : wr_parse_distribution)(
                text.items, dimension, true, arena, &again, &error)) {
            fuzz_fail("a value reads back", text.items);
        }
        FUZZ_CHECK(fabs(again.typical - d->typical) <= 1e-5 * size);
    }
    free(text.items);
}

bool fuzz_value(const char *bytes, size_t length)
{
    wr_arena arena = {0};
    bool is_accepted = false;

    (void)length;
    for (int i = 0; i < 2 * (WR_ANGLE + 1); i++) {
        wr_dimension dimension = (wr_dimension)(i / 2);
        wr_distribution d;
        wr_error error;

        if ((i % 2 ? wr_parse_series : wr_parse_distribution)(bytes, dimension, true, &arena, &d,
                                                              &error)) {
            check_distribution(&d, dimension, &arena);
            is_accepted = true;
        } else {
            fuzz_accepted(error.status, &error, "");
        }
    }
    wr_arena_free(&arena);
    return is_accepted;
}

bool fuzz_table(const char *bytes, size_t length)
{
    static const char *const formats[] = {"txt", "json", "csv"};
    const char *path = fuzz_file(bytes, length);
    wr_select_options options = wr_default_select_options();
    wr_decision *decision = NULL;
    wr_error error;

    options.first_stage = 2;
    options.independent = length % 2;
    if (!fuzz_accepted(wr_select_table(path, &options, &decision, &error), &error, path)) {
        return false;
    }
    for (size_t i = 0; wr_decision_contender(decision, i); i++) {
        const wr_contender *contender = wr_decision_contender(decision, i);

        FUZZ_CHECK(contender->trials == 0 || isfinite(contender->mean));
    }
    for (size_t i = 0; i < WR_COUNT(formats); i++) {
        char *text = NULL;
        wr_status status = wr_decision_format(decision, formats[i], &text, &error);

        fuzz_check_output(status, &error, formats[i], text);
    }
    wr_decision_free(decision);
    return true;
}

bool fuzz_costs(const char *bytes, size_t length)
{
    const char *path = fuzz_file(bytes, length);
    wr_costs costs = wr_default_costs();
    char *text = NULL;
    wr_error error;

    bool is_accepted = fuzz_accepted(wr_costs_set(&costs, bytes, &error), &error, "cost");
    is_accepted |= fuzz_accepted(wr_costs_load(&costs, path, &error), &error, path);
    FUZZ_CHECK(costs.search_s > 0 && costs.trial_s > 0 && costs.analysis_s > 0);

    wr_status status = wr_costs_format(&costs, "json", &text, &error);
    fuzz_check_output(status, &error, "json", text);
    return is_accepted;
}

static bool stop_repeating(uint64_t done, uint64_t wanted, double seconds, void *context)
{
    (void)done, (void)wanted, (void)seconds, (void)context;
    return false;
}

static bool try_comparing(const char *methods, const char *budgets)
{
    wr_compare_options options = wr_default_compare_options();
    wr_comparison *comparison = NULL;
    wr_error error;

    options.methods = methods;
    options.budgets = budgets;
    options.alternatives = 2;
    options.repeats = 1;
    options.threads = 1;
    options.work = "20000"; /* a budget in the list may be of any size */
    options.on_progress = stop_repeating;

    wr_status status = wr_compare(NULL, &options, &comparison, &error);
    bool ran_out = status == WR_FAILED && strstr(error.message, "not one repeat was finished");
    bool is_accepted = ran_out || fuzz_accepted(status, &error, "");
    wr_comparison_free(comparison);
    return is_accepted;
}

static bool try_executing(const wr_scenario *scenario, const char *list, size_t which)
{
    wr_execute_options options = wr_default_execute_options();
    const char **lists[EXECUTE_LISTS] = {&options.policies, &options.intervals, &options.thinking,
                                         &options.pressures};
    wr_execution *execution = NULL;
    wr_error error;

    *lists[which] = list;
    options.work = "0+0";
    options.budget_s = 0.02; /* the list may ask for hours of thinking */
    options.drawn_only = true;
    options.threads = 1;

    bool is_accepted =
        fuzz_accepted(wr_execute(scenario, &options, &execution, &error), &error, "");
    wr_execution_free(execution);
    return is_accepted;
}

/* The text as each of the options that are text: a setting, an amount of work, and the lists. */
bool fuzz_options(const char *bytes, size_t length)
{
    static const char trip[] =
        "{\"features\":[{\"properties\":{\"role\":\"start\",\"speed\":9,\"frame\":\"plane\"},"
        "\"geometry\":{\"type\":\"Point\",\"coordinates\":[0,0]}},{\"properties\":{\"role\":"
        "\"goal\"},\"geometry\":{\"type\":\"Point\",\"coordinates\":[90,0]}},{\"properties\":{"
        "\"role\":\"route\"},\"geometry\":{\"type\":\"LineString\",\"coordinates\":[[0,0],[90,0]]}}"
        "]}";
    wr_load_options load = wr_default_load_options();
    wr_plan_options plan = wr_default_plan_options();
    wr_scenario *scenario = NULL;
    wr_planner *planner = NULL;
    wr_error error;

    (void)length;
    load.settings = &bytes;
    load.setting_count = 1;

    bool is_accepted = fuzz_accepted(
        wr_scenario_parse("trip", trip, strlen(trip), &load, &scenario, &error), &error, "");
    wr_scenario_free(scenario);
    FUZZ_CHECK(wr_scenario_parse("trip", trip, strlen(trip), NULL, &scenario, &error) == WR_OK);

    plan.work = bytes;
    plan.threads = 1;
    is_accepted |= fuzz_accepted(wr_planner_create(scenario, &plan, &planner, &error), &error, "");
    wr_planner_free(planner);

    for (size_t i = 0; i < EXECUTE_LISTS; i++) {
        is_accepted |= try_executing(scenario, bytes, i);
    }
    is_accepted |= try_comparing(bytes, "50");
    is_accepted |= try_comparing("equal", bytes);
    wr_scenario_free(scenario);
    return is_accepted;
}
