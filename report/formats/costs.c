/* The table of costs as text and as a file. */
#include "planner/replan/costs.h"

#include "report/formats/execution/execution.h"
#include "report/formats/syntax/json.h"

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
    static const char *const units[] = {"ns", "us", "s"};
    static const double per_second[] = {1e9, 1e6, 1};

    for (size_t i = 0; i < WR_PRIMITIVE_COUNT; i++) {
        double cost = wr_cost_of(costs, i);
        size_t unit = (size_t)(cost >= 1e-6) + (size_t)(cost >= 1e-3);

        wr_text_append(text, "%s--cost %s=%.6g%s", i > 0 ? " " : "", wr_primitive_name(i),
                       cost * per_second[unit], units[unit]);
    }
}

bool wr_write_costs_json(const wr_document *document, wr_text *text)
{
    wr_costs costs;

    WR_TRY(wr_settle_costs(document->costs, &costs, document->error));
    wr_json_begin(text);
    wr_json_costs(&costs, text);
    wr_text_append(text, "}\n");
    return true;
}

bool wr_write_costs_text(const wr_document *document, wr_text *text)
{
    wr_costs costs;

    WR_TRY(wr_settle_costs(document->costs, &costs, document->error));
    wr_write_costs(&costs, text);
    wr_text_append(text, "\n");
    return true;
}
