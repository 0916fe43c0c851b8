/* The user's own routes, joined to the stations and given their schedules. */
#include "maps/load/loader.h"

#include <string.h>

/* A route drawn by hand misses each station; by this share of its length at most. */
#define MISS_SHARE 0.02

static const char *unique_name(wr_loader *loader, const wr_feature *feature, const char *wanted)
{
    const char *name = wanted;

    for (size_t copy = 2; name && wr_count_use(loader, "routes", name) > 0; copy++) {
        name = wr_arena_format(loader->arena, "%s (%zu)", wanted, copy);
    }
    if (name && name != wanted) {
        wr_note(loader, feature, "another route has this name, so this one is \"%s\"", name);
    }
    return name;
}

/* Turns the line round if need be, and moves its ends onto the trip's. */
static bool fit_ends(wr_loader *loader, const wr_feature *feature, wr_points *line,
                     double tolerance, double *miss)
{
    const wr_scenario *scenario = loader->scenario;
    const wr_frame *frame = &scenario->frame;
    wr_point ends[2] = {scenario->stations[0].place,
                        scenario->stations[scenario->station_count - 1].place};
    wr_point *head = &line->items[0];
    wr_point *tail = &line->items[line->count - 1];
    double from_start = wr_frame_distance(frame, *head, ends[0]);
    double from_goal = wr_frame_distance(frame, *tail, ends[1]);
    double backward =
        wr_max(wr_frame_distance(frame, *tail, ends[0]), wr_frame_distance(frame, *head, ends[1]));

    *miss = wr_min(wr_max(from_start, from_goal), backward);
    if (*miss > tolerance && wr_same_point(ends[0], ends[1])) {
        return wr_reject_feature(loader->error, feature,
                                 "must begin and end at the start at [%.10g, %.10g], as the trip "
                                 "returns there, but begins %.6g m and ends %.6g m from it",
                                 ends[0].x, ends[0].y, from_start, from_goal);
    }
    if (*miss > tolerance) {
        return wr_reject_feature(
            loader->error, feature,
            "must run from the start to the goal, but begins %.6g m from the "
            "start at [%.10g, %.10g] and ends %.6g m from the goal at [%.10g, %.10g]",
            from_start, ends[0].x, ends[0].y, from_goal, ends[1].x, ends[1].y);
    }
    if (backward < wr_max(from_start, from_goal)) {
        wr_reverse_points(line->items, line->count);
        wr_note(loader, feature, "reversed, as it was drawn from the goal to the start");
    }
    *head = ends[0];
    *tail = ends[1];
    return true;
}

static double distance_to_leg(const wr_frame *frame, const wr_point *leg, wr_point stop)
{
    return wr_distance_to_segment((wr_point){0, 0}, wr_frame_offset(frame, stop, leg[0]),
                                  wr_frame_offset(frame, stop, leg[1]));
}

/* How far the end of a leg may lie from a stop, and still be the waypoint that was meant for it. */
static double waypoint_leeway(double from_leg)
{
    return 2 * from_leg + 0.01;
}

/* A leg that ends on the stop is a better match than one that only passes over it. */
static double mismatch(const wr_frame *frame, const wr_point *leg, wr_point stop)
{
    wr_point end = wr_frame_offset(frame, stop, leg[1]);
    double distance =
        wr_distance_to_segment((wr_point){0, 0}, wr_frame_offset(frame, stop, leg[0]), end);

    return wr_min(wr_norm(end), waypoint_leeway(distance));
}

/* A route may pass near a stop more than once. Row s of the table holds, for each leg, the least
 * total mismatch of the stops up to s if that one is on this leg or an earlier. */
static void match_stops(const wr_scenario *scenario, const wr_points *line, double *totals)
{
    size_t legs = line->count - 1;

    for (size_t s = 1; s + 1 < scenario->station_count; s++) {
        for (size_t leg = 0; leg < legs; leg++) {
            double *total = &totals[s * legs + leg];

            *total = totals[(s - 1) * legs + leg] +
                     mismatch(&scenario->frame, &line->items[leg], scenario->stations[s].place);
            if (leg > 0 && total[-1] <= *total + 1e-3) {
                *total = total[-1];
            }
        }
    }
}

/* Each stop replaces the waypoint that was meant for it, or goes into the leg that passes it. They
 * are placed from the last, so that the earlier legs keep their numbers. */
static bool place_stops(wr_loader *loader, const wr_feature *feature, wr_points *line,
                        double *totals, double tolerance, double *miss)
{
    const wr_scenario *scenario = loader->scenario;
    size_t legs = line->count - 1;
    size_t leg = legs - 1;
    size_t taken = legs; /* the first waypoint that is a station already */

    WR_TRY_MEMORY(totals, loader->error);
    assert(line->count + scenario->station_count <= line->capacity);
    match_stops(scenario, line, totals);
    for (size_t s = scenario->station_count - 2; s > 0; s--) {
        const wr_station *stop = &scenario->stations[s];

        while (leg > 0 && totals[s * legs + leg - 1] == totals[s * legs + leg]) {
            leg--;
        }

        wr_point *ends = &line->items[leg];
        double distance = distance_to_leg(&scenario->frame, ends, stop->place);
        if (leg + 1 >= taken ||
            wr_frame_distance(&scenario->frame, ends[1], stop->place) > waypoint_leeway(distance)) {
            memmove(&ends[2], &ends[1], (line->count++ - leg - 1) * sizeof *ends);
        }
        ends[1] = stop->place;
        taken = leg + 1;
        *miss = wr_max(*miss, distance);
        if (!(distance <= tolerance)) {
            return wr_reject_feature(
                loader->error, feature,
                "must visit the stops in order, but passes %.6g m from \"%.100s\"", distance,
                stop->feature->name);
        }
    }
    return true;
}

static bool fit_line(wr_loader *loader, const wr_feature *feature, wr_itinerary *itinerary)
{
    const wr_scenario *scenario = loader->scenario;
    const wr_part *drawn = &feature->shape.parts[0];
    double tolerance = MISS_SHARE * wr_frame_length(&scenario->frame, drawn->points, drawn->count);
    double miss = 0;

    /* A mission's flight home is part of the route only if the trip ends at home too. */
    bool flies_home =
        feature->returns_to_launch &&
        wr_frame_distance(&scenario->frame, scenario->stations[scenario->station_count - 1].place,
                          drawn->points[0]) <= tolerance;
    if (feature->returns_to_launch && !flies_home) {
        wr_warn(loader, feature,
                "its return to launch is left out, as the trip ends at the goal; add --set "
                "start.return=true");
    }

    /* It has room for the flight home and the stops. */
    wr_points line = {.count = drawn->count + flies_home,
                      .capacity = drawn->count + 1 + scenario->station_count};
    WR_TRY_MEMORY(wr_arena_new(loader->arena, line.items, line.capacity), loader->error);
    memcpy(line.items, drawn->points, drawn->count * sizeof *line.items);
    line.items[drawn->count] = drawn->points[0];
    WR_TRY(fit_ends(loader, feature, &line, tolerance, &miss));

    double *totals = wr_allocate(scenario->station_count * (line.count - 1), sizeof *totals);
    bool ok = place_stops(loader, feature, &line, totals, tolerance, &miss);
    free(totals);
    WR_TRY(ok);

    if (miss > 0.01) {
        wr_note(loader, feature, "moved by up to %.4g m, to meet the start, the goal and any stops",
                miss);
    }
    *itinerary = (wr_itinerary){.places = line.items, .count = line.count};
    return true;
}

/* A route is a candidate at each allowed speed and departure, unless it names its own. */
static bool add_route(wr_loader *loader, const wr_feature *feature)
{
    wr_scenario *scenario = loader->scenario;
    const wr_vehicle *vehicle = &scenario->vehicle;
    const wr_value *speed = &feature->values[WR_ROUTE_SPEED];
    const wr_value *departure = &feature->values[WR_ROUTE_DEPARTURE];
    size_t speeds = speed->given ? 1 : vehicle->speed_count;
    size_t departures = departure->given ? 1 : vehicle->schedule_count / vehicle->speed_count;
    double fastest = wr_max(vehicle->speed, vehicle->schedules[vehicle->speed_count - 1].speed);
    wr_itinerary itinerary = {0};

    if (speed->given && speed->amount.typical < 1e-6) {
        return wr_reject_feature(loader->error, feature, "speed must be above zero");
    }
    if (speed->given && speed->amount.typical > 1.001 * fastest) {
        wr_warn(loader, feature,
                "its own speed of %.4g m/s is used, and is more than the start's %.4g m/s. Add %s, "
                "or if the vehicle is that fast, give the start that speed",
                speed->amount.typical, fastest, wr_setting_for(feature, "speed", "").text);
    }
    WR_TRY(fit_line(loader, feature, &itinerary));
    if (scenario->route_count + speeds * departures > WR_MOST_DRAWN_ROUTES) {
        return wr_reject_feature(loader->error, feature,
                                 "the limit is %d drawn routes, counting each speed and departure",
                                 WR_MOST_DRAWN_ROUTES);
    }

    for (size_t i = 0; i < speeds * departures; i++) {
        wr_schedule allowed = vehicle->schedules[i / speeds * vehicle->speed_count + i % speeds];
        char at[32] = "";
        char after[32] = "";

        itinerary.schedule =
            (wr_schedule){speed->given ? speed->amount.typical : allowed.speed,
                          departure->given ? departure->amount.typical : allowed.departure};
        if (speeds > 1) {
            wr_format(at, sizeof at, " at %.4g m/s", allowed.speed);
        }
        if (departures > 1) {
            wr_format(after, sizeof after, " after %.7g s", allowed.departure);
        }

        const char *name = unique_name(
            loader, feature, wr_arena_format(loader->arena, "%s%s%s", feature->name, at, after));
        WR_TRY_MEMORY(name, loader->error);
        scenario->routes[scenario->route_count++] = (wr_drawn_route){name, itinerary};
    }
    return true;
}

static bool is_wanted(const wr_load_options *options, const wr_feature *feature)
{
    for (size_t i = 0; i < options->route_count; i++) {
        if (strcmp(options->routes[i], feature->name) == 0) {
            return true;
        }
    }
    return options->route_count == 0;
}

static bool check_wanted(wr_loader *loader, const char *name)
{
    const wr_scenario *scenario = loader->scenario;

    for (const wr_feature *f = NULL; wr_next_in_role(scenario, WR_ROLE_ROUTE, &f);) {
        if (strcmp(f->name, name) == 0) {
            return true;
        }
    }
    return wr_reject(loader->error, "%s: no drawn route is named \"%s\"", scenario->files[0], name);
}

bool wr_assemble_routes(wr_loader *loader)
{
    wr_scenario *scenario = loader->scenario;
    size_t most = wr_count_role(scenario, WR_ROLE_ROUTE) * scenario->vehicle.schedule_count;

    most = most < WR_MOST_DRAWN_ROUTES ? most : WR_MOST_DRAWN_ROUTES;
    WR_TRY_MEMORY(wr_arena_new(loader->arena, scenario->routes, most), loader->error);
    for (size_t i = 0; i < loader->options.route_count; i++) {
        WR_TRY(check_wanted(loader, loader->options.routes[i]));
    }
    for (const wr_feature *f = NULL; wr_next_in_role(scenario, WR_ROLE_ROUTE, &f);) {
        if (is_wanted(&loader->options, f)) {
            WR_TRY(add_route(loader, f));
        }
    }
    return true;
}
