#include "maps/geometry/triangulation.h"

#include "base/hash.h"
#include "maps/geometry/box_tree.h"
#include "maps/geometry/predicates.h"

enum {
    MOST_POINTS = 100 * 1000 * 1000, /* six half-edges a point must fit an int32_t */
    FRAME_POINTS = 4,
};

/* Flips renumber half-edges, so an edge that waits its turn is known by its ends. */
typedef struct segment {
    int32_t from;
    int32_t to;
} segment;

typedef struct builder {
    wr_triangulation *t;
    int32_t *leaving; /* for each point, some half-edge that starts there */
    int32_t recent;   /* a half-edge near the latest point */
    uint64_t steps;
    WR_LIST(int32_t) pending; /* edges that may need a flip, and later triangles to visit */
    WR_LIST(segment) crossings;
} builder;

static wr_point origin_of(const builder *b, int32_t edge)
{
    return b->t->points[b->t->edges[edge].origin];
}

static int32_t end_of(const builder *b, int32_t edge)
{
    return b->t->edges[wr_next(edge)].origin;
}

/* Writes a half-edge into `slot` and points its twin and its origin back at it. */
static void place_edge(builder *b, int32_t slot, wr_half_edge edge)
{
    b->t->edges[slot] = edge;
    b->leaving[edge.origin] = slot;
    if (edge.twin != WR_NONE) {
        b->t->edges[edge.twin].twin = slot;
    }
}

/* Replaces the diagonal of the quadrilateral round `edge` with the other diagonal. */
static void flip(builder *b, int32_t edge)
{
    wr_half_edge *edges = b->t->edges;
    int32_t twin = edges[edge].twin;

    assert(twin != WR_NONE && edges[twin].twin == edge && edges[edge].walls == 0);
    wr_half_edge ring[4] = {edges[wr_next(edge)], edges[wr_previous(edge)], edges[wr_next(twin)],
                            edges[wr_previous(twin)]};

    edges[edge].origin = ring[3].origin;
    edges[twin].origin = ring[1].origin;
    place_edge(b, wr_next(edge), ring[1]);
    place_edge(b, wr_previous(edge), ring[2]);
    place_edge(b, wr_next(twin), ring[3]);
    place_edge(b, wr_previous(twin), ring[0]);
}

static bool restore_delaunay(builder *b)
{
    while (b->pending.count > 0) {
        int32_t edge = b->pending.items[--b->pending.count];
        int32_t twin = b->t->edges[edge].twin;

        if (twin == WR_NONE || b->t->edges[edge].walls > 0 ||
            !wr_surely_in_circle(origin_of(b, edge), origin_of(b, twin),
                                 origin_of(b, wr_previous(edge)),
                                 origin_of(b, wr_previous(twin)))) {
            continue;
        }
        flip(b, edge);
        WR_TRY(wr_push(&b->pending, wr_next(edge)));
        WR_TRY(wr_push(&b->pending, wr_previous(edge)));
        WR_TRY(wr_push(&b->pending, wr_next(twin)));
        WR_TRY(wr_push(&b->pending, wr_previous(twin)));
    }
    return true;
}

/* The first half-edge of a triangle that holds p. Trying the sides in a random order keeps the
 * walk from circling. */
static int32_t walk_to(builder *b, wr_point p)
{
    int32_t first = b->recent - b->recent % 3;
    int32_t turn = 0;

    for (int32_t tried = 0; tried < 3;) {
        int32_t edge = first + (turn + tried) % 3;

        if (wr_side(origin_of(b, edge), origin_of(b, wr_next(edge)), p) >= 0) {
            tried++;
            continue;
        }
        first = b->t->edges[edge].twin / 3 * 3;
        turn = (int32_t)(wr_hash_number(0, b->steps++) % 3);
        tried = 0;
    }
    return first;
}

/* Fills the hole whose rim is `rim` with a fan of triangles round `centre`. */
static bool build_fan(builder *b, int32_t centre, const wr_half_edge *rim, const int32_t *slots,
                      int count)
{
    for (int i = 0; i < count; i++) {
        int after = (i + 1) % count;
        int before = (i + count - 1) % count;

        place_edge(b, slots[i], rim[i]);
        b->t->edges[slots[i] + 1] = (wr_half_edge){rim[after].origin, slots[after] + 2, 0};
        b->t->edges[slots[i] + 2] = (wr_half_edge){centre, slots[before] + 1, 0};
        WR_TRY(wr_push(&b->pending, slots[i]));
    }
    b->leaving[centre] = slots[0] + 2;
    b->t->edge_count += 6;
    return restore_delaunay(b);
}

/* Sets *index to the point's index, which is an earlier point's if it lies on one. */
static bool insert_point(builder *b, wr_point p, int32_t *index)
{
    wr_triangulation *t = b->t;
    int32_t first = walk_to(b, p);
    int32_t under = WR_NONE;

    b->recent = first;
    for (int32_t edge = first; edge < first + 3; edge++) {
        if (wr_same_point(origin_of(b, edge), p)) {
            *index = t->edges[edge].origin;
            return true;
        }
        if (wr_side(origin_of(b, edge), origin_of(b, wr_next(edge)), p) == 0) {
            under = edge;
        }
    }

    *index = t->point_count++;
    t->points[*index] = p;

    int32_t slots[4] = {first, t->edge_count, t->edge_count + 3, WR_NONE};
    if (under == WR_NONE) {
        wr_half_edge rim[3] = {t->edges[first], t->edges[first + 1], t->edges[first + 2]};

        return build_fan(b, *index, rim, slots, 3);
    }

    int32_t twin = t->edges[under].twin;
    wr_half_edge rim[4] = {t->edges[wr_next(under)], t->edges[wr_previous(under)],
                           t->edges[wr_next(twin)], t->edges[wr_previous(twin)]};
    slots[3] = twin - twin % 3;
    return build_fan(b, *index, rim, slots, 4);
}

/* Two triangles that hold every point well inside. */
static void start_frame(builder *b, wr_box box)
{
    wr_triangulation *t = b->t;

    box = wr_box_widened(box, wr_distance(box.low, box.high) + 1);
    t->points[0] = box.low;
    t->points[1] = (wr_point){box.high.x, box.low.y};
    t->points[2] = box.high;
    t->points[3] = (wr_point){box.low.x, box.high.y};
    t->point_count = FRAME_POINTS;

    static const wr_half_edge edges[6] = {{0, WR_NONE, 0}, {1, WR_NONE, 0}, {2, 3, 0},
                                          {0, 2, 0},       {2, WR_NONE, 0}, {3, WR_NONE, 0}};
    for (int32_t i = 0; i < 6; i++) {
        place_edge(b, i, edges[i]);
    }
    t->edge_count = 6;
}

/* Inserts in rounds of growing size, each in spatial order (Amenta, Choi and Rote's biased
 * randomised order): the walks stay short, and so do the chains of flips. */
static bool insert_points(builder *b, const wr_point *points, size_t count, int32_t *indices)
{
    wr_box box = wr_box_around(points, count);
    wr_ranked *order = wr_arena_allocate(&b->t->arena, count, sizeof *order);

    WR_TRY(order);
    for (size_t i = 0; i < count; i++) {
        int round = __builtin_ctzll(wr_hash_number(1, i) | UINT64_C(1) << 40) / 2;

        order[i] = (wr_ranked){wr_spatial_key(box, points[i]) - 0x1p32 * round, i};
    }
    wr_sort_ranked(order, count);
    start_frame(b, box);
    for (size_t i = 0; i < count; i++) {
        WR_TRY(insert_point(b, points[order[i].index], &indices[order[i].index]));
    }
    return true;
}

static int32_t turn_anticlockwise(const builder *b, int32_t edge)
{
    return b->t->edges[wr_previous(edge)].twin;
}

/* The edge must exist. */
static int32_t find_edge(const builder *b, segment s)
{
    int32_t edge = b->leaving[s.from];

    /* Triangles do not go all round a corner of the frame, so begin with its first. */
    while (s.from < FRAME_POINTS && b->t->edges[edge].twin != WR_NONE) {
        edge = wr_next(b->t->edges[edge].twin);
    }
    while (end_of(b, edge) != s.to) {
        edge = turn_anticlockwise(b, edge);
    }
    return edge;
}

/* Lists the edges that cross the wall, and shortens it to the first point that lies on it. */
static bool list_crossings(builder *b, segment *wall, wr_error *error)
{
    const wr_point *points = b->t->points;
    wr_point from = points[wall->from];
    wr_point to = points[wall->to];
    int32_t edge = b->leaving[wall->from];

    b->crossings.count = 0;
    while (wr_side(from, to, points[end_of(b, edge)]) > 0 ||
           wr_side(from, to, origin_of(b, wr_previous(edge))) <= 0) {
        edge = turn_anticlockwise(b, edge);
    }

    /* From here on `edge` runs from the wall's right, or from a point on it, to its left. */
    for (edge = wr_next(edge); wr_side(from, to, origin_of(b, edge)) != 0;) {
        if (b->t->edges[edge].walls > 0) {
            return wr_fail(error, WR_FAILED, "geometry failed: two walls cross");
        }
        WR_TRY_MEMORY(wr_push(&b->crossings, (segment){b->t->edges[edge].origin, end_of(b, edge)}),
                      error);

        int32_t twin = b->t->edges[edge].twin;
        bool apex_is_left = wr_side(from, to, origin_of(b, wr_previous(twin))) > 0;
        edge = apex_is_left ? wr_next(twin) : wr_previous(twin);
    }
    wall->to = b->t->edges[edge].origin;
    return true;
}

static bool straddles(const wr_point *points, segment line, segment s)
{
    return wr_straddles(points[line.from], points[line.to], points[s.from], points[s.to]);
}

/* Sloan (1993): flip each crossing edge whose quadrilateral is convex, and come back to the rest.
 * One of them always is. */
static void flip_crossings(builder *b, segment wall)
{
    const wr_point *points = b->t->points;

    while (b->crossings.count > 0) {
        size_t kept = 0;

        for (size_t i = 0; i < b->crossings.count; i++) {
            segment s = b->crossings.items[i];
            int32_t edge = find_edge(b, s);
            segment other = {b->t->edges[wr_previous(edge)].origin,
                             b->t->edges[wr_previous(b->t->edges[edge].twin)].origin};

            if (straddles(points, other, s)) {
                flip(b, edge);
                s = other;
            }
            if (straddles(points, wall, s)) {
                b->crossings.items[kept++] = s;
            }
        }
        b->crossings.count = kept;
    }
}

static bool insert_wall(builder *b, int32_t from, int32_t to, wr_error *error)
{
    while (from != to) {
        segment piece = {from, to};

        WR_TRY(list_crossings(b, &piece, error));
        flip_crossings(b, piece);

        wr_half_edge *edge = &b->t->edges[find_edge(b, piece)];
        edge->walls++;
        b->t->edges[edge->twin].walls++;
        from = piece.to;
    }
    return true;
}

static bool insert_walls(builder *b, const wr_shape *polygons, const int32_t *indices,
                         wr_error *error)
{
    for (size_t i = 0; i < polygons->count; i++) {
        for (size_t j = 1; j < polygons->parts[i].count; j++) {
            WR_TRY(insert_wall(b, indices[j - 1], indices[j], error));
        }
        indices += polygons->parts[i].count;
    }

    for (int32_t edge = 0; edge < b->t->edge_count; edge++) {
        WR_TRY_MEMORY(wr_push(&b->pending, edge), error);
        WR_TRY_MEMORY(restore_delaunay(b), error);
    }
    return true;
}

/* Spreads from a corner of the frame, changing side at each wall. */
static bool mark_inside(builder *b)
{
    wr_triangulation *t = b->t;
    bool *seen = wr_arena_allocate(&t->arena, (size_t)t->edge_count / 3, sizeof *seen);

    WR_TRY(seen);
    WR_TRY(wr_push(&b->pending, b->leaving[0] / 3));
    while (b->pending.count > 0) {
        int32_t triangle = b->pending.items[--b->pending.count];

        seen[triangle] = true;
        for (int32_t edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
            int32_t twin = t->edges[edge].twin;

            if (twin != WR_NONE && !seen[twin / 3]) {
                seen[twin / 3] = true;
                t->inside[twin / 3] = t->inside[triangle] != (t->edges[edge].walls % 2 == 1);
                WR_TRY(wr_push(&b->pending, twin / 3));
            }
        }
    }
    return true;
}

__attribute__((unused)) static bool twins_agree(const builder *b)
{
    const wr_half_edge *edges = b->t->edges;

    for (int32_t edge = 0; edge < b->t->edge_count; edge++) {
        int32_t twin = edges[edge].twin;

        if (twin != WR_NONE &&
            (edges[twin].twin != edge || edges[twin].origin != end_of(b, edge))) {
            return false;
        }
    }
    return true;
}

static bool build(builder *b, const wr_shape *polygons, size_t count, wr_error *error)
{
    wr_triangulation *t = b->t;
    size_t most = count + FRAME_POINTS;
    wr_point *points = wr_arena_allocate(&t->arena, count, sizeof *points);
    int32_t *indices = wr_arena_allocate(&t->arena, count, sizeof *indices);

    WR_TRY_MEMORY(points && indices, error);
    WR_TRY_MEMORY(wr_arena_new(&t->arena, b->leaving, most), error);
    WR_TRY_MEMORY(wr_arena_new(&t->arena, t->points, most), error);
    WR_TRY_MEMORY(wr_arena_new(&t->arena, t->edges, 6 * most), error);
    WR_TRY_MEMORY(wr_arena_new(&t->arena, t->inside, 2 * most), error);

    for (size_t i = 0, at = 0; i < polygons->count; i++) {
        for (size_t j = 0; j < polygons->parts[i].count; j++) {
            points[at++] = polygons->parts[i].points[j];
        }
    }
    WR_TRY_MEMORY(insert_points(b, points, count, indices), error);
    WR_TRY(insert_walls(b, polygons, indices, error));
    assert(twins_agree(b));
    WR_TRY_MEMORY(mark_inside(b), error);
    return true;
}

bool wr_triangulate(const wr_shape *polygons, wr_triangulation *triangulation, wr_error *error)
{
    size_t count = wr_shape_count_points(polygons);
    builder b = {.t = triangulation};

    *triangulation = (wr_triangulation){0};
    if (count > MOST_POINTS) {
        return wr_reject(error, "the map has more than %d corners", MOST_POINTS);
    }
    if (count == 0) {
        return true;
    }

    bool ok = build(&b, polygons, count, error);
    free(b.pending.items);
    free(b.crossings.items);
    return ok;
}
