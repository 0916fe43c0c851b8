/* Finding where a raster lies in the scenario's frame. */
#include "maps/crs.h"

/* The place of a column and row. `t` is NULL where the raster is in the scenario's own frame. */
static bool place_of_cell(const wr_transformer *t, const wr_raster *raster, wr_point cell,
                          wr_point *place, wr_error *error)
{
    const double *m = raster->to_cell;
    wr_point v = {cell.x - m[0], cell.y - m[3]};

    *place = wr_scale((wr_point){m[5] * v.x - m[2] * v.y, m[1] * v.y - m[4] * v.x},
                      1 / (m[1] * m[5] - m[2] * m[4]));
    return !t || wr_transform(t, place, error);
}

static wr_point cell_of_place(const wr_transformer *t, const wr_raster *raster, wr_point p)
{
    const double *m = raster->to_cell;

    if (t) {
        p = wr_transform_back(t, p);
    }
    return (wr_point){m[0] + m[1] * p.x + m[2] * p.y, m[3] + m[4] * p.x + m[5] * p.y};
}

static bool is_among_cells(const wr_raster *raster, wr_point cell)
{
    return cell.x >= 0 && cell.x <= (double)raster->columns && cell.y >= 0 &&
           cell.y <= (double)raster->rows;
}

/* The edge of a polar raster rings the pole, and does not show that the middle is covered. */
static void take_in_poles(const wr_transformer *t, wr_raster *raster)
{
    raster->box.low.x = -180;
    raster->box.high.x = 180;
    for (int sign = -1; sign <= 1; sign += 2) {
        if (is_among_cells(raster, cell_of_place(t, raster, (wr_point){0, 90 * sign}))) {
            raster->box = wr_box_with(raster->box, (wr_point){0, 90 * sign});
        }
    }
}

/* False if the table would be out by more than a cell. */
static bool tabulate_cells(const wr_transformer *t, wr_raster *raster)
{
    wr_point step =
        wr_scale(wr_subtract(raster->box.high, raster->box.low), 1.0 / (WR_RASTER_KNOTS - 1));
    bool is_close = step.x > 0 && step.y > 0;

    for (int j = 0; j < WR_RASTER_KNOTS; j++) {
        for (int i = 0; i < WR_RASTER_KNOTS; i++) {
            wr_point place = wr_add(raster->box.low, (wr_point){step.x * i, step.y * j});

            raster->cells[j][i] = cell_of_place(t, raster, place);
            if (i > 0 && j > 0 && (i + j) % 8 == 0) {
                wr_point exact = cell_of_place(t, raster, wr_subtract(place, wr_scale(step, 0.5)));
                wr_point table = wr_between(
                    wr_between(raster->cells[j][i], raster->cells[j - 1][i - 1], 0.5),
                    wr_between(raster->cells[j - 1][i], raster->cells[j][i - 1], 0.5), 0.5);

                is_close =
                    is_close && (!is_among_cells(raster, exact) || wr_distance(exact, table) <= 1);
            }
        }
    }
    return is_close;
}

bool wr_place_raster(const wr_transformer *t, const wr_frame *frame, wr_raster *raster,
                     wr_error *error)
{
    wr_point size = {(double)raster->columns, (double)raster->rows};
    double last = WR_RASTER_KNOTS - 1;
    wr_point middle;
    wr_point next;

    if (!place_of_cell(t, raster, wr_scale(size, 0.5), &middle, error) ||
        !wr_check_place(frame, middle, error) ||
        !place_of_cell(t, raster, (wr_point){size.x / 2, size.y / 2 + 0.5}, &next, error)) {
        return false;
    }
    raster->cell_m = 2 * wr_frame_distance(frame, middle, next);

    raster->box = WR_EMPTY_BOX;
    for (int i = 0; i < 4 * WR_RASTER_KNOTS; i++) {
        int side = i / WR_RASTER_KNOTS;
        double share = i % WR_RASTER_KNOTS / last;
        wr_point cell = side < 2 ? (wr_point){share * size.x, side * size.y}
                                 : (wr_point){(side - 2) * size.x, share * size.y};

        if (!place_of_cell(t, raster, cell, &next, error)) {
            return false;
        }
        next.x = t ? middle.x + remainder(next.x - middle.x, 360) : next.x;
        raster->box = wr_box_with(raster->box, next);
    }

    if (t && raster->box.high.x - raster->box.low.x > 180) {
        take_in_poles(t, raster);
    }
    return (raster->cell_m > 0 && tabulate_cells(t, raster)) ||
           wr_reject(error, "its cells are too fine for so much of the globe in this projection; "
                            "convert it with gdalwarp -t_srs EPSG:4326");
}
