#include "maps/scenario/fire/fuel.h"

/* Less than this does not burn, and more would overflow. */
#define LEAST_FUEL 1e-9F
#define MOST_FUEL 1e9

enum {
    MOST_SAMPLES = 1500000,
    OVERVIEW_CELLS = 24, /* along the longer side of all the fuel */
};

double wr_fuel_factor(const wr_feature *feature)
{
    if (feature->role == WR_ROLE_FUEL || feature->role == WR_ROLE_BARRIER) {
        return wr_number_of(feature, WR_FUEL_FACTOR);
    }
    return feature->role == WR_ROLE_OBSTACLE && wr_number_of(feature, WR_OBSTACLE_STOPS_FIRE) > 0
               ? 0
               : 1;
}

wr_box wr_fuel_box(const wr_grid *grid, const wr_feature *feature)
{
    if (feature->raster) {
        wr_point corners[] = {feature->raster->box.low, feature->raster->box.high};
        wr_part diagonal = {WR_PART_LINE, corners, 2};

        return wr_grid_box(grid, &(wr_shape){&diagonal, 1});
    }
    return wr_box_widened(wr_grid_box(grid, &feature->shape),
                          wr_number_of(feature, WR_FUEL_RADIUS) / grid->cell);
}

static int samples_a_side(const wr_grid *grid)
{
    return (int)wr_clamp(sqrt(MOST_SAMPLES / (double)wr_cell_count(grid)), 1, WR_FUEL_SAMPLES);
}

double wr_fuel_spacing(const wr_grid *grid)
{
    return grid->cell / samples_a_side(grid);
}

/* The fuel on a finer grid, from which each cell takes its extremes. */
typedef struct fine_fuel {
    const wr_grid *grid;
    int samples; /* along the side of a cell */
    wr_grid fine;
    float *fuel;    /* of each sample */
    uint8_t *marks; /* likewise */
    float *most;    /* of each cell */
    float *least;
} fine_fuel;

static void multiply(float *fuel, double factor)
{
    *fuel = (float)wr_min(*fuel * factor, MOST_FUEL);
}

static void apply_raster(const fine_fuel *s, const wr_feature *feature, const wr_frame *frame)
{
    const wr_raster *raster = feature->raster;
    double factor = wr_fuel_factor(feature);

    for (size_t i = 0; i < wr_cell_count(&s->fine); i++) {
        wr_point place = wr_grid_place(&s->fine, wr_middle_of_cell(&s->fine, i));
        wr_point cell = wr_raster_cell(raster, frame, place);

        if (cell.x >= 0 && cell.x < (double)raster->columns && cell.y >= 0 &&
            cell.y < (double)raster->rows) {
            multiply(&s->fuel[i],
                     factor * raster->values[(size_t)cell.y * raster->columns + (size_t)cell.x]);
        }
    }
}

/* Returns all the marks that the cell's samples have. */
static int apply_to_cell(const fine_fuel *s, int column, int row, wr_box extent, double factor)
{
    wr_point low = {column * s->samples, row * s->samples};
    wr_box own =
        wr_box_overlap(extent, (wr_box){low, {low.x + s->samples - 1, low.y + s->samples - 1}});
    int marks = 0;

    for (int y = (int)own.low.y; y <= own.high.y; y++) {
        for (int x = (int)own.low.x; x <= own.high.x; x++) {
            int sample = y * s->fine.columns + x;

            marks |= s->marks[sample];
            if (s->marks[sample] & WR_COVERED) {
                multiply(&s->fuel[sample], factor);
            }
        }
    }
    return marks;
}

static void apply_shape(const fine_fuel *s, const wr_feature *feature)
{
    double factor = wr_fuel_factor(feature);
    wr_box extent;

    wr_paint_shape(&s->fine, &feature->shape, wr_number_of(feature, WR_FUEL_RADIUS), s->marks,
                   &extent);
    for (int row = (int)extent.low.y / s->samples; row * s->samples <= extent.high.y; row++) {
        for (int column = (int)extent.low.x / s->samples; column * s->samples <= extent.high.x;
             column++) {
            int cell = row * s->grid->columns + column;

            /* A line or a sliver may pass between all the samples. */
            if (apply_to_cell(s, column, row, extent, factor) == WR_TOUCHED) {
                s->most[cell] = (float)wr_clamp(factor, s->most[cell], MOST_FUEL);
                s->least[cell] = (float)wr_min(factor, s->least[cell]);
            }
        }
    }
}

static void take_extremes(const fine_fuel *s)
{
    for (int cell = 0; cell < (int)wr_cell_count(s->grid); cell++) {
        int row = cell / s->grid->columns;
        int first = (row * s->fine.columns + cell % s->grid->columns) * s->samples;
        double most = 0;
        double least = INFINITY;

        for (int y = 0; y < s->samples; y++) {
            for (int x = 0; x < s->samples; x++) {
                most = wr_max(most, s->fuel[first + y * s->fine.columns + x]);
                least = wr_min(least, s->fuel[first + y * s->fine.columns + x]);
            }
        }
        multiply(&s->most[cell], most);
        multiply(&s->least[cell], least);
    }
}

/* The most and the least fuel in each cell, leaving out barriers. */
static bool sample_fuel(const wr_scenario *scenario, const wr_grid *grid, bool takes_rasters,
                        float *most, float *least)
{
    fine_fuel s = {grid, samples_a_side(grid), *grid, .most = most, .least = least};

    for (size_t i = 0; i < wr_cell_count(grid); i++) {
        most[i] = least[i] = 1;
    }
    if (wr_count_role(scenario, WR_ROLE_FUEL) + wr_count_role(scenario, WR_ROLE_BARRIER) == 0) {
        return true;
    }

    s.fine.cell /= s.samples;
    s.fine.columns *= s.samples;
    s.fine.rows *= s.samples;
    s.fuel = wr_allocate(wr_cell_count(&s.fine), sizeof *s.fuel + 1);
    WR_TRY(s.fuel);
    s.marks = (uint8_t *)(s.fuel + wr_cell_count(&s.fine));
    for (size_t i = 0; i < wr_cell_count(&s.fine); i++) {
        s.fuel[i] = 1;
    }

    for (const wr_feature *f = NULL; wr_next_feature(scenario, &f);) {
        if (wr_affects_fire(f) && f->raster && takes_rasters) {
            apply_raster(&s, f, &scenario->frame);
        } else if (wr_affects_fire(f) && !f->raster && wr_fuel_factor(f) > 0) {
            apply_shape(&s, f);
        }
    }
    take_extremes(&s);
    free(s.fuel);
    return true;
}

static double greatest(const float *values, size_t count)
{
    double most = 0;

    for (size_t i = 0; i < count; i++) {
        most = wr_max(values[i], most);
    }
    return most;
}

bool wr_find_fastest_fuel(const wr_scenario *scenario, wr_grid grid, double *fastest)
{
    float most[(OVERVIEW_CELLS + 1) * (OVERVIEW_CELLS + 1)];
    float least[WR_COUNT(most)];
    wr_box box = WR_EMPTY_BOX;
    double shapes = 1;
    double rasters = 1;

    for (const wr_feature *f = NULL; wr_next_feature(scenario, &f);) {
        if (wr_affects_fire(f) && f->raster) {
            double value = greatest(f->raster->values, f->raster->columns * f->raster->rows);

            rasters *= wr_max(wr_fuel_factor(f) * value, 1);
        } else if (wr_fuel_factor(f) > 1) {
            box = wr_box_with_box(box, wr_box_widened(wr_fuel_box(&grid, f), 1));
            shapes = wr_max(shapes, wr_fuel_factor(f));
        }
    }

    /* Overlaps multiply. */
    if (shapes > 1) {
        wr_point size = wr_subtract(box.high, box.low);

        grid.corner = box.low;
        grid.cell = wr_max(size.x, size.y) / OVERVIEW_CELLS;
        grid.columns = (int)ceil(size.x / grid.cell);
        grid.rows = (int)ceil(size.y / grid.cell);
        WR_TRY(sample_fuel(scenario, &grid, false, most, least));
        shapes = wr_max(shapes, greatest(most, wr_cell_count(&grid)));
    }
    *fastest = wr_min(shapes * rasters, MOST_FUEL);
    return true;
}

static bool is_like_neighbours(const wr_fire *fire, const float *slowness, int cell)
{
    const wr_grid *grid = &fire->grid;

    if (wr_is_on_border(grid, cell)) {
        return false;
    }
    for (int i = 0; i < 9; i++) {
        int other = cell + (i / 3 - 1) * grid->columns + i % 3 - 1;

        if (slowness[other] != slowness[cell]) {
            return false;
        }
        for (int surface = 0; surface < fire->surface_count; surface++) {
            if (fire->heights[surface][other] != fire->heights[surface][cell]) {
                return false;
            }
        }
    }
    return true;
}

/* The chessboard distance to the nearest cell that is unlike its neighbours, in two sweeps. */
static void measure_plains(const wr_fire *fire, const float *slowness, uint8_t *plains)
{
    int columns = fire->grid.columns;
    int count = (int)wr_cell_count(&fire->grid);
    int behind[] = {-1, -columns - 1, -columns, -columns + 1};

    for (int cell = 0; cell < count; cell++) {
        plains[cell] = is_like_neighbours(fire, slowness, cell) ? WR_LONGEST_STRIDE : 0;
    }
    for (int sign = 1; sign >= -1; sign -= 2) {
        for (int cell = sign > 0 ? 0 : count - 1; cell >= 0 && cell < count; cell += sign) {
            for (size_t i = 0; plains[cell] > 0 && i < WR_COUNT(behind); i++) {
                uint8_t through = (uint8_t)(plains[cell + sign * behind[i]] + 1);

                plains[cell] = through < plains[cell] ? through : plains[cell];
            }
        }
    }
}

/* Takes over `fuel`. */
static bool make_map(const wr_fire *fire, float *fuel, wr_arena *arena, wr_fuel_map *map)
{
    size_t count = wr_cell_count(&fire->grid);
    uint8_t *plains = wr_arena_allocate(arena, count, 1);

    WR_TRY(plains);
    for (size_t i = 0; i < count; i++) {
        fuel[i] = fuel[i] >= LEAST_FUEL ? 1 / fuel[i] : INFINITY;
    }
    measure_plains(fire, fuel, plains);
    map->slowness = fuel;
    map->plains = plains;
    return true;
}

static float height_at(const wr_scenario *scenario, const wr_grid *grid, wr_point point)
{
    return (float)wr_height_at(scenario->terrain, &scenario->frame, wr_grid_place(grid, point));
}

static bool lay_heights(const wr_scenario *scenario, wr_arena *arena, wr_fire *fire)
{
    const wr_grid *grid = &fire->grid;
    size_t count = wr_cell_count(grid);
    int samples =
        (int)wr_clamp(grid->cell / scenario->terrain->raster->cell_m, 1, samples_a_side(grid));
    float *middles = wr_arena_allocate(arena, 3 * count, sizeof *middles);

    WR_TRY(middles);

    float *lowest = middles + count;
    float *highest = lowest + count;
    for (size_t i = 0; i < count; i++) {
        wr_point middle = wr_middle_of_cell(grid, i);

        middles[i] = lowest[i] = highest[i] = height_at(scenario, grid, middle);
        for (int j = 0; samples > 1 && j < samples * samples; j++) {
            int row = j / samples;
            wr_point within = {(j % samples + 0.5) / samples - 0.5, (row + 0.5) / samples - 0.5};
            float height = height_at(scenario, grid, wr_add(middle, within));

            lowest[i] = fminf(lowest[i], height);
            highest[i] = fmaxf(highest[i], height);
        }
    }
    fire->heights[0] = middles;
    fire->heights[1] = lowest;
    fire->heights[2] = highest;
    fire->surface_count = samples > 1 ? 3 : 1;
    return true;
}

static bool has_fast_fuel_beyond(const wr_scenario *scenario, const wr_grid *grid)
{
    for (const wr_feature *f = NULL; wr_next_feature(scenario, &f);) {
        if (wr_affects_fire(f) && (f->raster || wr_fuel_factor(f) > 1) &&
            !wr_box_holds(wr_whole_grid(grid), wr_fuel_box(grid, f))) {
            return true;
        }
    }
    return false;
}

bool wr_lay_fuel(const wr_scenario *scenario, double fastest_fuel, bool burns_out, wr_arena *arena,
                 wr_fire *fire)
{
    const wr_grid *grid = &fire->grid;
    size_t count = wr_cell_count(grid);
    float *most = wr_arena_allocate(arena, count, sizeof *most);
    float *least = wr_arena_allocate(arena, count, sizeof *least);
    double beyond = has_fast_fuel_beyond(scenario, grid) ? fastest_fuel : 1;

    WR_TRY(most && least);
    if (scenario->terrain) {
        WR_TRY(lay_heights(scenario, arena, fire));
    }
    WR_TRY(sample_fuel(scenario, grid, true, most, least));
    WR_TRY(wr_free_rims_of_slow_fuel(scenario, grid, most));
    fire->boost *= wr_max(greatest(most, count) / fastest_fuel, 1);

    for (size_t i = 0; i < count; i++) {
        most[i] = fire->covers[i] <= WR_SHORE ? most[i] : 0;
        least[i] = fire->covers[i] == WR_OPEN ? least[i] : 0;

        /* No way round the outside of the grid is quicker than its border in the fastest fuel. */
        if (wr_is_on_border(grid, (int)i)) {
            most[i] = (float)wr_max(most[i], beyond);
        }
    }

    wr_cell_widths(grid, &fire->fastest.cell, &fire->slowest.cell);
    if (burns_out) {
        WR_TRY(make_map(fire, least, arena, &fire->slowest));
    }
    return make_map(fire, most, arena, &fire->fastest);
}
