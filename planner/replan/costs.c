#include "planner/replan/costs.h"

#include "base/file.h"
#include "base/json_text.h"
#include "base/options.h"
#include "base/units.h"

#include <stdlib.h>

/* With less, a budget would buy more work than could ever be simulated. */
#define LEAST_COST_S 1e-10
#define MOST_COST_S 1e6

static const struct {
    const char *name;
    size_t offset;
} primitives[WR_PRIMITIVE_COUNT] = {
    {"search", offsetof(wr_costs, search_s)},
    {"trial", offsetof(wr_costs, trial_s)},
    {"analysis", offsetof(wr_costs, analysis_s)},
};

const char *wr_primitive_name(size_t primitive)
{
    return primitives[primitive].name;
}

double wr_cost_of(const wr_costs *costs, size_t primitive)
{
    double cost = 0;

    memcpy(&cost, (const char *)costs + primitives[primitive].offset, sizeof cost);
    return cost;
}

void wr_costs_init(wr_costs *costs, size_t size)
{
    wr_costs defaults = {size, 1e-7, 1e-7, 2e-8};

    wr_give_defaults(costs, size, &defaults, sizeof defaults);
}

static bool check_cost(const char *name, double cost, wr_error *error)
{
    if (!(cost >= LEAST_COST_S && cost <= MOST_COST_S)) {
        return wr_reject(error,
                         "the cost of %s must be from 0.1 ns to 10^6 s; for thinking that takes no "
                         "time, give a pressure of 0",
                         name);
    }
    return true;
}

bool wr_settle_costs(const wr_costs *given, wr_costs *costs, wr_error *error)
{
    *costs = wr_default_costs();
    WR_TRY(wr_adopt_options(costs, sizeof *costs, given, error));
    for (size_t i = 0; i < WR_PRIMITIVE_COUNT; i++) {
        WR_TRY(check_cost(primitives[i].name, wr_cost_of(costs, i), error));
    }
    return true;
}

static bool set_cost(wr_costs *costs, const char *written, const char *value, wr_error *error)
{
    for (size_t i = 0; i < WR_PRIMITIVE_COUNT; i++) {
        const char *name = primitives[i].name;
        double cost = 0;

        if (wr_is_word(written, name)) {
            WR_TRY_WITHIN(wr_parse_quantity(value, WR_TIME, &cost, error), error, "%s", name);
            WR_TRY(check_cost(name, cost, error));
            memcpy((char *)costs + primitives[i].offset, &cost, sizeof cost);
            return true;
        }
    }
    return wr_reject(error, "there is no cost \"%.40s\"; they are search, trial and analysis",
                     written);
}

wr_status wr_costs_set(wr_costs *costs, const char *setting, wr_error *error)
{
    const char *equals = strchr(setting, '=');
    char name[48];
    wr_error cause;

    wr_format(name, sizeof name, "%.*s", equals ? (int)(equals - setting) : 0, setting);
    bool ok = equals ? set_cost(costs, name, equals + 1, &cause)
                     : wr_reject(&cause, "expected NAME=TIME, such as trial=2us");
    if (!ok) {
        wr_prefix_error(&cause, "cost %.100s", setting);
    }
    return wr_finish(ok, &cause, error);
}

static bool read_table(wr_costs *costs, const json_t *root, wr_error *error)
{
    json_t *table = wr_member_of(root, "costs");

    if (json_object_size(table) == 0) {
        return wr_reject(error, "expected a member \"costs\", as `calibrate` writes it");
    }
    for (void *item = json_object_iter(table); item; item = json_object_iter_next(table, item)) {
        const json_t *value = json_object_iter_value(item);
        char number[32] = "";

        if (json_is_number(value)) {
            wr_format_exactly(number, sizeof number, json_number_value(value));
        }
        if (!json_is_null(value)) {
            WR_TRY(set_cost(costs, json_object_iter_key(item),
                            json_is_string(value) ? json_string_value(value) : number, error));
        }
    }
    return true;
}

/* The caller frees `contents` and *root. */
static bool load(wr_costs *costs, const char *path, wr_text *contents, json_t **root,
                 wr_error *error)
{
    wr_costs loaded;
    bool guessed = false;

    WR_TRY(wr_settle_costs(costs, &loaded, error));
    WR_TRY(wr_read_file(path, contents, error));
    WR_TRY_WITHIN(wr_parse_json(contents->items, contents->count, root, &guessed, error), error,
                  "%s", path);
    WR_TRY_WITHIN(read_table(&loaded, *root, error), error, "%s", path);
    memcpy(costs, &loaded, costs->size < sizeof loaded ? costs->size : sizeof loaded);
    return true;
}

wr_status wr_costs_load(wr_costs *costs, const char *path, wr_error *error)
{
    wr_text contents = {0};
    json_t *root = NULL;
    wr_error cause;
    bool ok = load(costs, path, &contents, &root, &cause);

    json_decref(root);
    free(contents.items);
    return wr_finish(ok, &cause, error);
}
