/* The routes as one layer for a GIS, the chosen one last so that it is drawn on top. */
#include "report/formats/result/result.h"
#include "report/formats/syntax/json.h"

/* A GIS joins points by lines that are straight in longitude and latitude. A geodesic is given
 * enough points to stay this close to those, or this share of its length. */
#define STRAY_M 0.05
#define STRAY_SHARE 1e-5

enum {
    MOST_HALVINGS = 10,
    CUT_BISECTIONS = 50,
};

/* Appends the geodesic without its first point. Longitudes run on past 180 rather than jump. */
static bool trace_leg(const wr_frame *frame, wr_point to, double tolerance, int halvings,
                      wr_points *line)
{
    wr_point from = line->items[line->count - 1];

    to.x += wr_turns_toward(to.x, from.x);

    /* A leg across the equator bends both ways, and its middle does not show that. */
    double stray = 0;
    for (int third = 1; third <= 2; third++) {
        stray =
            wr_max(stray, wr_frame_distance(frame, wr_frame_between(frame, from, to, third / 3.0),
                                            wr_between(from, to, third / 3.0)));
    }
    if (stray <= tolerance || halvings == MOST_HALVINGS) {
        return wr_push(line, to);
    }
    WR_TRY(trace_leg(frame, wr_frame_between(frame, from, to, 0.5), tolerance, halvings + 1, line));
    return trace_leg(frame, to, tolerance, halvings + 1, line);
}

static bool trace_route(const wr_result *result, const wr_route *route, wr_points *line)
{
    /* The routes that were not chosen are many, and are only there to be looked at. */
    double share =
        route->status == WR_ROUTE_BEST || route->drawn || route == wr_best_first(result, 0)
            ? STRAY_SHARE
            : 20 * STRAY_SHARE;
    double tolerance = wr_max(STRAY_M, share * route->length_m);
    const wr_frame *frame = &result->frame;

    WR_TRY(wr_append_points(line, route->waypoints, frame->is_globe ? 1 : route->waypoint_count));
    for (size_t i = 1; frame->is_globe && i < route->waypoint_count; i++) {
        WR_TRY(trace_leg(frame, route->waypoints[i], tolerance, 0, line));
    }
    return true;
}

/* How many times round the world, from the usual range of longitudes, a point lies. */
static double lap_of(wr_point p)
{
    return fabs(p.x) <= 180 ? 0 : round(p.x / 360);
}

/* The latitude at which the geodesic from a to b crosses a meridian that lies between them. */
static double latitude_at(const wr_frame *frame, wr_point a, wr_point b, double longitude)
{
    wr_span shares = {0, 1};
    wr_point middle = a;

    for (int i = 0; i < CUT_BISECTIONS && a.x != longitude; i++) {
        double share = (shares.enter + shares.leave) / 2;

        middle = wr_frame_between(frame, a, b, share);
        bool is_before = (remainder(middle.x - longitude, 360) < 0) == (a.x < longitude);
        *(is_before ? &shares.enter : &shares.leave) = share;
    }
    return b.x == longitude ? b.y : middle.y;
}

/* RFC 7946 has a line cut where it crosses the antimeridian. */
static void write_geometry(const wr_points *line, const wr_frame *frame, wr_text *text)
{
    bool is_globe = frame->is_globe;
    const wr_point *points = line->items;
    bool is_cut = false;

    for (size_t i = 1; is_globe && i < line->count; i++) {
        is_cut |= lap_of(points[i]) != lap_of(points[0]);
    }

    wr_json_open(text, "geometry", '{');
    wr_json_string(text, "type", is_cut ? "MultiLineString" : "LineString");
    wr_json_open(text, "coordinates", '[');
    wr_text_append(text, "%s", is_cut ? "[" : "");

    for (size_t i = 0; i < line->count; i++) {
        double lap = is_globe ? lap_of(points[i]) : 0;

        if (is_cut && i > 0 && lap != lap_of(points[i - 1])) {
            double edge = lap > lap_of(points[i - 1]) ? 180 : -180;
            double latitude = latitude_at(frame, points[i - 1], points[i], 360 * lap - edge);

            wr_json_place(text, NULL, (wr_point){edge, latitude}, true);
            wr_json_close(text, ']');
            wr_json_open(text, NULL, '[');
            wr_json_place(text, NULL, (wr_point){-edge, latitude}, true);
        }
        wr_json_place(text, NULL, (wr_point){points[i].x - 360 * lap, points[i].y}, is_globe);
    }
    wr_text_append(text, "%s]}", is_cut ? "]" : "");
}

static void write_feature(const wr_result *result, const wr_route *route, const char *warnings,
                          wr_text *text)
{
    bool is_best = route->status == WR_ROUTE_BEST;
    wr_points line = {0};

    wr_json_open_line(text, NULL, '{');
    wr_json_string(text, "type", "Feature");

    wr_json_open(text, "properties", '{');
    wr_json_string(text, "role", "route");
    wr_json_string(text, "name", route->name);
    wr_json_string(text, "status", wr_status_name(route->status));
    wr_json_bool(text, "drawn", route->drawn);
    wr_json_string(text, "blocked_by", route->blocked_by);
    wr_json_number(text, "length", route->length_m);
    wr_json_number(text, "duration", route->duration_s);
    if (result->had_choice) {
        wr_json_number(text, "speed", route->speed_mps);
        wr_json_number(text, "departure", route->departure_s);
    }
    if (result->summary.job != WR_JOB_ROUTES) {
        wr_json_count(text, "trials", route->trials);
        wr_json_number(text, "mean", route->mean);
        wr_json_number(text, "mean_low", route->interval[0]);
        wr_json_number(text, "mean_high", route->interval[1]);
        wr_json_number(text, "arrival", route->arrival);
    }
    if (result->summary.job != WR_JOB_ROUTES && result->criterion != WR_BY_MEAN) {
        wr_json_number(text, "value", route->value);
    }
    if (!isnan(result->summary.max_loss)) {
        wr_json_string(text, "safety", wr_safety_name(route->safety));
    }
    wr_json_string_if_any(text, "description", warnings);

    /* The "simplestyle" keys, which geojson.io and GitHub draw by. */
    wr_json_string(text, "stroke", is_best ? "#0072b2" : route->blockage ? "#d55e00" : "#999999");
    wr_json_count(text, "stroke-width", is_best ? 4 : 1);
    wr_json_close(text, '}');

    if (trace_route(result, route, &line)) {
        write_geometry(&line, &result->frame, text);
    } else {
        text->failed = true;
    }
    free(line.items);
    wr_json_close(text, '}');
}

bool wr_write_result_geojson(const wr_document *document, wr_text *text)
{
    const wr_result *result = document->result;
    const wr_route *best = result->summary.best;
    char *warnings = wr_describe_cautions(result, text);

    wr_json_open(text, NULL, '{');
    wr_json_string(text, "type", "FeatureCollection");

    /* Without this, GDAL and QGIS would take the plane's metres for degrees. */
    if (!result->frame.is_globe) {
        wr_json_open(text, "crs", '{');
        wr_json_string(text, "type", "name");
        wr_json_open(text, "properties", '{');
        wr_json_string(text, "name", "LOCAL_CS[\"plane\",UNIT[\"metre\",1]]");
        wr_text_append(text, "}}");
    }

    wr_json_open(text, "features", '[');
    for (size_t i = 0; i < result->summary.route_count; i++) {
        if (&result->routes[i] != best) {
            write_feature(result, &result->routes[i], warnings, text);
        }
    }
    if (best) {
        write_feature(result, best, warnings, text);
    }
    wr_text_append(text, "]}\n");
    free(warnings);
    return true;
}
