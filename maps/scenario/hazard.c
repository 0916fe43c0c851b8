#include "maps/scenario/hazard.h"

#include "base/hash.h"
#include "maps/geometry/longitudes.h"
#include "maps/geometry/projection.h"
#include "maps/geometry/repair.h"
#include "maps/scenario/track.h"

/* A shape's own frame tears at the far side of the earth, 20,000 km away. One that comes nearer
 * than this many degrees to there takes the trip's start for its origin instead, and loses the
 * ground within the second number of degrees of the far side. */
#define NEAR_TEAR_DEGREES 45.0
#define TORN_DEGREES 5.0

#define DIAMETER_M (2 * WR_MEAN_RADIUS)

wr_point wr_into_shape_frame(const wr_frame *frame, wr_point origin, wr_point place)
{
    return wr_shape_frame_point(frame, wr_frame_offset(frame, origin, place));
}

wr_point wr_shape_frame_point(const wr_frame *frame, wr_point offset)
{
    double half_angle = wr_norm(offset) / DIAMETER_M;

    return frame->is_globe && half_angle > 0
               ? wr_scale(offset, tan(wr_min(half_angle, 1.56)) / half_angle)
               : offset;
}

wr_point wr_out_of_shape_frame(const wr_frame *frame, wr_point origin, wr_point own)
{
    double tangent = wr_norm(own) / DIAMETER_M;

    return wr_frame_move(frame, origin,
                         frame->is_globe && tangent > 0 ? wr_scale(own, atan(tangent) / tangent)
                                                        : own);
}

double wr_shape_frame_scale(const wr_frame *frame, wr_point own)
{
    return frame->is_globe ? 1 + wr_dot(own, own) / (DIAMETER_M * DIAMETER_M) : 1;
}

/* A point at the angle a from the origin lies at tan(a/2) diameters. The disc's nearest and
 * furthest points follow from the tangent of a sum. Trials call this, so it uses only exact
 * arithmetic. */
wr_frame_disc wr_disc_in_shape_frame(wr_point own, double metres)
{
    double x = wr_min(metres / DIAMETER_M, 1.56);
    double s = x * x;
    double tangent = x * (945 - s * (105 - s)) / (945 - s * (420 - 15 * s)); /* Padé's */
    double own_squared = wr_dot(own, own) / (DIAMETER_M * DIAMETER_M);

    /* A disc that holds the far side of the earth is taken to cover everything. */
    double room = 1 - own_squared * tangent * tangent;
    if (room < 1e-4) {
        return (wr_frame_disc){{0, 0}, 1e6 * DIAMETER_M};
    }
    return (wr_frame_disc){wr_scale(own, tangent * tangent * (1 + own_squared) / room),
                           DIAMETER_M * tangent * (1 + own_squared) / room};
}

typedef struct own_frame {
    const wr_frame *frame;
    wr_point origin;
} own_frame;

static wr_point into_own_frame(const void *context, wr_point place)
{
    const own_frame *own = context;

    return wr_into_shape_frame(own->frame, own->origin, place);
}

wr_point wr_middle_of(const wr_feature *feature, const wr_frame *frame)
{
    if (!frame->is_globe || feature->box.high.x - feature->box.low.x < 180) {
        return wr_box_centre(feature->box);
    }

    /* The box says nothing of a shape that is cut at the antimeridian or rings a pole. */
    wr_vector3 sum = {0, 0, 0};
    for (size_t i = 0; i < feature->shape.count; i++) {
        for (size_t j = 0; j < feature->shape.parts[i].count; j++) {
            wr_vector3 p = wr_frame_position(frame, feature->shape.parts[i].points[j]);

            sum = (wr_vector3){sum.x + p.x, sum.y + p.y, sum.z + p.z};
        }
    }

    wr_point mean = wr_place_toward(sum);
    wr_box uncut = wr_shape_box_near(&feature->shape, mean.x);
    return uncut.high.x - uncut.low.x < 180 ? wr_box_centre(uncut) : mean;
}

/* A box that holds everything within so many degrees of the place opposite this one. */
static wr_box far_side_of(wr_point place, double degrees)
{
    wr_point far = {remainder(place.x + 180, 360), -place.y};
    double sine = sin(degrees * WR_RADIANS_PER_DEGREE) / cos(far.y * WR_RADIANS_PER_DEGREE);
    double width = sine < 1 ? asin(sine) / WR_RADIANS_PER_DEGREE : 180;

    return (wr_box){{far.x - width, wr_max(far.y - degrees, -90)},
                    {far.x + width, wr_min(far.y + degrees, 90)}};
}

static bool nears_tear(const wr_shape *shape, wr_point origin)
{
    wr_box far = far_side_of(origin, NEAR_TEAR_DEGREES);

    for (const wr_part *part = shape->parts; part < shape->parts + shape->count; part++) {
        wr_box box = wr_box_around(part->points, part->count);
        wr_point turns = {wr_turns_toward(wr_box_centre(box).x, wr_box_centre(far).x), 0};

        if (wr_boxes_meet((wr_box){wr_add(box.low, turns), wr_add(box.high, turns)}, far)) {
            return true;
        }
    }
    return false;
}

static bool project(const wr_hazard *hazard, const wr_frame *frame, const wr_shape *shape,
                    wr_arena *arena, wr_shape *projected)
{
    own_frame own = {frame, hazard->stages[0].origin};
    double size = wr_frame_distance(frame, own.origin, hazard->feature->box.low);
    double error = 0;

    /* Erring outward, so that no route slips between two hazards that share an edge. */
    wr_projection projection = {into_own_frame, &own, wr_max(0.01, 1e-6 * size), WR_FIT_OUTSIDE};
    return wr_project_shape(shape, &projection, arena, projected, &error);
}

/* The polygons are projected in two halves that overlap, so that their union has no seam. */
static bool place_round_shape(wr_hazard *hazard, const wr_frame *frame, wr_geos *geos,
                              wr_arena *arena)
{
    wr_box torn = far_side_of(hazard->stages[0].origin, TORN_DEGREES);
    wr_point hole[] = {
        torn.low, {torn.high.x, torn.low.y}, torn.high, {torn.low.x, torn.high.y}, torn.low};
    wr_shape lost = {&(wr_part){WR_PART_SHELL, hole, WR_COUNT(hole)}, 1};
    wr_shape shape = hazard->feature->shape;
    wr_geometry halves[2];

    for (int i = 0; i < 2; i++) {
        double west = 180 * i - 181;
        wr_geometry ground =
            wr_geos_difference(geos, wr_polygons_between(geos, &shape, west, west + 182),
                               wr_polygons_between(geos, &lost, west - 1, west + 183));
        wr_shape half;

        WR_TRY(wr_geos_to_shape(geos, ground, arena, &half));
        WR_TRY(project(hazard, frame, &half, arena, &half));
        halves[i] = wr_valid_polygons(geos, &half, NULL, 0);
    }

    WR_TRY(wr_replace_polygons(geos, wr_geos_union(geos, NULL, 0), arena, &shape));
    WR_TRY(project(hazard, frame, &shape, arena, &hazard->shape));
    return wr_replace_polygons(geos, wr_geos_union(geos, halves, 2), arena, &hazard->shape);
}

static bool place_shape(wr_hazard *hazard, const wr_frame *frame, wr_arena *arena)
{
    const wr_feature *feature = hazard->feature;
    wr_point origin = hazard->stages[0].origin;
    wr_geos geos;

    if (!frame->is_globe) {
        return wr_shift_shape(&feature->shape, wr_scale(origin, -1), arena, &hazard->shape);
    }
    if (!wr_goes_right_round(feature->box) && !nears_tear(&feature->shape, origin)) {
        return project(hazard, frame, &feature->shape, arena, &hazard->shape);
    }

    wr_geos_open(&geos);
    bool ok = place_round_shape(hazard, frame, &geos, arena);
    wr_geos_close(&geos);
    return ok;
}

static bool index_edges(wr_hazard *hazard, wr_arena *arena)
{
    size_t most = wr_shape_count_points(&hazard->shape);
    wr_edge *edges = wr_arena_allocate(arena, most, sizeof *edges);
    wr_box *boxes = wr_allocate(most, sizeof *boxes);
    size_t count = 0;

    for (size_t i = 0; edges && boxes && i < hazard->shape.count; i++) {
        const wr_part *part = &hazard->shape.parts[i];
        size_t step = part->count > 1 ? 1 : 0;

        for (size_t j = step; j < part->count; j++) {
            edges[count] = (wr_edge){part->points[j - step], part->points[j], wr_is_ring(part)};
            boxes[count++] = wr_box_around(&part->points[j - step], step + 1);
            hazard->extent = wr_max(
                hazard->extent, wr_max(wr_norm(part->points[j - step]), wr_norm(part->points[j])));
        }
    }

    hazard->edges = edges;
    hazard->edge_count = count;
    hazard->tree = count > 0 ? wr_box_tree_build(boxes, count, arena) : NULL;
    free(boxes);
    return hazard->tree != NULL || most == 0;
}

static void bound_reach(wr_hazard *hazard)
{
    const wr_feature *feature = hazard->feature;
    const wr_distribution *speed = wr_hazard_value(hazard, WR_HAZARD_SPEED);
    const wr_distribution *heading = wr_hazard_value(hazard, WR_HAZARD_HEADING);
    double growth = wr_hazard_value(hazard, WR_HAZARD_GROWTH)->most;

    /* The velocities fill a sector. The furthest from the drift is at one of its corners. */
    double bearing = (heading->least + heading->most) / 2 * WR_RADIANS_PER_DEGREE;
    double half_angle = wr_min((heading->most - heading->least) / 2, 180) * WR_RADIANS_PER_DEGREE;
    double drift = (speed->least + speed->most) / 2 * wr_max(cos(half_angle), 0);
    wr_point corner = {cos(half_angle), sin(half_angle)};
    double scatter = wr_max(wr_distance(wr_scale(corner, speed->least), (wr_point){drift, 0}),
                            wr_distance(wr_scale(corner, speed->most), (wr_point){drift, 0}));

    double error_growth = wr_number_of(feature, WR_HAZARD_ERROR_GROWTH);
    bool is_bounded = wr_number_of(feature, WR_HAZARD_POSITION_ERROR) > 0;

    hazard->acts = (wr_span){wr_hazard_value(hazard, WR_HAZARD_FROM)->least,
                             wr_hazard_value(hazard, WR_HAZARD_UNTIL)->most};
    hazard->moves_or_grows =
        speed->most > 0 || growth > 0 || error_growth > 0 || hazard->stage_count > 1;
    hazard->drift = (wr_point){drift * sin(bearing), drift * cos(bearing)};
    hazard->reach_growth = growth + scatter + error_growth * (is_bounded ? 1 : WR_FURTHEST_NORMAL);
    hazard->reach = wr_hazard_value(hazard, WR_HAZARD_RADIUS)->most +
                    wr_number_of(feature, WR_HAZARD_POSITION_ERROR) +
                    wr_number_of(feature, WR_HAZARD_POSITION_SD) * WR_FURTHEST_NORMAL;
}

static bool is_certain(const wr_feature *feature)
{
    for (size_t i = 0; i < wr_terms(feature->role)->property_count; i++) {
        if (i != WR_HAZARD_TIMES && feature->values[i].amount.kind != WR_CONSTANT) {
            return false;
        }
    }
    return wr_number_of(feature, WR_HAZARD_EXISTS) == 1 &&
           wr_number_of(feature, WR_HAZARD_POSITION_ERROR) == 0 &&
           wr_number_of(feature, WR_HAZARD_POSITION_SD) == 0 &&
           wr_number_of(feature, WR_HAZARD_ERROR_GROWTH) == 0;
}

static bool check_values(const wr_feature *feature, wr_error *error)
{
    if (wr_number_of(feature, WR_HAZARD_POSITION_ERROR) > 0 &&
        wr_number_of(feature, WR_HAZARD_POSITION_SD) > 0) {
        return wr_reject_feature(error, feature, "give position_error or position_sd, not both");
    }

    static const size_t geometric[] = {
        WR_HAZARD_RADIUS,      WR_HAZARD_SPEED,        WR_HAZARD_GROWTH, WR_HAZARD_POSITION_ERROR,
        WR_HAZARD_POSITION_SD, WR_HAZARD_ERROR_GROWTH, WR_HAZARD_TIMES};
    for (size_t i = 0;
         feature->raster && feature->role == WR_ROLE_HAZARD && i < WR_COUNT(geometric); i++) {
        if (feature->values[geometric[i]].amount.most != 0) {
            return wr_reject_feature(error, feature,
                                     "a raster keeps its place and size, so it takes no %s",
                                     wr_terms(WR_ROLE_HAZARD)->properties[geometric[i]].name);
        }
    }
    return true;
}

static bool stand_still(wr_hazard *hazard, const wr_frame *frame, wr_point start, wr_arena *arena,
                        wr_error *error)
{
    const wr_feature *feature = hazard->feature;
    bool has_shape = feature->role != WR_ROLE_WIND && !feature->raster;
    wr_point origin = has_shape ? wr_middle_of(feature, frame) : (wr_point){0, 0};

    if (has_shape && frame->is_globe && nears_tear(&feature->shape, origin)) {
        origin = start;
    }

    wr_stage stage = {.opens = -INFINITY,
                      .closes = INFINITY,
                      .origin = origin,
                      .position = wr_frame_position(frame, origin)};

    hazard->stages = wr_arena_copy(arena, &stage, 1, sizeof stage);
    hazard->stage_count = 1;
    if (!hazard->stages || (has_shape && wr_shape_count_points(&feature->shape) > 1 &&
                            !(place_shape(hazard, frame, arena) && index_edges(hazard, arena)))) {
        return wr_out_of_memory(error);
    }
    if (frame->is_globe) {
        hazard->extent = DIAMETER_M * atan(hazard->extent / DIAMETER_M);
    }
    return true;
}

bool wr_hazard_prepare(const wr_feature *feature, size_t namesakes, const wr_frame *frame,
                       wr_point start, wr_arena *arena, wr_hazard *hazard, wr_error *error)
{
    *hazard = (wr_hazard){
        .feature = feature,
        .key = wr_hash_number(wr_hash_text(feature->is_named ? feature->name : ""), namesakes),
        .exists = wr_number_of(feature, WR_HAZARD_EXISTS),
        .is_certain = is_certain(feature),
    };
    WR_TRY(check_values(feature, error));
    WR_TRY(feature->values[WR_HAZARD_TIMES].given
               ? wr_stage_track(hazard, frame, arena, error)
               : stand_still(hazard, frame, start, arena, error));
    bound_reach(hazard);
    return true;
}

const wr_stage *wr_stage_at(const wr_hazard *hazard, double time)
{
    size_t low = 0;
    size_t high = hazard->stage_count - 1;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (time >= hazard->stages[middle].closes) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return &hazard->stages[low];
}

wr_point wr_hazard_place(const wr_frame *frame, const wr_hazard *hazard, wr_point offset,
                         wr_point velocity, double time)
{
    const wr_stage *stage = wr_stage_at(hazard, time);

    return wr_frame_move(frame, stage->origin,
                         wr_add(wr_add(offset, wr_scale(velocity, time)),
                                wr_scale(stage->velocity, time - stage->time)));
}

/* Gives it a copy of its feature, whose values may be changed. NULL when memory runs out. */
static wr_value *own_values(wr_hazard *hazard, wr_arena *arena)
{
    wr_feature *feature = wr_arena_copy(arena, hazard->feature, 1, sizeof *feature);
    wr_value *values =
        wr_arena_copy(arena, hazard->feature->values,
                      wr_terms(hazard->feature->role)->property_count, sizeof *values);

    if (!feature || !values) {
        return NULL;
    }
    feature->values = values;
    hazard->feature = feature;
    return values;
}

bool wr_pin_rate(wr_hazard *hazard, double rate, wr_arena *arena)
{
    const wr_distribution *held = wr_hazard_value(hazard, WR_HAZARD_RATE);

    if (held->least == rate && held->most == rate) {
        return true;
    }

    wr_value *values = own_values(hazard, arena);
    if (values) {
        values[WR_HAZARD_RATE].amount = wr_constant(rate);
    }
    return values != NULL;
}

bool wr_pin_wind(wr_hazard *wind, wr_point velocity, double scale, wr_arena *arena)
{
    wr_value *values = own_values(wind, arena);
    const wr_feature *feature = wind->feature;

    if (!values) {
        return false;
    }
    values[WR_HAZARD_SPEED].amount = wr_constant(wr_norm(velocity));
    values[WR_HAZARD_HEADING].amount =
        wr_constant(atan2(velocity.x, velocity.y) / WR_RADIANS_PER_DEGREE);
    if (!isnan(scale) || !feature->raster) {
        values[WR_WIND_SCALE].amount = wr_constant(feature->raster ? scale : 1);
    }
    wind->is_certain = is_certain(feature);
    bound_reach(wind);
    return true;
}
