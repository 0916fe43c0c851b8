/* Finding where a raster lies in the scenario's frame, and making its table of places. */
#include "maps/load/coordinates/crs.h"

/* The table is made finer until it is right to this share of a cell, or has this many knots. */
#define TOLERANCE_CELLS 0.02
#define MOST_KNOTS 6e5

/* A step along the table that is this many times the last is no step but a leap. */
#define LEAP 8

/* wr_transform_back puts a place that a projection cannot show further away than this. */
#define OFF_THE_MAP_CELLS 1e7

enum {
    FIRST_KNOTS = 65,  /* a side */
    EDGE_SAMPLES = 65, /* likewise */
    CHECKS = 500,
    MOST_VAIN_ROUNDS = 3, /* a finer table is no cure for a break, as between two datum shifts */
};

typedef struct placer {
    const wr_transformer *transformer; /* NULL where the raster is in the scenario's own frame */
    const wr_frame *frame;
    wr_raster *raster;
    wr_error *error;
    int vain_rounds;
} placer;

/* False for a cell that is nowhere on the earth, as in the corners of a Mollweide map. */
static bool place_of_cell(const placer *p, wr_point cell, wr_point *place)
{
    const double *m = p->raster->to_cell;
    wr_point v = {cell.x - m[0], cell.y - m[3]};

    *place = wr_scale((wr_point){m[5] * v.x - m[2] * v.y, m[1] * v.y - m[4] * v.x},
                      1 / (m[1] * m[5] - m[2] * m[4]));
    return !p->transformer || wr_transform(p->transformer, place, p->error);
}

static wr_point cell_of_place(const placer *p, wr_point place)
{
    const double *m = p->raster->to_cell;

    if (p->transformer) {
        place = wr_transform_back(p->transformer, place);
    }
    return (wr_point){m[0] + m[1] * place.x + m[2] * place.y,
                      m[3] + m[4] * place.x + m[5] * place.y};
}

/* Spread evenly by Roberts's R2 sequence, so that they keep step with no table. The first is the
 * raster's middle. */
static wr_point sample_cell(const wr_raster *raster, int number)
{
    return (wr_point){(double)raster->columns * fmod(0.5 + number * 0.7548776662466927, 1),
                      (double)raster->rows * fmod(0.5 + number * 0.5698402909980532, 1)};
}

/* Finds the place of the middle, or else of some other cell, and the size of a cell there. */
static bool find_anchor(const placer *p, wr_point *anchor)
{
    for (int i = 0; i < CHECKS; i++) {
        wr_point cell = sample_cell(p->raster, i);
        wr_point next;

        if (place_of_cell(p, cell, anchor) &&
            place_of_cell(p, (wr_point){cell.x, cell.y + 0.5}, &next)) {
            bool is_a_turn_on = p->frame->is_globe && fabs(anchor->x) <= 540;

            p->raster->cell_m = 2 * wr_frame_distance(p->frame, *anchor, next);
            next = (wr_point){is_a_turn_on ? remainder(anchor->x, 360) : anchor->x, anchor->y};
            return wr_check_place(p->frame, next, p->error);
        }
    }
    return false;
}

/* The edge of a polar raster rings the pole, and does not show that the middle is covered. */
static void take_in_poles(const placer *p)
{
    wr_raster *raster = p->raster;

    for (int sign = -1; sign <= 1; sign += 2) {
        wr_point pole = {wr_box_centre(raster->box).x, 90 * sign};

        if (wr_box_has(wr_whole_raster(raster), cell_of_place(p, pole))) {
            raster->box = wr_box_with(raster->box, pole);
        }
    }
}

static void find_box(const placer *p, wr_point anchor)
{
    wr_point size = wr_whole_raster(p->raster).high;
    wr_box box = {anchor, anchor};

    for (int i = 0; i < 4 * EDGE_SAMPLES; i++) {
        int side = i / EDGE_SAMPLES;
        double share = i % EDGE_SAMPLES / (EDGE_SAMPLES - 1.0);
        wr_point cell = side < 2 ? (wr_point){share * size.x, side * size.y}
                                 : (wr_point){(side - 2) * size.x, share * size.y};
        wr_point place;

        if (!place_of_cell(p, cell, &place)) {
            box = (wr_box){{anchor.x - 180, -90}, {anchor.x + 180, 90}};
            break;
        }
        if (p->transformer) {
            place.x = anchor.x + remainder(place.x - anchor.x, 360);
            place.y = wr_clamp(place.y, -90, 90);
        }
        box = wr_box_with(box, place);
    }

    p->raster->box = box;
    if (p->transformer && box.high.x - box.low.x > 180) {
        p->raster->box.low.x = anchor.x - 180;
        p->raster->box.high.x = anchor.x + 180;
        take_in_poles(p);
    }
}

/* The shortest of the steps near a knot, which is surely no leap. */
static wr_point usual_step(const wr_point *knot, ptrdiff_t way)
{
    wr_point usual = wr_subtract(knot[way], knot[0]);

    for (const wr_point *other = knot - 3; other <= knot + 3; other++) {
        wr_point step = wr_subtract(other[way], other[0]);

        usual = wr_norm(step) < wr_norm(usual) ? step : usual;
    }
    return usual;
}

/* A cylindrical map ends at some meridian and begins again at its other side, but a raster may run
 * on past that. There a step along a parallel is a leap, which this takes out. It works from the
 * middle of the row toward the end that `way` points to. */
static void unroll(wr_point *middle, ptrdiff_t count, ptrdiff_t way)
{
    wr_point shift = {0, 0};
    wr_point usual = usual_step(middle, way);

    for (wr_point *knot = middle + way; knot != middle + way * (count + 1); knot += way) {
        wr_point step = wr_subtract(wr_add(*knot, shift), knot[-way]);

        if (wr_norm(step) > LEAP * wr_norm(usual) && wr_norm(*knot) < OFF_THE_MAP_CELLS) {
            shift = wr_add(shift, wr_subtract(usual, step));
        } else {
            usual = step;
        }
        *knot = wr_add(*knot, shift);
    }
}

/* Where the map's end lies just at the middle of the box, a row may have begun on the far side. */
static void align(const placer *p, wr_point *row, wr_point first_place)
{
    size_t count = p->raster->knots_x;
    wr_box box = p->raster->box;
    wr_point step = wr_subtract(row[count - 1], row[0]);
    wr_point turn = wr_scale(step, 360 / (box.high.x - box.low.x));
    wr_point off = wr_subtract(wr_box_centre(wr_whole_raster(p->raster)), row[count / 2]);
    wr_point shift = wr_scale(turn, round(wr_dot(off, turn) / wr_dot(turn, turn)));
    wr_point place;

    if (!(wr_norm(shift) > 0) || !place_of_cell(p, wr_add(row[0], shift), &place) ||
        hypot(remainder(place.x - first_place.x, 360), place.y - first_place.y) > 1e-3) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        row[i] = wr_add(row[i], shift);
    }
}

static void tabulate(const placer *p)
{
    wr_raster *raster = p->raster;
    wr_point size = wr_subtract(raster->box.high, raster->box.low);
    wr_point step = {size.x / (double)(raster->knots_x - 1),
                     size.y / (double)(raster->knots_y - 1)};
    ptrdiff_t half = (ptrdiff_t)raster->knots_x / 2;

    for (size_t j = 0; j < raster->knots_y; j++) {
        wr_point *row = &raster->cells[j * raster->knots_x];
        wr_point first = {raster->box.low.x, raster->box.low.y + step.y * (double)j};

        for (size_t i = 0; i < raster->knots_x; i++) {
            row[i] = cell_of_place(p, (wr_point){first.x + step.x * (double)i, first.y});
        }
        if (p->transformer) {
            unroll(row + half, half, 1);
            unroll(row + half, half, -1);
            align(p, row, first);
        }
    }
}

/* Sends sample cells to the globe, back by the table, and to the globe again. Returns the place of
 * the one that ends furthest from where it was. */
static wr_point check_table(const placer *p)
{
    wr_raster *raster = p->raster;
    wr_point worst = wr_box_centre(raster->box);

    raster->table_error_m = 0;
    for (int i = 1; p->transformer && i <= CHECKS; i++) {
        wr_point cell = sample_cell(raster, i);
        wr_point place;
        wr_point again;

        if (!place_of_cell(p, cell, &place)) {
            continue;
        }

        wr_point found = wr_raster_cell(raster, p->frame, place);
        double error = wr_distance(found, cell) * raster->cell_m;

        /* A raster of more than one turn has two cells for some places. */
        if (error > raster->cell_m && wr_raster_coverage(raster, found, 0) != WR_BEYOND_EDGE &&
            place_of_cell(p, found, &again)) {
            error =
                wr_chord(wr_frame_position(p->frame, place), wr_frame_position(p->frame, again));
        }
        if (error > raster->table_error_m) {
            raster->table_error_m = error;
            worst = place;
        }
    }
    return worst;
}

/* The second difference of the table, for a step of one knot. */
static double bend_at(const placer *p, wr_point place, wr_point step)
{
    wr_point before = wr_raster_cell(p->raster, p->frame, wr_subtract(place, step));
    wr_point after = wr_raster_cell(p->raster, p->frame, wr_add(place, step));

    return wr_distance(wr_between(before, after, 0.5), wr_raster_cell(p->raster, p->frame, place));
}

/* Halves the steps in the direction that bends more. False if the table needs or allows no more. */
static bool refine(placer *p)
{
    wr_raster *raster = p->raster;
    double last_error = raster->table_error_m;
    wr_point worst = check_table(p);
    wr_point size = wr_subtract(raster->box.high, raster->box.low);
    wr_point east = {size.x / (double)(raster->knots_x - 1), 0};
    wr_point north = {0, size.y / (double)(raster->knots_y - 1)};

    p->vain_rounds = raster->table_error_m > 0.8 * last_error ? p->vain_rounds + 1 : 0;
    if (raster->table_error_m <= TOLERANCE_CELLS * raster->cell_m ||
        p->vain_rounds > MOST_VAIN_ROUNDS ||
        2.0 * (double)(raster->knots_x * raster->knots_y) > MOST_KNOTS) {
        return false;
    }

    size_t *knots =
        bend_at(p, worst, east) > bend_at(p, worst, north) ? &raster->knots_x : &raster->knots_y;
    *knots = 2 * *knots - 1;
    return true;
}

static size_t find_period(const wr_raster *raster)
{
    wr_point west = raster->box.low;
    wr_point turn = wr_subtract(wr_raster_look_up(raster, (wr_point){west.x + 360, west.y}),
                                wr_raster_look_up(raster, west));
    double columns = round(turn.x);
    bool is_whole = wr_distance(turn, (wr_point){columns, 0}) < 0.01;

    return is_whole && columns >= 1 && columns <= (double)raster->columns ? (size_t)columns : 0;
}

bool wr_place_raster(const wr_transformer *t, const wr_frame *frame, wr_raster *raster,
                     wr_arena *arena, wr_error *error)
{
    placer p = {t, frame, raster, error, 0};
    wr_point anchor;

    WR_TRY(find_anchor(&p, &anchor));
    find_box(&p, anchor);

    wr_point size = wr_subtract(raster->box.high, raster->box.low);
    if (!(raster->cell_m > 0 && size.x > 0 && size.y > 0)) {
        return wr_reject(error, "its cells cover no ground; check its corners with gdalinfo");
    }

    raster->knots_x = raster->knots_y = FIRST_KNOTS;
    do {
        WR_TRY_MEMORY(wr_arena_new(arena, raster->cells, raster->knots_x * raster->knots_y), error);
        tabulate(&p);
    } while (refine(&p));

    raster->period = frame->is_globe ? find_period(raster) : 0;
    return true;
}
