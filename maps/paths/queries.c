/* The public functions of wayrank/map.h. */
#include "maps/paths/landmarks.h"
#include "maps/paths/trip.h"

static bool create_map(const wr_scenario *scenario, double radius_m, wr_map **map, wr_error *error)
{
    wr_point middle = wr_middle_of_trip(scenario);

    if (!(radius_m >= 0 && radius_m <= 1e10)) {
        return wr_reject(error, "a map's radius must be from 0 to 1e10 m");
    }
    if (radius_m == 0) {
        radius_m =
            1 + 2 * wr_max(wr_radius_of_everything(scenario, middle), scenario->direct_length);
    }

    *map = calloc(1, sizeof **map);
    WR_TRY_MEMORY(*map, error);
    WR_TRY(wr_map_build(scenario, middle, radius_m, *map, error));
    WR_TRY_MEMORY(wr_place_landmarks(&(*map)->mesh, &(*map)->chart), error);
    return true;
}

wr_status wr_map_create(const wr_scenario *scenario, double radius_m, wr_map **map, wr_error *error)
{
    wr_error cause;

    *map = NULL;
    bool ok = create_map(scenario, radius_m, map, &cause);
    if (!ok) {
        wr_map_free(*map);
        *map = NULL;
    }
    return wr_finish(ok, &cause, error);
}

void wr_map_free(wr_map *map)
{
    if (map) {
        wr_map_release(map);
        free(map);
    }
}

wr_status wr_navigator_create(const wr_map *map, wr_navigator **navigator, wr_error *error)
{
    wr_error cause;

    *navigator = malloc(sizeof **navigator);
    if (*navigator && !wr_navigator_init(*navigator, map)) {
        wr_navigator_free(*navigator);
        *navigator = NULL;
    }
    return wr_finish(*navigator || wr_out_of_memory(&cause), &cause, error);
}

void wr_navigator_free(wr_navigator *navigator)
{
    if (navigator) {
        wr_navigator_release(navigator);
        free(navigator);
    }
}

static bool check_end(const wr_map *map, wr_point place, wr_error *error)
{
    bool is_a_place = isfinite(place.x) && (!map->chart.frame.is_globe || fabs(place.y) <= 90);

    if (is_a_place &&
        wr_distance(wr_chart_point(&map->chart, place), map->chart.centre) <= map->radius) {
        return true;
    }
    return wr_reject(error,
                     "[%.10g, %.10g] is off the map, which reaches %.6g m from [%.10g, %.10g]",
                     place.x, place.y, map->radius_m, map->chart.origin.x, map->chart.origin.y);
}

static bool answer(wr_navigator *navigator, wr_point from, wr_point to, wr_error *error)
{
    const wr_chart *chart = &navigator->map->chart;
    wr_points *places = &navigator->places;

    WR_TRY(check_end(navigator->map, from, error));
    WR_TRY(check_end(navigator->map, to, error));
    navigator->out_of_memory = false;
    if (!wr_navigate(navigator, wr_chart_point(chart, from), wr_chart_point(chart, to), INFINITY)) {
        return navigator->out_of_memory ? wr_out_of_memory(error)
                                        : wr_fail(error, WR_NO_ROUTE, "no feasible route");
    }

    /* Checking the geodesics asks further questions, which would overwrite the path. */
    wr_points path = navigator->path;
    navigator->path = navigator->spare;
    navigator->spare = path;

    places->count = 0;
    wr_append_places(navigator, path.items, path.count, places);
    WR_TRY_MEMORY(!navigator->out_of_memory, error);
    places->items[0] = from;
    places->items[places->count - 1] = to;
    navigator->answer = (wr_path){places->items, places->count,
                                  wr_frame_length(&chart->frame, places->items, places->count)};
    return true;
}

wr_status wr_shortest_path(wr_navigator *navigator, wr_point from, wr_point to,
                           const wr_path **path, wr_error *error)
{
    wr_error cause;
    bool ok = answer(navigator, from, to, &cause);

    *path = ok ? &navigator->answer : NULL;
    return wr_finish(ok, &cause, error);
}
