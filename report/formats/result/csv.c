/* A row for each route, by RFC 4180, with its line as WKT so that a GIS can map it too. */
#include "report/formats/syntax/csv.h"
#include "report/formats/result/result.h"

static void write_row(const wr_result *result, const wr_route *route, const char *cautions,
                      wr_text *text)
{
    double numbers[] = {route->length_m,    route->duration_s,     route->speed_mps,
                        route->departure_s, (double)route->trials, route->mean,
                        route->interval[0], route->interval[1],    route->arrival};
    int digits = result->frame.is_globe ? 14 : 16;

    wr_csv_words(text, route->name);
    wr_csv_keyword(text, wr_status_name(route->status));
    wr_csv_keyword(text, route->drawn ? "true" : "false");
    wr_csv_words(text, route->blocked_by ? route->blocked_by : "");
    wr_csv_numbers(text, numbers, WR_COUNT(numbers));

    wr_csv_keyword(text, "\"LINESTRING (");
    for (size_t i = 0; i < route->waypoint_count; i++) {
        wr_text_append(text, "%s%.*g %.*g", i > 0 ? ", " : "", digits, route->waypoints[i].x,
                       digits, route->waypoints[i].y);
    }
    wr_text_append(text, ")\"");

    if (result->criterion != WR_BY_MEAN) {
        wr_csv_numbers(text, &route->value, 1);
        wr_csv_numbers(text, route->value_interval, 2);
    }
    if (!isnan(result->summary.max_loss)) {
        wr_csv_keyword(text, wr_safety_name(route->safety));
        wr_csv_numbers(text, route->loss_bounds, 2);
    }
    if (cautions) {
        wr_csv_words(text, cautions);
    }
    wr_text_append(text, "\r\n");
}

bool wr_write_result_csv(const wr_document *document, wr_text *text)
{
    const wr_result *result = document->result;
    char *cautions = wr_describe_cautions(result, text);

    wr_text_append(text,
                   "name,status,drawn,blocked_by,length,duration,speed,departure,trials,mean,"
                   "mean_low,mean_high,arrival,WKT%s%s%s\r\n",
                   result->criterion != WR_BY_MEAN ? ",value,value_low,value_high" : "",
                   isnan(result->summary.max_loss) ? "" : ",safety,loss_low,loss_high",
                   cautions ? ",description" : "");
    for (size_t i = 0; i < result->summary.route_count; i++) {
        write_row(result, wr_best_first(result, i), cautions, text);
    }
    free(cautions);
    return true;
}
