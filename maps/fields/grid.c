#include "maps/fields/grid.h"

#include <string.h>

static wr_point in_cells(const wr_grid *grid, wr_point place, double turns)
{
    return (wr_point){((place.x + turns - grid->origin.x) * grid->metres.x - grid->corner.x) /
                          grid->cell,
                      ((place.y - grid->origin.y) * grid->metres.y - grid->corner.y) / grid->cell};
}

/* What brings a longitude to the grid's side of the antimeridian. */
static double turns_for(const wr_grid *grid, wr_point place)
{
    return grid->is_globe ? wr_turns_toward(place.x, grid->origin.x) : 0;
}

wr_point wr_grid_point(const wr_grid *grid, wr_point place)
{
    return in_cells(grid, place, turns_for(grid, place));
}

wr_point wr_grid_place(const wr_grid *grid, wr_point point)
{
    return (wr_point){grid->origin.x + (grid->corner.x + point.x * grid->cell) / grid->metres.x,
                      grid->origin.y + (grid->corner.y + point.y * grid->cell) / grid->metres.y};
}

/* Such a shape may reach the grid from the east and from the west. */
static bool goes_far_round(const wr_grid *grid, const wr_shape *shape)
{
    if (!grid->is_globe) {
        return false;
    }

    wr_box box = wr_shape_box_near(shape, grid->origin.x);
    return box.high.x - box.low.x > 270;
}

wr_box wr_grid_box(const wr_grid *grid, const wr_shape *shape)
{
    wr_box places = grid->is_globe ? wr_shape_box_near(shape, grid->origin.x) : wr_shape_box(shape);

    if (goes_far_round(grid, shape)) {
        places.low.x = grid->origin.x - 180;
        places.high.x = grid->origin.x + 180;
    }
    return (wr_box){in_cells(grid, places.low, 0), in_cells(grid, places.high, 0)};
}

static double turns_for_part(const wr_grid *grid, const wr_part *part)
{
    return turns_for(grid, wr_box_centre(wr_part_box(part)));
}

void wr_move_onto_grid(const wr_grid *grid, wr_shape *shape)
{
    double turns = 0;

    for (wr_part *part = shape->parts; part < shape->parts + shape->count; part++) {
        turns = part->kind == WR_PART_HOLE ? turns : turns_for_part(grid, part);
        for (size_t i = 0; i < part->count; i++) {
            part->points[i] = in_cells(grid, part->points[i], turns);
        }
    }
}

void wr_cell_widths(const wr_grid *grid, double *least, double *most)
{
    *least = *most = grid->cell;
    if (!grid->is_globe) {
        return;
    }

    double south = wr_grid_place(grid, (wr_point){0, 0}).y;
    double north = wr_grid_place(grid, (wr_point){0, grid->rows}).y;
    double highest = wr_min(wr_max(-south, north), 89.9);
    double lowest = wr_clamp(0, south, north);
    double width = grid->cell / cos(grid->origin.y * WR_RADIANS_PER_DEGREE);

    *least = wr_min(*least, width * cos(highest * WR_RADIANS_PER_DEGREE));
    *most = wr_max(*most, width * cos(lowest * WR_RADIANS_PER_DEGREE));
}

uint32_t wr_nearest_cell(const wr_grid *grid, wr_point point)
{
    return (uint32_t)wr_clamp(point.y, 0, grid->rows - 1) * (uint32_t)grid->columns +
           (uint32_t)wr_clamp(point.x, 0, grid->columns - 1);
}

static wr_span keep_between(wr_span shares, double from, double step, double low, double high)
{
    if (step == 0) {
        return from >= low && from <= high ? shares : WR_NO_SPAN;
    }
    return (wr_span){wr_max(shares.enter, ((step > 0 ? low : high) - from) / step),
                     wr_min(shares.leave, ((step > 0 ? high : low) - from) / step)};
}

wr_span wr_part_within(wr_point a, wr_point b, wr_box box)
{
    return keep_between(keep_between((wr_span){0, 1}, a.x, b.x - a.x, box.low.x, box.high.x), a.y,
                        b.y - a.y, box.low.y, box.high.y);
}

static double next_line(double from, double step, double after)
{
    double at = from + step * after;

    return step == 0 ? 1 : ((step > 0 ? floor(at + 1e-9) + 1 : ceil(at - 1e-9) - 1) - from) / step;
}

double wr_next_cell_edge(wr_point a, wr_point b, double after)
{
    return wr_clamp(wr_min(next_line(a.x, b.x - a.x, after), next_line(a.y, b.y - a.y, after)),
                    after + 1e-12, 1);
}

typedef struct brush {
    const wr_grid *grid;
    uint8_t *mask;
    wr_box extent; /* in whole cells, both ends included */
} brush;

enum {
    CROSSED = 4, /* an odd number of edges pass between its middle and that of the cell before */
};

static uint8_t *cell_at(const brush *b, double column, double row)
{
    return &b->mask[(size_t)wr_clamp(row, b->extent.low.y, b->extent.high.y) *
                        (size_t)b->grid->columns +
                    (size_t)wr_clamp(column, b->extent.low.x, b->extent.high.x)];
}

static void cross_rows(const brush *b, wr_point from, wr_point to)
{
    int first = (int)wr_clamp(ceil(wr_min(from.y, to.y) - 0.5), 0, b->grid->rows);
    int end = (int)wr_clamp(ceil(wr_max(from.y, to.y) - 0.5), 0, b->grid->rows);

    for (int row = first; row < end; row++) {
        double column =
            ceil(from.x + (row + 0.5 - from.y) * (to.x - from.x) / (to.y - from.y) - 0.5);

        if (column <= b->extent.high.x) {
            *cell_at(b, column, row) ^= CROSSED;
        }
    }
}

static void touch_cells(const brush *b, wr_point from, wr_point to)
{
    wr_span part = wr_part_within(from, to, wr_whole_grid(b->grid));
    wr_point last = wr_between(from, to, part.enter);

    for (double share = part.enter; share <= part.leave;) {
        double next = wr_min(wr_next_cell_edge(from, to, share), part.leave);
        wr_point here = wr_between(from, to, (share + next) / 2);

        *cell_at(b, here.x, here.y) |= WR_TOUCHED;
        *cell_at(b, here.x, last.y) |= WR_TOUCHED;
        last = here;
        share = share < part.leave ? next : INFINITY;
    }
}

static wr_box cells_within(const wr_grid *grid, wr_box box, double margin)
{
    box = wr_box_widened(box, margin);
    return wr_box_overlap(
        (wr_box){{floor(box.low.x), floor(box.low.y)}, {floor(box.high.x), floor(box.high.y)}},
        (wr_box){{0, 0}, {grid->columns - 1, grid->rows - 1}});
}

static void widen(const brush *b, wr_point from, wr_point to, double radius)
{
    wr_box near = cells_within(b->grid, wr_box_with((wr_box){from, from}, to), radius + 1);

    for (int row = (int)wr_min(near.low.y, b->grid->rows); row <= near.high.y; row++) {
        for (int column = (int)wr_min(near.low.x, b->grid->columns); column <= near.high.x;
             column++) {
            wr_point middle = {column + 0.5, row + 0.5};
            double distance = wr_same_point(from, to) ? wr_distance(middle, from)
                                                      : wr_distance_to_segment(middle, from, to);

            if (distance <= radius + M_SQRT1_2) {
                *cell_at(b, column, row) |= distance <= radius ? WR_COVERED : WR_TOUCHED;
            }
        }
    }
}

static void paint_part(const brush *b, const wr_part *part, double radius, int lap)
{
    double turns = turns_for_part(b->grid, part) + 360 * lap;
    wr_point from = in_cells(b->grid, part->points[0], turns);

    for (size_t i = part->count > 1; i < part->count; i++) {
        wr_point to = in_cells(b->grid, part->points[i], turns);

        if (wr_is_ring(part)) {
            cross_rows(b, from, to);
        }
        touch_cells(b, from, to);
        if (radius > 0) {
            widen(b, from, to, radius);
        }
        from = to;
    }
}

void wr_paint_shape(const wr_grid *grid, const wr_shape *shape, double radius, uint8_t *mask,
                    wr_box *extent)
{
    *extent = cells_within(grid, wr_grid_box(grid, shape), radius / grid->cell + 1);
    if (wr_box_is_empty(*extent)) {
        *extent = (wr_box){{0, 0}, {-1, -1}};
        return;
    }

    brush b = {grid, mask, *extent};
    int laps = goes_far_round(grid, shape);
    size_t width = (size_t)(extent->high.x - extent->low.x) + 1;
    for (int row = (int)extent->low.y; row <= extent->high.y; row++) {
        memset(cell_at(&b, 0, row), 0, width);
    }
    for (size_t i = 0; i < shape->count; i++) {
        for (int lap = -laps; lap <= laps; lap++) {
            paint_part(&b, &shape->parts[i], radius / grid->cell, lap);
        }
    }
    for (int row = (int)extent->low.y; row <= extent->high.y; row++) {
        uint8_t *cells = cell_at(&b, 0, row);
        bool is_inside = false;

        for (size_t i = 0; i < width; i++) {
            is_inside ^= (cells[i] & CROSSED) != 0;
            cells[i] = (uint8_t)((cells[i] & ~CROSSED) | (is_inside ? WR_COVERED : 0));
        }
    }
}

bool wr_cells_under(const wr_grid *grid, const wr_shape *shape, double radius, wr_arena *arena,
                    wr_cells *cells)
{
    uint8_t *mask = wr_allocate(wr_cell_count(grid), 1);
    size_t count = 0;
    wr_box extent;

    WR_TRY(mask);
    wr_paint_shape(grid, shape, radius, mask, &extent);
    for (size_t i = 0; i < wr_cell_count(grid); i++) {
        count += mask[i] != 0;
    }

    uint32_t *marked = wr_arena_allocate(arena, count, sizeof *marked);
    for (uint32_t i = 0, next = 0; marked && next < count; i++) {
        marked[next] = i;
        next += mask[i] != 0;
    }
    free(mask);
    *cells = (wr_cells){marked, count,
                        wr_box_widened(wr_box_in_metres(grid, wr_grid_box(grid, shape)), radius)};
    return marked != NULL;
}
