#include "maps/fields/raster.h"

/* A geodesic is followed in steps that are straight among the cells to within this share of one,
 * and no longer than this many degrees. */
#define STRAIGHT_CELLS 0.05
#define STRAIGHT_DEGREES 0.1

/* A route along the edge, or along the seam of a raster of the whole globe, is on the raster. */
#define ROUNDING_CELLS 1e-7

/* The box joins points of the edge, which may bulge between them by less than this share of it. */
#define BULGE 0.01

/* What is averaged along a line: a band, or else whether there is some coverage. */
typedef struct probe {
    const wr_raster *raster;
    size_t band;
    wr_coverage coverage; /* WR_HAS_DATA for the band */
    double margin;
} probe;

/* A short line, cut where it crosses the meridian opposite the raster's middle. Each part has the
 * raster's own longitudes, which may run from 0 to 360, or from -180 to 180. */
typedef struct cut_line {
    wr_point first[2];
    wr_point second[2];
    double share; /* of the first part; 1 if there is no other */
} cut_line;

/* By bilinear interpolation in the table, and linear beyond it. */
wr_point wr_raster_look_up(const wr_raster *raster, wr_point place)
{
    wr_box box = raster->box;
    double last_x = (double)raster->knots_x - 1;
    double last_y = (double)raster->knots_y - 1;
    double x = last_x * (place.x - box.low.x) / (box.high.x - box.low.x);
    double y = last_y * (place.y - box.low.y) / (box.high.y - box.low.y);
    size_t i = (size_t)wr_clamp(x, 0, last_x - 1);
    size_t j = (size_t)wr_clamp(y, 0, last_y - 1);
    const wr_point *below = &raster->cells[j * raster->knots_x + i];
    const wr_point *above = below + raster->knots_x;

    return wr_between(wr_between(below[0], below[1], x - (double)i),
                      wr_between(above[0], above[1], x - (double)i), y - (double)j);
}

static bool is_within(const wr_raster *raster, wr_point cell)
{
    return wr_box_has(wr_box_widened(wr_whole_raster(raster), ROUNDING_CELLS), cell);
}

static size_t index_of(const wr_raster *raster, wr_point cell)
{
    size_t column = (size_t)wr_clamp(cell.x, 0, (double)raster->columns - 1);
    size_t row = (size_t)wr_clamp(cell.y, 0, (double)raster->rows - 1);

    return row * raster->columns + column;
}

static double value_in(const wr_raster *raster, size_t band, wr_point cell)
{
    return is_within(raster, cell)
               ? raster->values[band * raster->rows * raster->columns + index_of(raster, cell)]
               : 0;
}

/* Where rows go round the globe, neither their ends nor a pole is an edge. */
static wr_point without_false_edges(const wr_raster *raster, wr_point cell)
{
    bool is_toward_north = (cell.y > 0) == (raster->cells[raster->knots_x].y > raster->cells[0].y);
    double latitude = is_toward_north ? raster->box.high.y : -raster->box.low.y;

    cell.x = wr_clamp(cell.x, 0, (double)raster->columns);
    cell.y = latitude > 90 - 1e-9 ? wr_clamp(cell.y, 0, (double)raster->rows) : cell.y;
    return cell;
}

wr_coverage wr_raster_coverage(const wr_raster *raster, wr_point cell, double margin)
{
    wr_coverage worst = WR_HAS_DATA;

    for (int i = 0; i < 4; i++) {
        wr_point corner =
            wr_add(cell, (wr_point){i & 1 ? margin : -margin, i & 2 ? margin : -margin});

        corner = raster->period > 0 ? without_false_edges(raster, corner) : corner;
        if (!is_within(raster, corner)) {
            return WR_BEYOND_EDGE;
        }
        if (raster->is_missing && raster->is_missing[index_of(raster, corner)]) {
            worst = WR_IN_GAP;
        }
    }
    return worst;
}

static bool may_meet(const wr_raster *raster, wr_point a, wr_point b)
{
    return wr_boxes_meet(wr_raster_bounds(raster), wr_box_with((wr_box){a, a}, b));
}

static wr_point turned(const wr_raster *raster, const wr_frame *frame, wr_point place)
{
    if (frame->is_globe) {
        place.x += wr_turns_toward(place.x, wr_box_centre(raster->box).x);
    }
    return place;
}

static cut_line cut_at_seam(const wr_raster *raster, const wr_frame *frame, wr_point from,
                            wr_point to)
{
    if (!frame->is_globe) {
        return (cut_line){.first = {from, to}, .share = 1};
    }

    double middle = wr_box_centre(raster->box).x;
    double east = remainder(to.x - from.x, 360);
    wr_point a = turned(raster, frame, from);
    wr_point b = {a.x + east, to.y};

    if (fabs(b.x - middle) <= 180 || east == 0) {
        return (cut_line){.first = {a, b}, .share = 1};
    }

    wr_point turn = {copysign(360, east), 0};
    double share = wr_clamp((middle + turn.x / 2 - a.x) / east, 0, 1);
    wr_point seam = wr_between(a, b, share);
    return (cut_line){{a, seam}, {wr_subtract(seam, turn), wr_subtract(b, turn)}, share};
}

wr_point wr_raster_cell(const wr_raster *raster, const wr_frame *frame, wr_point place)
{
    return wr_raster_look_up(raster, turned(raster, frame, place));
}

/* By Newton's method. */
wr_point wr_raster_place(const wr_raster *raster, wr_point cell, wr_point guess, wr_box limits)
{
    wr_point step = wr_scale(wr_subtract(raster->box.high, raster->box.low), 1e-4);
    wr_point place = guess;

    for (int round = 0; round < 30; round++) {
        wr_point here = wr_raster_look_up(raster, place);
        wr_point miss = wr_subtract(cell, here);
        wr_point east = wr_raster_look_up(raster, (wr_point){place.x + step.x, place.y});
        wr_point north = wr_raster_look_up(raster, (wr_point){place.x, place.y + step.y});

        east = wr_subtract(east, here);
        north = wr_subtract(north, here);
        if (wr_norm(miss) < 1e-10 || wr_cross(east, north) == 0) {
            break;
        }
        place.x += step.x * wr_cross(miss, north) / wr_cross(east, north);
        place.y += step.y * wr_cross(east, miss) / wr_cross(east, north);
        place = wr_nearest_in_box(limits, place);
    }
    return place;
}

wr_box wr_raster_bounds(const wr_raster *raster)
{
    wr_point bulge = wr_scale(wr_subtract(raster->box.high, raster->box.low), BULGE);

    return (wr_box){wr_subtract(raster->box.low, bulge), wr_add(raster->box.high, bulge)};
}

double wr_raster_value(const wr_raster *raster, const wr_frame *frame, size_t band, wr_point place)
{
    place = turned(raster, frame, place);
    return may_meet(raster, place, place) ? value_in(raster, band, wr_raster_look_up(raster, place))
                                          : 0;
}

/* The fraction of the way at which a coordinate next crosses a line of the grid. */
static double next_line(double from, double step, double lines, double after)
{
    double at = from + step * after;
    double line = step > 0 ? wr_max(floor(at + 1e-9) + 1, 0) : wr_min(ceil(at - 1e-9) - 1, lines);

    return step != 0 && line >= 0 && line <= lines ? (line - from) / step : 1;
}

static double next_edge(const wr_raster *raster, wr_point a, wr_point b, double after)
{
    double next = wr_min(next_line(a.x, b.x - a.x, (double)raster->columns, after),
                         next_line(a.y, b.y - a.y, (double)raster->rows, after));

    return wr_clamp(next, after + 1e-12, 1);
}

static double next_edge_of_part(const wr_raster *raster, const wr_point ends[2], double after)
{
    return may_meet(raster, ends[0], ends[1])
               ? next_edge(raster, wr_raster_look_up(raster, ends[0]),
                           wr_raster_look_up(raster, ends[1]), after)
               : 1;
}

double wr_raster_next_edge(const wr_raster *raster, const wr_frame *frame, wr_point from,
                           wr_point to, double after)
{
    cut_line line = cut_at_seam(raster, frame, from, to);
    double rest = 1 - line.share;

    if (after < line.share || rest == 0) {
        return line.share * next_edge_of_part(raster, line.first, after / line.share);
    }
    return 1 - rest * (1 - next_edge_of_part(raster, line.second, (after - line.share) / rest));
}

static double straight_mean(const probe *p, const wr_point ends[2])
{
    const wr_raster *raster = p->raster;

    if (!may_meet(raster, ends[0], ends[1])) {
        return p->coverage == WR_BEYOND_EDGE;
    }

    wr_point a = wr_raster_look_up(raster, ends[0]);
    wr_point b = wr_raster_look_up(raster, ends[1]);
    double mean = 0;
    double done = 0;

    while (done < 1) {
        double next = next_edge(raster, a, b, done);
        wr_point cell = wr_between(a, b, (done + next) / 2);

        mean += (next - done) * (p->coverage == WR_HAS_DATA
                                     ? value_in(raster, p->band, cell)
                                     : wr_raster_coverage(raster, cell, p->margin) == p->coverage);
        done = next;
    }
    return mean;
}

/* An arc of a radians lies within about R a^2 / 8 of the line that is straight on a map. */
static size_t count_steps(const wr_raster *raster, wr_point from, wr_point to)
{
    double degrees = hypot(remainder(to.x - from.x, 360), to.y - from.y);
    double radians = sqrt(8 * STRAIGHT_CELLS * raster->cell_m / WR_MEAN_RADIUS);

    return 1 + (size_t)(degrees / wr_clamp(radians / WR_RADIANS_PER_DEGREE, STRAIGHT_DEGREES / 20,
                                           STRAIGHT_DEGREES));
}

static double mean_along(const probe *p, const wr_frame *frame, wr_point from, wr_point to)
{
    size_t steps = frame->is_globe ? count_steps(p->raster, from, to) : 1;
    wr_point leg = steps > 1 ? wr_frame_offset(frame, from, to) : (wr_point){0, 0};
    wr_point a = from;
    double sum = 0;

    for (size_t i = 1; i <= steps; i++) {
        wr_point b =
            i < steps ? wr_frame_move(frame, from, wr_scale(leg, (double)i / (double)steps)) : to;
        cut_line line = cut_at_seam(p->raster, frame, a, b);

        sum += line.share * straight_mean(p, line.first);
        if (line.share < 1) {
            sum += (1 - line.share) * straight_mean(p, line.second);
        }
        a = b;
    }
    return sum / (double)steps;
}

double wr_raster_mean(const wr_raster *raster, const wr_frame *frame, size_t band, wr_point from,
                      wr_point to)
{
    return mean_along(&(probe){.raster = raster, .band = band}, frame, from, to);
}

double wr_raster_share(const wr_raster *raster, const wr_frame *frame, wr_coverage coverage,
                       double margin, wr_point from, wr_point to)
{
    return mean_along(&(probe){.raster = raster, .coverage = coverage, .margin = margin}, frame,
                      from, to);
}
