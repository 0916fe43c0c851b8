/* The table of costs as text and as a file. */
#include "planner/replan/costs.h"

#include "base/file.h"
#include "report/formats/execution/execution.h"
#include "report/formats/syntax/json.h"

#include <string.h>

void wr_json_costs(const wr_costs *costs, wr_text *text)
{
    wr_json_open(text, "costs", '{');
    for (size_t i = 0; i < WR_PRIMITIVE_COUNT; i++) {
        wr_json_number(text, wr_primitive_name(i), wr_cost_of(costs, i));
    }
    wr_json_close(text, '}');
}

void wr_write_costs(const wr_costs *costs, wr_text *text)
{
    for (size_t i = 0; i < WR_PRIMITIVE_COUNT; i++) {
        double cost = wr_cost_of(costs, i);

        wr_text_append(text, "%s--cost %s=%.6g%s", i > 0 ? " " : "", wr_primitive_name(i),
                       cost * (cost < 1e-6   ? 1e9
                               : cost < 1e-3 ? 1e6
                                             : 1),
                       cost < 1e-6   ? "ns"
                       : cost < 1e-3 ? "us"
                                     : "s");
    }
}

static bool compose(const wr_costs *given, const char *format, char **string, wr_error *error)
{
    wr_text text = {0};
    wr_costs costs;

    *string = NULL;
    if (!wr_settle_costs(given, &costs, error)) {
        return false;
    }
    if (wr_is_word(format, "json")) {
        wr_json_open(&text, NULL, '{');
        wr_json_count(&text, "format", 1);
        wr_json_costs(&costs, &text);
        wr_text_append(&text, "}\n");
    } else if (wr_is_word(format, "txt")) {
        wr_write_costs(&costs, &text);
        wr_text_append(&text, "\n");
    } else {
        return wr_reject(error, "cannot write costs as \"%s\"; use .json or .txt", format);
    }
    return wr_text_finish(&text, string, error);
}

wr_status wr_costs_format(const wr_costs *costs, const char *format, char **text, wr_error *error)
{
    wr_error cause;

    return wr_finish(compose(costs, format, text, &cause), &cause, error);
}

wr_status wr_costs_save(const wr_costs *costs, const wr_scenario *scenario, const char *path,
                        wr_error *error)
{
    wr_error cause;
    char *text = NULL;
    bool ok = wr_check_not_input(path, scenario->files, scenario->file_count, &cause) &&
              wr_save_composed(compose(costs, wr_file_extension(path), &text, &cause), &text, path,
                               &cause);

    return wr_finish(ok, &cause, error);
}
