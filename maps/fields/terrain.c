#include "maps/fields/terrain.h"

#include <string.h>

/* The air bends light and radio, which takes a seventh off the earth's curvature. */
#define REFRACTED (6.0 / 7)

/* A stretch of ray that spans no more cells than this is tested cell by cell. */
#define SHORT_STRETCH 4

/* Grazing the ground, as at an eye that is on it, does not block a ray. */
#define GRAZING_M 1e-6

static bool add_level(wr_terrain *terrain, size_t level, size_t rows_below, wr_arena *arena)
{
    size_t width_below = terrain->widths[level - 1];
    size_t width = (width_below + 1) / 2;
    float *highest = wr_arena_allocate(arena, width * ((rows_below + 1) / 2), sizeof *highest);

    WR_TRY(highest);
    for (size_t y = 0; y < rows_below; y++) {
        for (size_t x = 0; x < width_below; x++) {
            float *square = &highest[y / 2 * width + x / 2];
            float below = terrain->highest[level - 1][y * width_below + x];

            *square = (x % 2 == 0 && y % 2 == 0) || below > *square ? below : *square;
        }
    }
    terrain->highest[level] = highest;
    terrain->widths[level] = width;
    return true;
}

static double find_steepest(const wr_raster *raster)
{
    const float *heights = raster->values;
    float steepest = 0;

    for (size_t row = 0; row < raster->rows; row++) {
        const float *above = heights - (row > 0 ? raster->columns : 0);

        for (size_t i = 0; i < raster->columns; i++) {
            steepest = fmaxf(steepest, fmaxf(fabsf(heights[i] - heights[i - (i > 0)]),
                                             fabsf(heights[i] - above[i])));
        }
        heights += raster->columns;
    }
    return steepest;
}

/* Each row of `cells` repeats after `period` of them, and now begins at `first`. */
static bool roll_rows(const wr_raster *raster, void *cells, size_t size, size_t first,
                      size_t period, wr_arena *arena)
{
    char *old = wr_arena_allocate(arena, period, size);

    WR_TRY(old);
    for (size_t y = 0; y < raster->rows; y++) {
        char *row = (char *)cells + y * raster->columns * size;

        memcpy(old, row, period * size);
        for (size_t x = 0; x < raster->columns; x++) {
            memcpy(row + x * size, old + (x + first) % period * size, size);
        }
    }
    return true;
}

/* Rays and slopes do not cross the seam of a raster that goes round the globe, so the seam is moved
 * to the far side from the start. */
static bool move_seam(wr_raster *raster, wr_point start, wr_arena *arena)
{
    size_t period = raster->period;
    double middle = wr_box_centre(raster->box).x;

    if (period == 0) {
        return true;
    }

    double columns = round((start.x - middle) * (double)period / 360);
    size_t first = (size_t)(columns - (double)period * floor(columns / (double)period));

    raster->box.low.x += columns * 360 / (double)period;
    raster->box.high.x += columns * 360 / (double)period;
    if (raster->is_missing) {
        WR_TRY(roll_rows(raster, raster->is_missing, sizeof(bool), first, period, arena));
    }
    return roll_rows(raster, raster->values, sizeof(float), first, period, arena);
}

/* Cells differ over a wide raster, so they are measured as near the start as can be. */
static wr_point measure_cell(const wr_raster *raster, const wr_frame *frame, wr_point start)
{
    wr_point place = wr_frame_nearest(frame, raster->box, start);
    wr_point cell = wr_raster_look_up(raster, place);
    wr_point east = wr_raster_cell(raster, frame, wr_frame_move(frame, place, (wr_point){1, 0}));
    wr_point north = wr_raster_cell(raster, frame, wr_frame_move(frame, place, (wr_point){0, 1}));

    east = wr_subtract(east, cell);
    north = wr_subtract(north, cell);

    wr_point size = wr_scale((wr_point){hypot(east.y, north.y), hypot(east.x, north.x)},
                             1 / fabs(wr_cross(east, north)));
    bool is_by_pole = frame->is_globe && fabs(place.y) > 89;
    return is_by_pole || !isfinite(size.x + size.y) ? (wr_point){raster->cell_m, raster->cell_m}
                                                    : size;
}

wr_terrain *wr_make_terrain(wr_raster *raster, const wr_frame *frame, wr_point start,
                            wr_arena *arena)
{
    wr_terrain *terrain = wr_arena_allocate(arena, 1, sizeof *terrain);

    if (!terrain || !move_seam(raster, start, arena)) {
        return NULL;
    }
    *terrain = (wr_terrain){
        .raster = raster,
        .cell_size = measure_cell(raster, frame, start),
        .curvature = frame->is_globe ? REFRACTED / (2 * WR_MEAN_RADIUS) : 0,
        .steepest = find_steepest(raster),
        .highest = {raster->values},
        .widths = {raster->columns},
    };

    for (size_t level = 1, rows = raster->rows; rows > 1 || terrain->widths[level - 1] > 1;
         level++, rows = (rows + 1) / 2) {
        if (!add_level(terrain, level, rows, arena)) {
            return NULL;
        }
    }
    return terrain;
}

/* Here and below, the centres of the cells are at whole numbers. */
static double ground_between(const wr_raster *raster, wr_point p)
{
    double x = wr_clamp(p.x, 0, (double)raster->columns - 1);
    double y = wr_clamp(p.y, 0, (double)raster->rows - 1);
    size_t column = (size_t)x;
    size_t row = (size_t)y;
    const float *near = &raster->values[row * raster->columns + column];
    const float *far = row + 1 < raster->rows ? near + raster->columns : near;
    size_t next = column + 1 < raster->columns;

    double upper = near[0] + (x - (double)column) * (near[next] - near[0]);
    double lower = far[0] + (x - (double)column) * (far[next] - far[0]);
    return upper + (y - (double)row) * (lower - upper);
}

double wr_ground_at(const wr_terrain *terrain, wr_point cell)
{
    return wr_box_has(wr_whole_raster(terrain->raster), cell)
               ? ground_between(terrain->raster, (wr_point){cell.x - 0.5, cell.y - 0.5})
               : 0;
}

wr_eye wr_eye_at(const wr_terrain *terrain, const wr_frame *frame, wr_point place,
                 double above_ground)
{
    wr_point cell = wr_raster_cell(terrain->raster, frame, place);

    return (wr_eye){cell, wr_surface_at(terrain, cell) + above_ground};
}

double wr_height_at(const wr_terrain *terrain, const wr_frame *frame, wr_point place)
{
    return wr_ground_at(terrain, wr_raster_cell(terrain->raster, frame, place));
}

/* At a share s of the way, its height above the sea is height + s climb - s (1 - s) bulge. */
typedef struct ray {
    const wr_terrain *terrain;
    wr_point from;
    wr_point step;
    double height;
    double climb;
    double bulge;
    double lowest_at; /* the share at which that is least */
} ray;

static double height_at(const ray *r, double share)
{
    return r->height + share * (r->climb - (1 - share) * r->bulge) + GRAZING_M;
}

static wr_point point_at(const ray *r, double share)
{
    return wr_add(r->from, wr_scale(r->step, share));
}

/* Tests each place where one coordinate, which runs from `start` by `step`, is a whole number. */
static bool clears_lines(const ray *r, double start, double step, double from, double to)
{
    double ends[2] = {start + from * step, start + to * step};
    long last = (long)floor(wr_max(ends[0], ends[1]) + 1e-9);

    for (long line = (long)ceil(wr_min(ends[0], ends[1]) - 1e-9); step != 0 && line <= last;
         line++) {
        double share = wr_clamp(((double)line - start) / step, from, to);

        if (ground_between(r->terrain->raster, point_at(r, share)) > height_at(r, share)) {
            return false;
        }
    }
    return true;
}

static size_t index_within(double value, size_t count)
{
    return (size_t)wr_clamp(value, 0, (double)count - 1);
}

/* No ground between the two points is higher. It takes the finest level at which two squares a side
 * cover them. */
static double ceiling_between(const wr_terrain *terrain, wr_point a, wr_point b)
{
    size_t left = index_within(wr_min(a.x, b.x), terrain->raster->columns);
    size_t right = index_within(wr_max(a.x, b.x) + 1, terrain->raster->columns);
    size_t top = index_within(wr_min(a.y, b.y), terrain->raster->rows);
    size_t bottom = index_within(wr_max(a.y, b.y) + 1, terrain->raster->rows);
    size_t level = 0;

    for (; right - left > 1 || bottom - top > 1; level++) {
        left /= 2;
        right /= 2;
        top /= 2;
        bottom /= 2;
    }

    const float *upper = &terrain->highest[level][top * terrain->widths[level]];
    const float *lower = &terrain->highest[level][bottom * terrain->widths[level]];
    return wr_max(wr_max(upper[left], upper[right]), wr_max(lower[left], lower[right]));
}

static bool is_clear(const ray *r, double from, double to)
{
    wr_point a = point_at(r, from);
    wr_point b = point_at(r, to);

    if (height_at(r, wr_clamp(r->lowest_at, from, to)) >= ceiling_between(r->terrain, a, b)) {
        return true;
    }
    if (fabs(a.x - b.x) <= SHORT_STRETCH && fabs(a.y - b.y) <= SHORT_STRETCH) {
        return clears_lines(r, r->from.x, r->step.x, from, to) &&
               clears_lines(r, r->from.y, r->step.y, from, to);
    }
    return is_clear(r, from, (from + to) / 2) && is_clear(r, (from + to) / 2, to);
}

static bool clears_sea(const ray *r, double from, double to)
{
    return r->bulge == 0 || from >= to || height_at(r, wr_clamp(r->lowest_at, from, to)) >= 0;
}

/* Narrows the shares to those at which one coordinate lies among `count` centres. */
static void clip(double start, double step, size_t count, double shares[2])
{
    double last = (double)count - 1;

    if (step != 0) {
        shares[0] = wr_max(shares[0], wr_min(-start / step, (last - start) / step));
        shares[1] = wr_min(shares[1], wr_max(-start / step, (last - start) / step));
    } else if (start < -0.5 || start > last + 0.5) {
        shares[1] = -1;
    }
}

bool wr_has_line_of_sight(const wr_terrain *terrain, wr_eye from, wr_eye to)
{
    wr_point step = wr_subtract(to.cell, from.cell);
    wr_point metres = {step.x * terrain->cell_size.x, step.y * terrain->cell_size.y};
    double shares[2] = {0, 1};
    ray r = {
        .terrain = terrain,
        .from = {from.cell.x - 0.5, from.cell.y - 0.5},
        .step = step,
        .height = from.height,
        .climb = to.height - from.height,
        .bulge = terrain->curvature * wr_dot(metres, metres),
    };

    r.lowest_at = r.bulge > 0 ? (r.bulge - r.climb) / (2 * r.bulge) : r.climb < 0;
    clip(r.from.x, step.x, terrain->raster->columns, shares);
    clip(r.from.y, step.y, terrain->raster->rows, shares);
    if (!(shares[0] <= shares[1])) {
        return clears_sea(&r, 0, 1);
    }
    return clears_sea(&r, 0, shares[0]) && clears_sea(&r, shares[1], 1) &&
           is_clear(&r, shares[0], shares[1]);
}
