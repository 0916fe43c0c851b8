#include "maps/paths/bends.h"

#include "maps/geometry/predicates.h"

#include <string.h>

/* The length that merging p[0] and p[1] adds, or infinity if they cannot be merged. */
static double cost_of_merging(const wr_map *map, const wr_point *p, wr_point *merged)
{
    double share = wr_crossing(p[-1], p[0], p[1], p[2]);
    bool turn_alike = wr_side(p[-1], p[0], p[1]) == wr_side(p[0], p[1], p[2]);
    bool legs_meet = share > 1 && share < 1e6;

    if (!turn_alike || !legs_meet || wr_is_a_station(map, p[0]) || wr_is_a_station(map, p[1])) {
        return INFINITY;
    }

    /* A hair outward, so that rounding cannot bring the old corners back. */
    *merged = wr_between(p[-1], p[0], share);
    *merged =
        wr_add(*merged, wr_scale(wr_direction(wr_subtract(*merged, wr_between(p[-1], p[2], 0.5))),
                                 1e-3 * map->least_gap));
    return wr_chart_length(&map->chart, (wr_point[]){p[0], *merged, p[1]}, 3) -
           wr_chart_distance(&map->chart, p[0], p[1]);
}

static bool is_straight(wr_navigator *navigator, wr_point from, wr_point to)
{
    double direct = wr_chart_distance(&navigator->map->chart, from, to);

    WR_TRY(wr_navigate(navigator, from, to, direct * (1 + 1e-9) + navigator->map->slack));
    return navigator->path.count == 2;
}

bool wr_merge_bends(wr_navigator *navigator, wr_points *path, double most_each, double most_in_all)
{
    size_t before = path->count;

    /* Each pass allows about what two merges of the last one's size would now cost. */
    for (int pass = 12; pass >= 0; pass--) {
        double limit = ldexp(most_each, -3 * pass / 2);

        for (size_t i = 1; i + 2 < path->count; i++) {
            wr_point *p = &path->items[i];
            wr_point merged = *p;
            double cost = cost_of_merging(navigator->map, p, &merged);

            if (cost <= wr_min(limit, most_in_all) && wr_is_free(navigator, merged) &&
                is_straight(navigator, p[-1], merged) && is_straight(navigator, merged, p[2])) {
                p[0] = merged;
                memmove(&p[1], &p[2], (--path->count - i - 1) * sizeof *p);
                most_in_all -= cost;
            }
        }
    }
    return path->count < before;
}
