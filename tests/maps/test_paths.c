/* The path search on random maps, against a search that shares nothing with it.
 *
 * Obstacles are unions of cells of a grid, and of the half cells either side of a diagonal, given
 * to the library as overlapping rectangles and triangles. So they touch, overlap and line up in
 * every way, and yet whether a point is free is a matter of looking up one quarter of a cell. */
#include "maps/geometry/frame.h"
#include "tests/support.h"

enum {
    SIDE = 12,
    EDGE = SIDE + 3, /* with a free border */
    MAPS = 400,
    QUERIES = 12,
    MOST_NODES = EDGE * EDGE * 2,
};

/* The diagonals cut a cell into quarters: south, east, north and west. */
static bool is_solid[SIDE][SIDE][4];

static bool is_closed(wr_point p)
{
    double x = p.x - floor(p.x);
    double y = p.y - floor(p.y);
    int quarter = x > y ? (x + y < 1 ? 0 : 1) : (x + y < 1 ? 3 : 2);

    return p.x >= 0 && p.x < SIDE && p.y >= 0 && p.y < SIDE &&
           is_solid[(int)p.x][(int)p.y][quarter];
}

static const char *random_obstacle(void)
{
    int x0 = whole(0, SIDE - 1);
    int y0 = whole(0, SIDE - 1);
    bool is_triangle = whole(0, 2) == 0;
    int width = whole(1, (int)fmin(3, SIDE - x0));
    int height = whole(1, (int)fmin(3, SIDE - y0));

    if (is_triangle) {
        width = height = (int)fmin(width, height);
    }

    wr_point corners[4] = {
        {x0, y0}, {x0 + width, y0}, {x0 + width, y0 + height}, {x0, y0 + height}};
    int first = whole(0, 3);
    int count = is_triangle ? 3 : 4;
    const char *ring = "";

    for (int i = 0; i <= count; i++) {
        wr_point p = corners[(first + i % count) % 4];

        ring = text_of("%s%s[%g,%g]", ring, i > 0 ? "," : "", p.x, p.y);
    }
    for (int i = 0; i < 4 * width * height; i++) {
        static const wr_point middles[4] = {{0.5, 0.2}, {0.8, 0.5}, {0.5, 0.8}, {0.2, 0.5}};
        int x = x0 + i / 4 % width;
        int y = y0 + i / 4 / width;
        wr_point from = corners[(first + 2) % 4];
        wr_point middle = wr_add((wr_point){x, y}, middles[i % 4]);

        is_solid[x][y][i % 4] |= !is_triangle || wr_cross(wr_subtract(corners[first], from),
                                                          wr_subtract(middle, from)) > 0;
    }
    return text_of(FEATURE("'role':'obstacle'", "Polygon", "[[%s]]"), ring);
}

/* Whether one can walk round p, very close to it, from one direction to another. The walls meet
 * at multiples of 45 degrees, so a look into each of the eight sectors tells. */
static bool can_walk_round(wr_point p, wr_point from, wr_point to)
{
    double angles[2] = {atan2(from.y, from.x) / M_PI_4, atan2(to.y, to.x) / M_PI_4};

    for (int way = 0; way < 2; way++) {
        double begin = angles[way];
        double end = begin + fmod(angles[1 - way] - begin + 16, 8);
        bool is_open = true;

        for (int sector = (int)floor(begin + 1e-9); sector < end - 1e-9; sector++) {
            double angle = (sector + 0.5) * M_PI_4;

            is_open =
                is_open && !is_closed(wr_add(p, (wr_point){1e-4 * cos(angle), 1e-4 * sin(angle)}));
        }
        if (is_open) {
            return true;
        }
    }
    return false;
}

/* Walls lie on the lines where x, y, x + y or x - y is whole. Between two crossings of those the
 * segment needs a free side, and at each it must not squeeze between two walls. */
static bool is_open_segment(wr_point a, wr_point b)
{
    static const wr_point normals[4] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
    wr_point step = wr_subtract(b, a);
    wr_point aside = wr_scale(wr_left_of(wr_direction(step)), 1e-7);
    double done = 0;

    while (done < 1 - 1e-9) {
        double next = 1;

        for (int i = 0; i < 4; i++) {
            double at = wr_dot(normals[i], wr_between(a, b, done));
            double rate = wr_dot(normals[i], step);
            double line = rate > 0 ? floor(at + 1e-9) + 1 : ceil(at - 1e-9) - 1;

            next = fabs(rate) > 1e-12 ? fmin(next, done + (line - at) / rate) : next;
        }

        wr_point middle = wr_between(a, b, (done + next) / 2);
        if ((is_closed(wr_add(middle, aside)) && is_closed(wr_subtract(middle, aside))) ||
            (next < 1 - 1e-9 &&
             !can_walk_round(wr_between(a, b, next), wr_scale(step, -1), step))) {
            return false;
        }
        done = next;
    }
    return true;
}

static bool is_open_path(const wr_path *path)
{
    const wr_point *p = path->waypoints;

    for (size_t i = 1; i < path->waypoint_count; i++) {
        if (!is_open_segment(p[i - 1], p[i]) ||
            (i > 1 && !can_walk_round(p[i - 1], wr_subtract(p[i - 2], p[i - 1]),
                                      wr_subtract(p[i], p[i - 1])))) {
            return false;
        }
    }
    return true;
}

/* A place to bend: a point with more than half a turn of free ground round it, and the middle of
 * that ground. The ends of a query have no such direction. */
typedef struct node {
    wr_point point;
    wr_point outward;
} node;

static size_t find_corners(node *nodes)
{
    size_t count = 0;

    for (int i = 0; i < (2 * SIDE + 1) * (2 * SIDE + 1); i++) {
        int column = i % (2 * SIDE + 1);
        int row = i / (2 * SIDE + 1);
        wr_point p = {column / 2.0, row / 2.0};
        bool is_free[8];

        for (int s = 0; s < 8; s++) {
            is_free[s] = !is_closed(wr_add(
                p, (wr_point){1e-4 * cos((s + 0.5) * M_PI_4), 1e-4 * sin((s + 0.5) * M_PI_4)}));
        }
        for (int s = 0; s < 8; s++) {
            int run = 0;

            while (!is_free[(s + 7) % 8] && is_free[(s + run) % 8]) {
                run++;
            }
            if (run > 4) {
                nodes[count++] = (node){p, {cos((s + 2.5) * M_PI_4), sin((s + 2.5) * M_PI_4)}};
            }
        }
    }
    return count;
}

static bool can_leave(const node *n, wr_point toward)
{
    return wr_norm(n->outward) == 0 ||
           can_walk_round(n->point, n->outward, wr_subtract(toward, n->point));
}

/* Dijkstra's search over all pairs. The last two nodes are the ends. */
static double brute_force(const node *nodes, size_t count)
{
    double lengths[MOST_NODES] = {0};
    bool is_done[MOST_NODES] = {false};

    for (size_t i = 0; i < count; i++) {
        lengths[i] = i == count - 2 ? 0 : INFINITY;
    }
    for (size_t at = count - 2; at != count - 1;) {
        size_t next = count - 1;

        is_done[at] = true;
        for (size_t i = count; i-- > 0;) {
            double length = lengths[at] + wr_distance(nodes[at].point, nodes[i].point);

            if (!is_done[i] && length < lengths[i] &&
                (wr_same_point(nodes[at].point, nodes[i].point) ||
                 (can_leave(&nodes[at], nodes[i].point) && can_leave(&nodes[i], nodes[at].point) &&
                  is_open_segment(nodes[at].point, nodes[i].point)))) {
                lengths[i] = length;
            }
            next = !is_done[i] && lengths[i] < lengths[next] ? i : next;
        }
        at = next;
    }
    return lengths[count - 1];
}

/* Often on a wall or a corner. */
static wr_point random_free_point(void)
{
    for (;;) {
        int parts = 1 << whole(0, 3);
        wr_point p = {(double)whole(-parts, (SIDE + 1) * parts) / parts,
                      (double)whole(-parts, (SIDE + 1) * parts) / parts};

        if (!is_closed(wr_add(p, (wr_point){1e-4, 3e-5}))) {
            return p;
        }
    }
}

TEST(random_maps_agree_with_brute_force)
{
    static node nodes[MOST_NODES];
    int unreachable = 0;

    seed_random(14);
    for (int i = 0; i < MAPS; i++) {
        const char *features = START("'frame':'plane','speed':1", "[-1,-1]") GOAL("[13,13]");
        wr_map *map = NULL;
        wr_navigator *navigator = NULL;

        memset(is_solid, 0, sizeof is_solid);
        for (int count = whole(5, 45); count > 0; count--) {
            features = text_of("%s%s", features, random_obstacle());
        }
        require(wr_map_create(scenario_of(features), 0, &map, NULL) == WR_OK);
        require(wr_navigator_create(map, &navigator, NULL) == WR_OK);

        size_t corners = find_corners(nodes);
        for (int j = 0; j < QUERIES; j++) {
            const wr_path *path = NULL;

            nodes[corners] = (node){random_free_point(), {0, 0}};
            nodes[corners + 1] = (node){random_free_point(), {0, 0}};
            double expected = brute_force(nodes, corners + 2);
            wr_status status = wr_shortest_path(navigator, nodes[corners].point,
                                                nodes[corners + 1].point, &path, NULL);

            assert_int_equal(status, expected < INFINITY ? WR_OK : WR_NO_ROUTE);
            if (path) {
                assert_near(path->length_m, expected, 1e-9);
                assert_true(expected == 0 || is_open_path(path));
            }
            unreachable += !path;
        }
        wr_navigator_free(navigator);
        wr_map_free(map);
    }
    assert_true(unreachable > 0 && unreachable < MAPS * QUERIES / 2);
}

TEST(a_question_off_the_map_is_refused)
{
    wr_map *map = NULL;
    wr_navigator *navigator = NULL;
    const wr_path *path = NULL;

    require(wr_map_create(scenario_of(PLANE_TRIP), 6000, &map, NULL) == WR_OK);
    require(wr_navigator_create(map, &navigator, NULL) == WR_OK);
    assert_int_equal(
        wr_shortest_path(navigator, (wr_point){0, 0}, (wr_point){0, 9000}, &path, NULL),
        WR_BAD_INPUT);
    assert_int_equal(wr_shortest_path(navigator, (wr_point){0, NAN}, (wr_point){0, 0}, &path, NULL),
                     WR_BAD_INPUT);
    wr_navigator_free(navigator);
    wr_map_free(map);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_maps_agree_with_brute_force),
        cmocka_unit_test(a_question_off_the_map_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
