#include "planner/search/candidates.h"

#include "maps/paths/navigator.h"
#include "maps/paths/turning.h"
#include "sim/course/pieces.h"

#include <string.h>

enum {
    MOST_GENERATED = 24,
    FEWEST_GENERATED = WR_RISK_WEIGHT_COUNT + 2,
    WORK_A_CANDIDATE = 10000,
    MOST_PIECES_IN_DETAIL = 20000, /* in all, so that preparing them leaves time for trials */
};

static const char *describe_blockage(wr_arena *arena, const wr_blockage *blockage, double clearance)
{
    if (!blockage->feature) {
        return "leaves the part of the globe that can be searched";
    }

    const wr_feature *feature = blockage->feature;
    if (blockage->other) {
        return wr_arena_format(arena, "finds no gap between \"%s\" and \"%s\"", feature->name,
                               blockage->other->name);
    }
    if (blockage->is_gap) {
        return wr_arena_format(arena, "finds no gap at \"%s\"", feature->name);
    }
    if (feature->role == WR_ROLE_AREA) {
        return wr_arena_format(arena, "leaves area \"%s\"", feature->name);
    }
    return wr_arena_format(arena, "enters obstacle \"%s\"%s", feature->name,
                           clearance > 0 ? " or its clearance" : "");
}

static size_t find_twin(const wr_candidates *candidates, const wr_itinerary *itinerary)
{
    for (size_t i = 0; i < candidates->list.count; i++) {
        const wr_itinerary *other = &candidates->list.items[i].itinerary;
        size_t same = 0;

        while (other->count == itinerary->count && same < other->count &&
               wr_same_point(other->places[same], itinerary->places[same])) {
            same++;
        }
        if (same == itinerary->count && other->schedule.speed == itinerary->schedule.speed &&
            other->schedule.departure == itinerary->schedule.departure) {
            return i;
        }
    }
    return candidates->list.count;
}

/* Gives a drawn route the turns that the vehicle would really make, or marks it as blocked. */
static bool round_turns(wr_arena *arena, const wr_map *map, wr_candidate *candidate)
{
    wr_itinerary *itinerary = &candidate->itinerary;
    wr_points path = {0};
    wr_points rounded = {0};
    bool ok = true;

    for (size_t i = 0; ok && i < itinerary->count; i++) {
        wr_point point = wr_chart_point(&map->chart, itinerary->places[i]);
        bool repeats = i > 0 && wr_same_point(point, path.items[path.count - 1]) &&
                       !wr_is_a_station(map, point);

        ok = repeats || wr_push(&path, point);
    }

    ok = ok && wr_reserve(&rounded, path.count);
    if (ok && !wr_turns_gently(map, &path) && !wr_was_rounded(map, &path, &rounded)) {
        wr_rounding rounding = wr_round_turns(map, &path, &rounded, &(uint64_t){0});

        for (size_t i = 0; i < rounded.count; i++) {
            rounded.items[i] = wr_map_place(map, rounded.items[i]);
        }
        if (rounding == WR_ROUNDED) {
            itinerary->places =
                wr_arena_copy(arena, rounded.items, rounded.count, sizeof(wr_point));
            itinerary->count = rounded.count;
        } else {
            candidate->blockage = "turns more tightly than the turn_radius allows";
        }
        ok = itinerary->places && rounding != WR_ROUNDING_OUT_OF_MEMORY;
    }
    free(path.items);
    free(rounded.items);
    return ok;
}

static bool add_drawn(wr_candidates *candidates, wr_navigator *navigator,
                      const wr_drawn_route *route)
{
    const wr_scenario *scenario = navigator->map->scenario;
    wr_course *course = &candidates->drawn_courses[candidates->drawn_count++];
    wr_candidate candidate = {
        .name = route->name, .is_drawn = true, .itinerary = route->itinerary, .course = course};

    if (scenario->vehicle.turn_radius > 0 &&
        !round_turns(&candidates->arena, navigator->map, &candidate)) {
        return false;
    }

    wr_blockage blockage =
        wr_check_route(navigator, candidate.itinerary.places, candidate.itinerary.count);
    if (blockage.is_blocked) {
        candidate.blocked_by = blockage.feature ? blockage.feature->name : NULL;
        candidate.blockage =
            describe_blockage(&candidates->arena, &blockage, scenario->vehicle.clearance);
    }
    candidate.twin = find_twin(candidates, &candidate.itinerary);
    return !navigator->out_of_memory && (candidate.blockage || !blockage.is_blocked) &&
           wr_course_compile(course, scenario, &candidate.itinerary) &&
           wr_push(&candidates->list, candidate);
}

static size_t shortest_feasible(const wr_candidates *candidates)
{
    const wr_candidate *list = candidates->list.items;
    size_t shortest = 0;

    for (size_t i = 1; i < candidates->list.count; i++) {
        if (!list[i].blockage &&
            (list[shortest].blockage || list[i].course->length < list[shortest].course->length)) {
            shortest = i;
        }
    }
    return shortest;
}

bool wr_add_drawn_candidates(wr_candidates *candidates, const wr_map *map)
{
    const wr_scenario *scenario = map->scenario;
    wr_navigator navigator;

    candidates->drawn_courses =
        wr_arena_allocate(&candidates->arena, scenario->route_count, sizeof(wr_course));
    bool ok = wr_navigator_init(&navigator, map) && candidates->drawn_courses;

    for (size_t i = 0; ok && i < scenario->route_count; i++) {
        ok = add_drawn(candidates, &navigator, &scenario->routes[i]);
    }
    wr_navigator_release(&navigator);
    candidates->favourite = shortest_feasible(candidates);
    return ok;
}

/* The compass point toward which the route strays furthest from the shortest route, or
 * "direct" if it differs only in its schedule or its waypoints. */
static const char *side_of(const wr_map *map, const wr_scored_route *route,
                           const wr_scored_route *shortest)
{
    static const char *const points[] = {"north", "northeast", "east", "southeast",
                                         "south", "southwest", "west", "northwest"};
    const wr_points *path = &shortest->path;
    wr_point from = path->items[0];
    wr_point to = from;

    for (size_t i = 0; i < WR_SCORED_ROUTE_SAMPLES; i++) {
        wr_point sample = route->samples[i];
        wr_point nearest = path->items[0];

        for (size_t j = 1; j < path->count; j++) {
            wr_point p = wr_nearest_on_segment(sample, path->items[j - 1], path->items[j]);

            nearest = wr_distance(p, sample) < wr_distance(nearest, sample) ? p : nearest;
        }
        if (wr_distance(nearest, sample) > wr_distance(from, to)) {
            from = nearest;
            to = sample;
        }
    }

    if (wr_distance(from, to) <= 1e-4 * shortest->course.length) {
        return "direct";
    }

    wr_point offset = wr_frame_offset(&map->chart.frame, wr_chart_place(&map->chart, from),
                                      wr_chart_place(&map->chart, to));
    return points[lround(atan2(offset.x, offset.y) / M_PI_4 + 8) % 8];
}

static bool is_taken(const wr_candidates *candidates, const char *name)
{
    for (size_t i = 0; i < candidates->list.count; i++) {
        if (strcmp(candidates->list.items[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static const char *unused_name(wr_candidates *candidates, const char *stem)
{
    char name[64];

    wr_format(name, sizeof name, "%s", stem);
    for (int number = 2; is_taken(candidates, name); number++) {
        wr_format(name, sizeof name, "%s-%d", stem, number);
    }
    return wr_arena_string(&candidates->arena, name);
}

static wr_itinerary itinerary_of(const wr_scored_route *route)
{
    return (wr_itinerary){route->places.items, route->places.count, route->course.schedule, NULL};
}

/* It takes the place of the next candidate. NULL when memory runs out. */
static const wr_course *course_in_detail(wr_candidates *candidates, const wr_scored_route *route)
{
    const wr_scenario *scenario = route->course.scenario;
    wr_itinerary itinerary = itinerary_of(route);

    if (!wr_has_fine_raster(scenario)) {
        return &route->course;
    }
    if (!candidates->detailed_courses) {
        candidates->detailed_courses =
            wr_arena_allocate(&candidates->arena, MOST_GENERATED, sizeof(wr_course));
    }
    if (!candidates->detailed_courses) {
        return NULL;
    }

    wr_course *course =
        &candidates->detailed_courses[candidates->list.count - candidates->drawn_count];
    return wr_course_compile(course, scenario, &itinerary) ? course : NULL;
}

/* 0 when memory runs out. */
static size_t count_affordable(wr_candidates *candidates, const wr_scored_route *shortest,
                               uint64_t search_allowance)
{
    const wr_course *course = course_in_detail(candidates, shortest);
    double count = FEWEST_GENERATED + (double)search_allowance / WORK_A_CANDIDATE;

    if (course && course != &shortest->course) {
        count = wr_min(count, MOST_PIECES_IN_DETAIL / (double)course->pieces.count);
    }
    return course ? (size_t)wr_clamp(count, FEWEST_GENERATED, MOST_GENERATED) : 0;
}

/* Returns the candidate's index, or SIZE_MAX when memory runs out. */
static size_t add_generated(wr_candidates *candidates, const wr_map *map,
                            const wr_scored_route *route, const wr_scored_route *shortest)
{
    wr_itinerary itinerary = itinerary_of(route);
    size_t twin = find_twin(candidates, &itinerary);

    if (twin < candidates->list.count && !candidates->list.items[twin].blockage) {
        return twin; /* the user drew it already */
    }

    wr_candidate candidate = {
        .name =
            unused_name(candidates, route == shortest ? "shortest" : side_of(map, route, shortest)),
        .itinerary = itinerary,
        .course = course_in_detail(candidates, route),
        .route = route,
        .twin = candidates->list.count,
    };
    return candidate.name && candidate.course && wr_push(&candidates->list, candidate)
               ? candidate.twin
               : SIZE_MAX;
}

bool wr_set_generated_candidates(wr_candidates *candidates, const wr_map *map, const wr_pool *pool,
                                 uint64_t search_allowance)
{
    const wr_scored_route *picked[MOST_GENERATED];
    const wr_scored_route *shortest = wr_pool_shortest(pool);
    double best_fitness[WR_RISK_WEIGHT_COUNT];

    candidates->list.count = candidates->drawn_count;

    size_t most = count_affordable(candidates, shortest, search_allowance);
    WR_TRY(most > 0);

    size_t count = wr_pool_pick(pool, picked, most);
    for (size_t i = 0; i < count; i++) {
        size_t index = add_generated(candidates, map, picked[i], shortest);

        if (index == SIZE_MAX) {
            return false;
        }
        if (picked[i] == shortest) {
            candidates->shortest = index;
        }
        for (size_t t = 0; t < WR_RISK_WEIGHT_COUNT; t++) {
            if (i == 0 || wr_weighted_fitness(picked[i], (wr_risk_weight)t) > best_fitness[t]) {
                best_fitness[t] = wr_weighted_fitness(picked[i], (wr_risk_weight)t);
                candidates->leaders[t] = index;
            }
        }
    }
    /* Until trials say otherwise, a vehicle that is under way keeps to its route. */
    bool keeps_route = map->is_borrowed && !candidates->list.items[0].blockage;
    candidates->favourite = keeps_route ? 0 : candidates->leaders[WR_BALANCED];
    return true;
}

size_t wr_count_feasible(const wr_candidates *candidates)
{
    size_t count = 0;

    for (size_t i = 0; i < candidates->list.count; i++) {
        count += !candidates->list.items[i].blockage;
    }
    return count;
}

void wr_candidates_free(wr_candidates *candidates)
{
    for (size_t i = 0; i < candidates->drawn_count; i++) {
        wr_course_free(&candidates->drawn_courses[i]);
    }
    for (size_t i = 0; candidates->detailed_courses && i < MOST_GENERATED; i++) {
        wr_course_free(&candidates->detailed_courses[i]);
    }
    free(candidates->list.items);
    wr_arena_free(&candidates->arena);
}
