#include "planner/search/saved_routes.h"

#include "maps/paths/locate.h"

static bool save_route(wr_saved_routes *saved_routes, const wr_map *map,
                       const wr_candidate *candidate)
{
    const wr_scored_route *route = candidate->route;
    size_t count = route ? route->path.count : candidate->itinerary.count;
    wr_bend *bends = wr_arena_allocate(&saved_routes->arena, count, sizeof *bends);
    size_t station = 0;

    WR_TRY(bends);
    for (size_t i = 0; i < count; i++) {
        wr_point point = route ? route->path.items[i]
                               : wr_chart_point(&map->chart, candidate->itinerary.places[i]);
        bool is_station = i + 1 == count || (station + 1 < map->scenario->station_count &&
                                             wr_same_point(point, map->stations[station]));

        /* A drawn route may lie a hair inside the wall that it touches. */
        if (!route && !is_station && map->barriers.count > 0) {
            wr_snap_to_free(&map->mesh, &point,
                            4 * map->slack * wr_chart_stretch(&map->chart, point));
        }
        bends[i] = (wr_bend){point, !route || wr_is_control(route, point), is_station};
        station += is_station;
    }
    return wr_push(&saved_routes->list,
                   (wr_saved_route){bends, count, candidate->itinerary.schedule});
}

static bool is_first_of_family(const wr_candidates *candidates, size_t index)
{
    const wr_candidate *list = candidates->list.items;

    for (size_t i = 0; list[index].route && i < index; i++) {
        if (list[i].route && list[i].route->family == list[index].route->family) {
            return false;
        }
    }
    return true;
}

bool wr_save_routes(wr_saved_routes *saved_routes, const wr_map *map,
                    const wr_candidates *candidates, size_t chosen, size_t most)
{
    size_t end = saved_routes->list.count + most;

    for (int pass = 0; pass < 3; pass++) {
        for (size_t i = 0; i < candidates->list.count && saved_routes->list.count < end; i++) {
            int own_pass = i == chosen ? 0 : is_first_of_family(candidates, i) ? 1 : 2;

            if (own_pass == pass && !candidates->list.items[i].blockage) {
                WR_TRY(save_route(saved_routes, map, &candidates->list.items[i]));
            }
        }
    }
    return true;
}

void wr_saved_routes_free(wr_saved_routes *saved_routes)
{
    free(saved_routes->list.items);
    wr_arena_free(&saved_routes->arena);
    *saved_routes = (wr_saved_routes){0};
}

/* The bends between which the vehicle now is: the station that it last left, or the beginning, and
 * the one that it visits next. */
typedef struct section {
    size_t first;
    size_t last;
    size_t nearest; /* the bend that ends the nearest leg */
} section;

static section find_section(const wr_map *map, const wr_saved_route *saved)
{
    const wr_bend *bends = saved->bends;
    section s = {saved->count - 1, saved->count - 1, saved->count - 1};
    double least = INFINITY;

    for (size_t ahead = map->scenario->station_count - 1; ahead > 0 && s.first > 0; ahead--) {
        for (s.last = s.first--; !bends[s.first].is_station && s.first > 0;) {
            s.first--;
        }
    }
    s.nearest = s.last;
    for (size_t i = s.first + 1; i <= s.last; i++) {
        double distance =
            wr_distance_to_segment(map->stations[0], bends[i - 1].point, bends[i].point);

        s.nearest = distance <= least + map->slack ? i : s.nearest;
        least = wr_min(distance, least);
    }
    return s;
}

static bool join_at(const wr_map *map, const wr_saved_route *saved, size_t joint, bool takes_all,
                    wr_points *points)
{
    WR_TRY(wr_push(points, map->stations[0]));
    for (size_t i = joint; i < saved->count; i++) {
        const wr_bend *bend = &saved->bends[i];
        bool is_wanted = takes_all || i == joint || bend->is_control;

        if (bend->is_station || (is_wanted && !wr_same_point(bend->point, map->stations[0]))) {
            WR_TRY(wr_push(points, bend->point));
        }
    }
    return true;
}

bool wr_rejoin(const wr_map *map, const wr_saved_route *saved, wr_points *path)
{
    return join_at(map, saved, find_section(map, saved).nearest, true, path);
}

static size_t schedule_for(const wr_vehicle *vehicle, wr_schedule wanted)
{
    size_t schedule = 0;

    while (schedule + 1 < vehicle->speed_count &&
           vehicle->schedules[schedule].speed < wanted.speed) {
        schedule++;
    }
    while (schedule + vehicle->speed_count < vehicle->schedule_count &&
           vehicle->schedules[schedule].departure < wanted.departure) {
        schedule += vehicle->speed_count;
    }
    return schedule;
}

/* Joining further back is what takes a vehicle out of one corridor and into another. */
wr_scored_route *wr_resume(wr_route_scorer *scorer, const wr_saved_route *saved)
{
    const wr_map *map = scorer->training->map;
    section s = find_section(map, saved);
    size_t joints[] = {s.nearest, s.nearest + (s.nearest < s.last),
                       s.nearest - (s.nearest > s.first + 1), (s.first + 1 + s.nearest) / 2,
                       s.first + 1};
    wr_route_spec spec = {.schedule = schedule_for(&map->scenario->vehicle, saved->schedule),
                          .risk_weight = WR_BALANCED};
    double best = -INFINITY;
    size_t chosen = 0;

    for (size_t i = 0; i < WR_COUNT(joints); i++) {
        if (i > 0 && (joints[i] == joints[0] || joints[i] == joints[i - 1])) {
            continue;
        }
        wr_route_scorer_allocated(scorer, join_at(map, saved, joints[i], false, &spec.controls));

        double fitness =
            scorer->out_of_memory ? -INFINITY : wr_route_scorer_fitness(scorer, &spec, 1);
        chosen = fitness > best ? joints[i] : chosen;
        best = wr_max(fitness, best);
        spec.controls.count = 0;
    }
    if (best == -INFINITY) {
        free(spec.controls.items);
        return NULL;
    }
    wr_route_scorer_allocated(scorer, join_at(map, saved, chosen, false, &spec.controls));
    return wr_route_scorer_take(scorer, &spec);
}
