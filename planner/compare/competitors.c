#include "planner/compare/competitors.h"

#include "base/text.h"
#include "stats/selection/procedures/procedures.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_ITEMS = 64,
    LONGEST_ITEM = 64,
};

/* A method that spends a budget and is given none gets this many times (deviation / indifference)^2
 * trials an alternative, which is about what kn takes under slippage. */
#define USUAL_SPENDING 8

typedef struct choices {
    const wr_procedure *procedures[MOST_ITEMS];
    size_t procedure_count;
    uint64_t budgets[MOST_ITEMS];
    size_t budget_count;
} choices;

/* Copies the item at *list, and moves to the next, or to NULL after the last. */
static bool next_item(const char **list, size_t taken, char *item, wr_error *error)
{
    size_t length = strcspn(*list, ",");
    char raw[LONGEST_ITEM];

    wr_format(raw, sizeof raw, "%.*s", (int)wr_fewer(length, LONGEST_ITEM), *list);
    wr_fold(raw, item, LONGEST_ITEM);
    *list = (*list)[length] == ',' ? *list + length + 1 : NULL;
    if (taken == MOST_ITEMS) {
        return wr_reject(error, "a list may have at most %d items", MOST_ITEMS);
    }
    return true;
}

static bool read_choices(const wr_compare_options *options, choices *c, wr_error *error)
{
    char item[LONGEST_ITEM];
    wr_work_budget work;

    *c = (choices){.budgets = {WR_UNLIMITED}, .budget_count = options->budgets ? 0 : 1};
    for (const char *list = options->methods; list; c->procedure_count++) {
        WR_TRY(next_item(&list, c->procedure_count, item, error));
        WR_TRY(wr_find_procedure(item, &c->procedures[c->procedure_count], error));
    }
    for (; !options->methods && wr_procedure_at(c->procedure_count); c->procedure_count++) {
        c->procedures[c->procedure_count] = wr_procedure_at(c->procedure_count);
    }

    for (const char *list = options->budgets; list; c->budgets[c->budget_count++] = work.total) {
        WR_TRY(next_item(&list, c->budget_count, item, error));
        if (!wr_parse_work(item, &work, error) || work.total == WR_UNLIMITED || work.total == 0) {
            return wr_reject(error,
                             "budgets \"%s\": expected numbers of trials, such as 500,2000,8000",
                             options->budgets);
        }
    }
    return true;
}

static wr_rules rules_for(const wr_compare_options *options, const wr_procedure *procedure)
{
    return (wr_rules){
        .procedure = procedure,
        .settings = {.confidence = options->confidence,
                     .indifference = options->indifference,
                     .first_stage = options->first_stage},
        .tail = WR_USUAL_TAIL,
        .max_loss = NAN,
    };
}

bool wr_check_competitors(const wr_compare_options *options, wr_error *error)
{
    wr_rules rules = rules_for(options, &wr_race);
    choices c;

    WR_TRY(wr_check_rules(&rules, options->budgets != NULL, error));
    return read_choices(options, &c, error);
}

static uint64_t usual_budget(const wr_problem *problem, const wr_compare_options *options)
{
    double ratio = problem->deviation / options->indifference;
    double each = fmax(round(USUAL_SPENDING * ratio * ratio), 2 * (double)options->first_stage);

    return (uint64_t)fmin(each * (double)problem->count, (double)WR_MOST_TRIALS);
}

/* Some constants take milliseconds to integrate, which is too long to do for every repeat. */
static bool work_out_constant(const wr_problem *problem, wr_rules *rules)
{
    wr_analysis analysis;
    bool ok = wr_analysis_start(&analysis, rules, problem->entries, problem->count, 0);

    rules->settings.constant = analysis.selection.constant > 0 ? analysis.selection.constant : 0;
    wr_analysis_free(&analysis);
    return ok;
}

static bool add_method(const wr_problem *problem, const choices *c, wr_rules rules,
                       wr_comparison *comparison, wr_competitors *competitors)
{
    const wr_procedure *procedure = rules.procedure;
    bool needs_budget = procedure->spends_budget || procedure->takes_one_sample;
    bool has_common_run = problem->has_common_part && !comparison->options.independent &&
                          !procedure->needs_independence;

    rules.settings.least_batch = problem->least_batch;
    WR_TRY(work_out_constant(problem, &rules));

    for (int independent = !has_common_run; independent <= 1; independent++) {
        rules.settings.independent = independent;
        for (size_t i = 0; i < c->budget_count; i++) {
            wr_competitor competitor = {rules, c->budgets[i], comparison->options.repeats};

            if (needs_budget && competitor.budget == WR_UNLIMITED) {
                competitor.budget = usual_budget(problem, &comparison->options);
                comparison->assumed_budget = true;
            }
            WR_TRY(wr_push(competitors, competitor));
        }
    }
    return true;
}

bool wr_make_competitors(const wr_problem *problem, wr_comparison *comparison,
                         wr_competitors *competitors, wr_error *error)
{
    const wr_compare_options *options = &comparison->options;
    choices c;

    WR_TRY(read_choices(options, &c, error));
    for (size_t i = 0; i < c.budget_count; i++) {
        if (c.budgets[i] < problem->count) {
            return wr_reject(error,
                             "a budget of %" PRIu64
                             " trials does not give each of the %zu alternatives one",
                             c.budgets[i], problem->count);
        }
    }

    /* A method that cannot take so many alternatives is a fault only if it was named. */
    for (size_t i = 0; i < c.procedure_count; i++) {
        wr_rules rules = rules_for(options, c.procedures[i]);

        if (wr_check_alternative_count(&rules, problem->count, error)) {
            WR_TRY_MEMORY(add_method(problem, &c, rules, comparison, competitors), error);
        } else if (options->methods) {
            return false;
        }
    }
    return true;
}
