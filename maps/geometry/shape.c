#include "maps/geometry/shape.h"

#include "maps/geometry/predicates.h"

bool wr_shape_from_parts(wr_parts *parts, wr_arena *arena, wr_shape *shape)
{
    shape->parts = wr_arena_copy(arena, parts->items, parts->count, sizeof *parts->items);
    shape->count = shape->parts ? parts->count : 0;

    free(parts->items);
    *parts = (wr_parts){0};
    return shape->parts != NULL;
}

bool wr_copy_shape(const wr_shape *shape, wr_arena *arena, wr_shape *copy)
{
    wr_part *parts = wr_arena_copy(arena, shape->parts, shape->count, sizeof *parts);

    WR_TRY(parts);
    for (size_t i = 0; i < shape->count; i++) {
        parts[i].points = wr_arena_copy(arena, parts[i].points, parts[i].count, sizeof(wr_point));
        WR_TRY(parts[i].points);
    }
    *copy = (wr_shape){parts, shape->count};
    return true;
}

bool wr_shift_shape(const wr_shape *shape, wr_point offset, wr_arena *arena, wr_shape *shifted)
{
    WR_TRY(wr_copy_shape(shape, arena, shifted));
    for (size_t i = 0; i < shifted->count; i++) {
        for (size_t j = 0; j < shifted->parts[i].count; j++) {
            shifted->parts[i].points[j] = wr_add(shifted->parts[i].points[j], offset);
        }
    }
    return true;
}

size_t wr_shape_count_parts(const wr_shape *shape, wr_part_kind kind)
{
    size_t count = 0;

    for (size_t i = 0; i < shape->count; i++) {
        count += shape->parts[i].kind == kind;
    }
    return count;
}

size_t wr_shape_count_points(const wr_shape *shape)
{
    size_t count = 0;

    for (size_t i = 0; i < shape->count; i++) {
        count += shape->parts[i].count;
    }
    return count;
}

wr_box wr_shape_box(const wr_shape *shape)
{
    wr_box box = WR_EMPTY_BOX;

    for (size_t i = 0; i < shape->count; i++) {
        for (size_t j = 0; j < shape->parts[i].count; j++) {
            box = wr_box_with(box, shape->parts[i].points[j]);
        }
    }
    return box;
}

wr_box wr_shape_box_near(const wr_shape *shape, double longitude)
{
    wr_box box = WR_EMPTY_BOX;

    for (const wr_part *part = shape->parts; part < shape->parts + shape->count; part++) {
        box = wr_box_with_box(box, wr_box_near(wr_part_box(part), longitude));
    }
    return box;
}

size_t wr_polygon_end(const wr_shape *shape, size_t shell)
{
    size_t end = shell + 1;

    while (end < shape->count && shape->parts[end].kind == WR_PART_HOLE) {
        end++;
    }
    return end;
}

double wr_ring_area(const wr_part *ring)
{
    double twice = 0;

    for (size_t i = 2; i < ring->count; i++) {
        twice += wr_cross(wr_subtract(ring->points[i - 1], ring->points[0]),
                          wr_subtract(ring->points[i], ring->points[0]));
    }
    return twice / 2;
}

bool wr_shape_encloses(const wr_shape *shape, wr_point p)
{
    bool inside = false;

    for (size_t i = 0; i < shape->count; i++) {
        const wr_part *part = &shape->parts[i];

        for (size_t j = 1; wr_is_ring(part) && j < part->count; j++) {
            inside ^= wr_passes_right_of(part->points[j - 1], part->points[j], p);
        }
    }
    return inside;
}
