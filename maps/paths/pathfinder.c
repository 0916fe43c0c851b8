/* The search is Polyanya's (Cui, Harabor and Grastien 2017): A* over cones of sight, each running
 * from a root, where the path last bent, through one edge of the mesh.
 *
 * One thing differs. A cone's sides are kept as the vertices that they graze, not as the points
 * where they cut the edge, so every decision is an exact predicate on given points and touching
 * or collinear walls need no tolerance. Cut points serve only to estimate the remaining length. */
#include "maps/paths/pathfinder.h"

#include "base/heap.h"
#include "maps/geometry/predicates.h"
#include "maps/paths/landmarks.h"

#include <string.h>

/* Lengths this close, relatively, may be in either order. */
#define TIE 1e-12

/* A place where the path bends, or its start. */
typedef struct bend {
    wr_point point;
    double length; /* of the path up to here */
    int32_t vertex;
    int32_t parent;
    bool looks_everywhere;
} bend;

/* A line from the root through `point`, or, if `is_behind`, directly away from it. */
typedef struct ray {
    wr_point point;
    bool is_behind;
} ray;

/* With no edge it stands for its root, which is yet to be looked round. */
typedef struct cone {
    int32_t root;
    int32_t edge; /* the half-edge by which it enters its next triangle */
    ray right;
    ray left;
} cone;

typedef struct vertex_visit {
    double length;
    uint32_t search;
    bool was_tied;
} vertex_visit;

/* Marks hold the number of the search that set them, so nothing is cleared between searches. */
typedef struct triangle_marks {
    uint32_t holds_goal;
    uint32_t leads_to_goal;
} triangle_marks;

struct wr_pathfinder {
    const wr_mesh *mesh;
    const wr_chart *chart;
    vertex_visit *visits;
    triangle_marks *marks;
    uint32_t search;
    uint64_t effort;

    WR_LIST(bend) bends;
    WR_LIST(cone) cones;
    wr_heap open;
    wr_triangles starts;
    wr_triangles goals;
    bool out_of_memory;

    double *all_lengths; /* where there is no goal: the length to each vertex */
    wr_point goal;
    wr_goal_distances goal_distances;
    double best_length; /* of the best path so far, or the limit */
    int32_t best_bend;
};

wr_pathfinder *wr_pathfinder_create(const wr_mesh *mesh, const wr_chart *chart)
{
    wr_pathfinder *finder = calloc(1, sizeof *finder);

    if (!finder) {
        return NULL;
    }
    finder->mesh = mesh;
    finder->chart = chart;
    finder->visits = wr_allocate((size_t)mesh->vertex_count, sizeof *finder->visits);
    finder->marks = wr_allocate((size_t)mesh->triangle_count, sizeof *finder->marks);
    if (!finder->visits || !finder->marks) {
        wr_pathfinder_free(finder);
        return NULL;
    }
    return finder;
}

void wr_pathfinder_free(wr_pathfinder *finder)
{
    if (finder) {
        free(finder->visits);
        free(finder->marks);
        free(finder->bends.items);
        free(finder->cones.items);
        free(finder->open.items);
        free(finder->starts.items);
        free(finder->goals.items);
        free(finder);
    }
}

uint64_t wr_pathfinder_effort(const wr_pathfinder *finder)
{
    return finder->effort;
}

static int side_of(wr_point root, ray r, wr_point p)
{
    int side = wr_side(root, r.point, p);

    return r.is_behind ? -side : side;
}

static void enqueue(wr_pathfinder *f, cone c, double estimate)
{
    if (!(estimate < f->best_length)) {
        return;
    }
    if (wr_push(&f->cones, c)) {
        f->out_of_memory |= !wr_heap_push(&f->open, estimate, f->cones.count - 1);
    } else {
        f->out_of_memory = true;
    }
}

static void reach_goal(wr_pathfinder *f, int32_t root)
{
    const bend *from = &f->bends.items[root];
    double length = from->length + wr_chart_distance(f->chart, from->point, f->goal);

    if (length < f->best_length) {
        f->best_length = length;
        f->best_bend = root;
    }
}

/* The sides of the line from `from` through the vertex on which its two walls lie. */
static void wall_sides(const wr_mesh *mesh, const wr_vertex *vertex, wr_point from, int sides[2])
{
    sides[0] = wr_side(from, vertex->point, wr_edge_start(mesh, wr_next(vertex->first_edge)));
    sides[1] = wr_side(from, vertex->point, wr_edge_start(mesh, wr_previous(vertex->last_edge)));
}

static double least_left_from(const wr_pathfinder *f, int32_t vertex)
{
    double straight = wr_chart_distance(f->chart, f->mesh->vertices[vertex].point, f->goal);

    if (f->all_lengths) {
        return 0;
    }
    return f->mesh->landmarks
               ? wr_max(wr_landmark_bound(f->mesh, &f->goal_distances, vertex), straight)
               : straight;
}

/* The root sees this vertex. Queues a bend there if a taut path could make one. */
static void see_vertex(wr_pathfinder *f, int32_t root, int32_t index)
{
    const wr_vertex *vertex = &f->mesh->vertices[index];
    bend from = f->bends.items[root];

    if (f->all_lengths) {
        f->all_lengths[index] =
            wr_min(from.length + wr_chart_distance(f->chart, from.point, vertex->point),
                   f->all_lengths[index]);
    }
    if (!vertex->is_corner || wr_same_point(vertex->point, from.point)) {
        return;
    }

    vertex_visit *visit = &f->visits[index];
    double length = from.length + wr_chart_distance(f->chart, from.point, vertex->point);
    bool is_new = visit->search != f->search || length < visit->length * (1 - TIE);

    /* Rounding may have let a slightly bent path pass for the shorter, and its shadow differs. So
     * a tie gets one more look, in every direction. */
    if (!is_new && (visit->was_tied || length > visit->length * (1 + TIE))) {
        return;
    }

    int sides[2];
    wall_sides(f->mesh, vertex, from.point, sides);
    bool grazes = sides[0] * sides[1] >= 0;

    *visit = (vertex_visit){length, f->search, !is_new && grazes};
    if (!grazes) {
        return;
    }

    bend corner = {vertex->point, length, index, root, !is_new || sides[0] + sides[1] == 0};
    if (!wr_push(&f->bends, corner)) {
        f->out_of_memory = true;
        return;
    }
    enqueue(f, (cone){.root = (int32_t)f->bends.count - 1, .edge = WR_NONE},
            length + least_left_from(f, index));
}

/* The half-edge beyond `edge`, unless that is a wall or a dead end without the goal. */
static inline int32_t cross_edge(const wr_pathfinder *f, int32_t edge)
{
    int32_t twin = f->mesh->edges[edge].twin;

    if (twin != WR_NONE && f->mesh->way_out[twin / 3] == twin &&
        f->marks[twin / 3].leads_to_goal != f->search && !f->all_lengths) {
        return WR_NONE;
    }
    return twin;
}

/* The fraction of the edge from a at which the ray cuts it, or `fallback` if that is unsure. */
static double cut_fraction(wr_point root, ray r, wr_point a, wr_point along, double fallback)
{
    wr_point direction = wr_subtract(r.point, root);
    double slant = wr_cross(along, direction);

    if (slant * slant <= 1e-14 * wr_dot(along, along) * wr_dot(direction, direction)) {
        return fallback;
    }
    return wr_clamp(wr_cross(wr_subtract(root, a), direction) / slant, 0, 1);
}

/* Where on the edge's line a path from p to q is shortest, as a fraction from a. It divides the
 * feet of their perpendiculars in the ratio of their lengths, whichever sides they are on. */
static double best_fraction(const wr_chart *chart, wr_point a, wr_point along, wr_point p,
                            wr_point q)
{
    wr_point ends[2] = {wr_subtract(p, a), wr_subtract(q, a)};
    double lengths[2];
    double feet[2];

    for (int i = 0; i < 2; i++) {
        lengths[i] = fabs(wr_cross(along, ends[i]));
        feet[i] = wr_dot(along, ends[i]) / wr_dot(along, along);
    }
    if (!chart->frame.is_globe) {
        return (feet[0] * lengths[1] + feet[1] * lengths[0]) / (lengths[0] + lengths[1]);
    }

    /* On the sphere the same holds for vectors from its centre, in the basis of a and `along`. */
    double aa = wr_dot(a, a) + chart->height * chart->height;
    double ab = wr_dot(a, along);
    double bb = wr_dot(along, along);
    wr_point sum = wr_add(wr_scale(ends[0], lengths[1]), wr_scale(ends[1], lengths[0]));
    double on_a = wr_dot(sum, a);
    double on_along = wr_dot(sum, along);
    double weight = (lengths[0] + lengths[1]) * (aa * bb - ab * ab) + on_a * bb - on_along * ab;

    return (on_along * aa - on_a * ab) / weight;
}

static void enqueue_cone(wr_pathfinder *f, cone c)
{
    const bend *root = &f->bends.items[c.root];

    if (f->all_lengths) {
        enqueue(f, c, root->length);
        return;
    }

    wr_point a = wr_edge_start(f->mesh, c.edge);
    wr_point along = wr_subtract(wr_edge_start(f->mesh, wr_next(c.edge)), a);
    double fraction = wr_clamp(best_fraction(f->chart, a, along, root->point, f->goal),
                               cut_fraction(root->point, c.left, a, along, 0),
                               cut_fraction(root->point, c.right, a, along, 1));
    wr_point through = wr_add(a, wr_scale(along, fraction));

    enqueue(f, c,
            root->length + wr_chart_distance(f->chart, root->point, through) +
                wr_chart_distance(f->chart, through, f->goal));
}

/* Carries a cone through triangles for as long as it does not split. */
static void advance_cone(wr_pathfinder *f, cone c)
{
    wr_point root = f->bends.items[c.root].point;

    while (c.edge != WR_NONE) {
        f->effort++;
        if (f->marks[c.edge / 3].holds_goal == f->search && side_of(root, c.right, f->goal) >= 0 &&
            side_of(root, c.left, f->goal) <= 0) {
            reach_goal(f, c.root);
            return;
        }

        int32_t apex = f->mesh->edges[wr_previous(c.edge)].origin;
        ray to_apex = {f->mesh->vertices[apex].point, false};
        int from_right = side_of(root, c.right, to_apex.point);
        int from_left = side_of(root, c.left, to_apex.point);

        if (from_right >= 0 && from_left <= 0) {
            see_vertex(f, c.root, apex);
        }

        cone right = {c.root, from_right > 0 ? cross_edge(f, wr_next(c.edge)) : WR_NONE, c.right,
                      from_left < 0 ? to_apex : c.left};
        cone left = {c.root, from_left < 0 ? cross_edge(f, wr_previous(c.edge)) : WR_NONE,
                     from_right > 0 ? to_apex : c.right, c.left};

        if (right.edge != WR_NONE && left.edge != WR_NONE) {
            enqueue_cone(f, right);
            enqueue_cone(f, left);
            return;
        }
        c = right.edge != WR_NONE ? right : left;
    }
}

/* Looks from a root within a triangle toward that triangle's `edge`. `ahead` narrows the view to
 * the left of it if `keep` is 1, or to the right if -1. */
static void look_at_edge(wr_pathfinder *f, int32_t root, int32_t edge, ray ahead, int keep)
{
    const wr_mesh *mesh = f->mesh;
    wr_point from = f->bends.items[root].point;
    cone c = {root,
              cross_edge(f, edge),
              {wr_edge_start(mesh, edge), false},
              {wr_edge_start(mesh, wr_next(edge)), false}};

    f->effort++;
    if (f->marks[edge / 3].holds_goal == f->search) {
        reach_goal(f, root);
    }
    if (keep > 0) {
        c.edge = side_of(from, ahead, c.left.point) > 0 ? c.edge : WR_NONE;
        c.right = ahead;
    } else if (keep < 0) {
        c.edge = side_of(from, ahead, c.right.point) < 0 ? c.edge : WR_NONE;
        c.left = ahead;
    }
    if (c.edge != WR_NONE) {
        enqueue_cone(f, c);
    }
}

/* Looks into the shadow that a corner cast from the previous bend, working from the wall on which
 * the shadow ends to the triangle that lies straight ahead. */
static void look_round_corner(wr_pathfinder *f, int32_t root)
{
    const wr_mesh *mesh = f->mesh;
    bend corner = f->bends.items[root];
    const wr_vertex *vertex = &mesh->vertices[corner.vertex];
    ray ahead = {f->bends.items[corner.parent].point, true};
    int sides[2];

    wall_sides(mesh, vertex, ahead.point, sides);
    int turn = sides[0] + sides[1] > 0 ? 1 : -1;
    int32_t edge = turn > 0 ? vertex->last_edge : vertex->first_edge;

    see_vertex(f, root, mesh->edges[turn > 0 ? wr_previous(edge) : wr_next(edge)].origin);
    while (edge != WR_NONE) {
        int32_t far_side = turn > 0 ? wr_next(edge) : wr_previous(edge);
        int side = corner.looks_everywhere
                       ? 1
                       : turn * side_of(corner.point, ahead, wr_edge_start(mesh, far_side));

        look_at_edge(f, root, wr_next(edge), ahead, side < 0 ? turn : 0);
        if (side >= 0) {
            see_vertex(f, root, mesh->edges[far_side].origin);
        }
        if (side <= 0) {
            return;
        }

        int32_t twin = mesh->edges[turn > 0 ? edge : wr_previous(edge)].twin;
        edge = turn > 0 && twin != WR_NONE ? wr_next(twin) : twin;
    }
}

static void look_round_start(wr_pathfinder *f, wr_point start)
{
    const wr_mesh *mesh = f->mesh;

    for (size_t i = 0; i < f->starts.count; i++) {
        int32_t first = 3 * f->starts.items[i];

        for (int32_t edge = first; edge < first + 3; edge++) {
            see_vertex(f, 0, mesh->edges[edge].origin);
            if (wr_side(wr_edge_start(mesh, edge), wr_edge_start(mesh, wr_next(edge)), start) > 0) {
                look_at_edge(f, 0, edge, (ray){start, false}, 0);
            }
        }
    }
}

/* Finds the triangles that hold an end, moving it into the free space if it is nearly there. */
static bool locate_end(wr_pathfinder *f, wr_point *end, double tolerance, wr_triangles *triangles)
{
    f->out_of_memory |= !wr_find_triangles(f->mesh, *end, triangles);
    if (triangles->count == 0 && wr_snap_to_free(f->mesh, end, tolerance) != WR_NONE) {
        f->out_of_memory |= !wr_find_triangles(f->mesh, *end, triangles);
    }
    return !f->out_of_memory && triangles->count > 0;
}

/* Returns whether the goal can be reached at all. */
static bool mark_goal(wr_pathfinder *f)
{
    const wr_mesh *mesh = f->mesh;
    bool is_connected = false;

    for (size_t i = 0; i < f->goals.count; i++) {
        int32_t at = f->goals.items[i];

        for (size_t j = 0; j < f->starts.count; j++) {
            is_connected |= mesh->region[at] == mesh->region[f->starts.items[j]];
        }
        f->marks[at].holds_goal = f->search;
        while (mesh->way_out[at] != WR_NONE && f->marks[at].leads_to_goal != f->search) {
            f->marks[at].leads_to_goal = f->search;
            at = mesh->edges[mesh->way_out[at]].twin / 3;
        }
    }
    return is_connected;
}

static void begin_search(wr_pathfinder *f, const wr_path_query *query)
{
    if (++f->search == 0) {
        memset(f->visits, 0, (size_t)f->mesh->vertex_count * sizeof *f->visits);
        memset(f->marks, 0, (size_t)f->mesh->triangle_count * sizeof *f->marks);
        f->search = 1;
    }
    f->bends.count = f->cones.count = f->open.count = 0;
    f->out_of_memory = false;
    f->goal = query->to;
    f->best_length = query->longest;
    f->best_bend = WR_NONE;
    f->effort += 8; /* for locating the ends */
}

static bool trace_back(const wr_pathfinder *f, const wr_path_query *query, wr_points *path)
{
    wr_point after = f->goal;

    WR_TRY(wr_push(path, query->to));
    for (int32_t at = f->best_bend; at > 0; at = f->bends.items[at].parent) {
        const bend *corner = &f->bends.items[at];

        assert(corner->parent < at);
        if (wr_side(f->bends.items[corner->parent].point, corner->point, after) != 0) {
            WR_TRY(wr_push(path, corner->point));
            after = corner->point;
        }
    }
    WR_TRY(wr_push(path, query->from));
    wr_reverse_points(path->items, path->count);
    return true;
}

static void search_from(wr_pathfinder *f, wr_point start)
{
    if (!wr_push(&f->bends, (bend){start, 0, WR_NONE, WR_NONE, true})) {
        f->out_of_memory = true;
        return;
    }
    look_round_start(f, start);

    while (!f->out_of_memory && f->open.count > 0 &&
           f->open.items[0].key < f->best_length * (1 - TIE)) {
        cone c = f->cones.items[wr_heap_pop(&f->open).index];
        const bend *root = &f->bends.items[c.root];

        if (c.root > 0 && root->length > f->visits[root->vertex].length * (1 + 4 * TIE)) {
            continue; /* a shorter way to its root has turned up since */
        }
        if (c.edge == WR_NONE) {
            look_round_corner(f, c.root);
        } else {
            advance_cone(f, c);
        }
    }
}

bool wr_find_all_lengths(wr_pathfinder *finder, wr_point from, double *lengths)
{
    for (int32_t i = 0; i < finder->mesh->vertex_count; i++) {
        lengths[i] = INFINITY;
    }
    begin_search(finder, &(wr_path_query){from, from, 0, INFINITY});
    finder->all_lengths = lengths;
    if (locate_end(finder, &from, 0, &finder->starts)) {
        search_from(finder, from);
    }
    finder->all_lengths = NULL;
    return !finder->out_of_memory;
}

wr_path_outcome wr_find_path(wr_pathfinder *finder, const wr_path_query *query, wr_points *path)
{
    wr_pathfinder *f = finder;
    wr_point start = query->from;

    path->count = 0;
    begin_search(f, query);
    if (locate_end(f, &start, query->tolerance, &f->starts) &&
        locate_end(f, &f->goal, query->tolerance, &f->goals) && mark_goal(f)) {
        if (f->mesh->landmarks) {
            f->goal_distances = wr_measure_goal(f->mesh, f->chart, f->goal, &f->goals);
        }
        search_from(f, start);
    }

    if (f->out_of_memory) {
        return WR_PATH_OUT_OF_MEMORY;
    }
    if (f->best_bend == WR_NONE) {
        return WR_PATH_NONE;
    }
    return trace_back(f, query, path) ? WR_PATH_FOUND : WR_PATH_OUT_OF_MEMORY;
}
