/* What each feature of a scenario looks like on the map. */
#include "maps/scenario/fire/fire.h"
#include "report/picture/outlines.h"

/* The 95% points of the length of a standard normal pair, and of a single standard normal. */
#define PAIR_95 2.45
#define SINGLE_95 1.645

enum {
    MOMENTS = 12, /* at which a moving hazard's reach is drawn */
    MOST_POINTS = 130000,
    POINTS_A_FIGURE = 4, /* what a figure's markup costs, counted in points */
    MOST_CORE_POINTS = 2000,
};

static double high_draw(const wr_value *value)
{
    return wr_unusual(&value->amount, SINGLE_95);
}

static bool add_shape(wr_outliner *o, wr_style style, const wr_feature *feature, wr_shape shape,
                      double chance)
{
    return shape.count > 0 ? wr_push(&o->scene->figures, (wr_figure){style, feature, shape, chance})
                           : true;
}

static bool add_figure(wr_outliner *o, wr_style style, const wr_feature *feature,
                       wr_geometry geometry, double chance)
{
    wr_shape shape;

    WR_TRY(wr_geos_to_shape(&o->geos, geometry, &o->scene->arena, &shape));
    return add_shape(o, style, feature, shape, chance);
}

static bool add_map_label(wr_outliner *o, wr_map_label label)
{
    return o->scene->map_labels.count < WR_MOST_MAP_LABELS ? wr_push(&o->scene->map_labels, label)
                                                           : true;
}

static bool add_ground(wr_outliner *o, wr_style style, const wr_feature *feature, double radius)
{
    wr_shape flat;

    WR_TRY(wr_flatten_feature(o, feature, &flat));
    if (radius > 0 && flat.count > 0) {
        return add_figure(o, style, feature, wr_margin_round(o, &flat, (wr_point){0, 0}, radius),
                          1);
    }
    return add_shape(o, style, feature, flat, 1);
}

/* A hazard as it typically is. */
typedef struct typical_hazard {
    const wr_hazard *hazard;
    wr_shape core; /* on the flat map; empty if it has none */
    wr_point velocity;
    wr_span acts;
} typical_hazard;

static wr_point place_at(const wr_outliner *o, const typical_hazard *typical, double time)
{
    return wr_hazard_place(&o->scene->sampler.scenario->frame, typical->hazard, (wr_point){0, 0},
                           typical->velocity, time);
}

static wr_geometry cover_at(wr_outliner *o, const typical_hazard *typical, double time,
                            double radius)
{
    wr_point place = place_at(o, typical, time);

    if (!wr_has_edges(typical->hazard)) {
        return wr_outline_at(o, typical->hazard, place, radius);
    }

    wr_point origin = wr_flatten(o->scene, typical->hazard->stages[0].origin);
    return wr_margin_round(o, &typical->core, wr_subtract(wr_flatten(o->scene, place), origin),
                           radius);
}

/* Its size, place and motion each at about their 95% points. */
static double reach_at(const wr_feature *feature, double time)
{
    const wr_value *v = feature->values;
    double error = wr_number_of(feature, WR_HAZARD_POSITION_ERROR);
    double scatter =
        hypot(v[WR_HAZARD_SPEED].amount.spread,
              v[WR_HAZARD_SPEED].amount.typical *
                  wr_min(v[WR_HAZARD_HEADING].amount.spread * WR_RADIANS_PER_DEGREE, 1));

    return high_draw(&v[WR_HAZARD_RADIUS]) +
           time * (high_draw(&v[WR_HAZARD_GROWTH]) + SINGLE_95 * scatter) +
           (error > 0 ? 1 : PAIR_95) * (error + wr_number_of(feature, WR_HAZARD_POSITION_SD) +
                                        time * wr_number_of(feature, WR_HAZARD_ERROR_GROWTH));
}

static double moment_of(const typical_hazard *typical, size_t index)
{
    return typical->acts.enter +
           (typical->acts.leave - typical->acts.enter) * (double)index / MOMENTS;
}

/* The outlines at successive times are joined by their hulls. Those of a core cannot be, so they
 * are only laid over each other. The core is thinned, as its detail would be lost in the margin and
 * slow to widen. */
static wr_geometry sweep_reach(wr_outliner *o, typical_hazard typical)
{
    const wr_hazard *hazard = typical.hazard;
    bool moves = hazard->stage_count > 1 || wr_norm(typical.velocity) > 0;
    size_t count = moves ? MOMENTS + 1 : 1;
    wr_geometry covers[MOMENTS + 1];
    wr_shape detailed = typical.core;
    wr_box box = wr_shape_box(&detailed);

    if (!wr_copy_shape(&detailed, &o->scene->arena, &typical.core)) {
        return NULL;
    }
    wr_thin_shape(o, &typical.core,
                  wr_min(reach_at(hazard->feature, typical.acts.leave) / 20,
                         wr_distance(box.low, box.high) / 40));
    typical.core = typical.core.count > 0 ? typical.core : detailed;
    for (size_t i = 0; i < count; i++) {
        double time = moment_of(&typical, MOMENTS - i);

        covers[i] = cover_at(o, &typical, time, reach_at(hazard->feature, time));
    }
    for (size_t i = 0; !wr_has_edges(hazard) && i + 1 < count; i++) {
        wr_geometry both = wr_geos_union(&o->geos, &covers[i], 2);

        covers[i] = both ? wr_geos_keep(&o->geos, GEOSConvexHull_r(o->geos.context, both)) : NULL;
    }
    return wr_geos_union(&o->geos, covers, count);
}

/* With an arrowhead. */
static bool add_drift(wr_outliner *o, const typical_hazard *typical)
{
    wr_point points[MOMENTS + 4];
    double size = wr_distance(o->scene->view.low, o->scene->view.high) / 110;
    size_t last = 0;

    for (size_t i = 0; i <= MOMENTS; i++) {
        points[i] = wr_flatten(o->scene, place_at(o, typical, moment_of(typical, i)));
        last = i > 0 && wr_distance(points[i], points[i - 1]) > o->scene->unit ? i : last;
    }
    if (last == 0 || wr_distance(points[0], points[last]) < 2 * size) {
        return true;
    }

    wr_point back = wr_scale(wr_direction(wr_subtract(points[last - 1], points[last])), size);
    points[last + 1] = wr_add(points[last], wr_add(back, wr_scale(wr_left_of(back), 0.5)));
    points[last + 2] = points[last];
    points[last + 3] = wr_add(points[last], wr_add(back, wr_scale(wr_left_of(back), -0.5)));

    wr_shape shape;
    WR_TRY(wr_copy_shape(&(wr_shape){&(wr_part){WR_PART_LINE, points, last + 4}, 1},
                         &o->scene->arena, &shape));
    return add_shape(o, WR_STYLE_DRIFT, typical->hazard->feature, shape, 1);
}

static bool is_in_range(const wr_outliner *o, const typical_hazard *typical)
{
    bool is_near = typical->core.count > 0;

    for (size_t i = 0; !wr_has_edges(typical->hazard) && i <= MOMENTS; i++) {
        is_near |= wr_norm(wr_flatten(o->scene, place_at(o, typical, moment_of(typical, i)))) <
                   o->scene->radius + reach_at(typical->hazard->feature, moment_of(typical, i));
    }
    return is_near;
}

static bool add_hazard(wr_outliner *o, const wr_hazard *hazard)
{
    const wr_feature *feature = hazard->feature;
    const wr_route *focus = o->scene->focus;
    double speed = wr_number_of(feature, WR_HAZARD_SPEED);
    double heading = wr_number_of(feature, WR_HAZARD_HEADING) * WR_RADIANS_PER_DEGREE;
    double end =
        wr_min(focus ? wr_end_time(focus) : 0, high_draw(&feature->values[WR_HAZARD_UNTIL]));
    double begin = wr_clamp(wr_number_of(feature, WR_HAZARD_FROM), 0, wr_max(end, 0));
    typical_hazard typical = {.hazard = hazard,
                              .velocity = {speed * sin(heading), speed * cos(heading)},
                              .acts = {begin, wr_max(end, 0)}};

    if (wr_has_edges(hazard)) {
        WR_TRY(wr_flatten_feature(o, feature, &typical.core));
    }
    if (!is_in_range(o, &typical)) {
        return true;
    }
    for (double tolerance = o->scene->unit;
         wr_thin_shape(o, &typical.core, tolerance) > MOST_CORE_POINTS &&
         tolerance < o->scene->radius;) {
        tolerance *= 2;
    }

    double radius =
        wr_number_of(feature, WR_HAZARD_RADIUS) + begin * wr_number_of(feature, WR_HAZARD_GROWTH);
    wr_style style =
        feature->values[WR_HAZARD_RATE].amount.most > 0 ? WR_STYLE_HAZARD : WR_STYLE_COST;
    wr_point point = wr_flatten(o->scene, place_at(o, &typical, begin));

    WR_TRY(add_figure(o, style, feature, cover_at(o, &typical, begin, radius), hazard->exists));
    if (hazard->moves_or_grows || reach_at(feature, 0) > radius) {
        WR_TRY(add_figure(o, WR_STYLE_REACH, feature, sweep_reach(o, typical), 1));
    }
    WR_TRY(add_drift(o, &typical));
    return add_map_label(o, (wr_map_label){feature, point, hazard, NULL, typical.core});
}

/* A point or a line is drawn as wide as the cells that it lights. */
static bool add_fire(wr_outliner *o, const wr_hazard *hazard)
{
    const wr_feature *feature = hazard->feature;
    bool is_perimeter = wr_shape_count_parts(&feature->shape, WR_PART_SHELL) > 0;
    wr_point point = wr_flatten(o->scene, hazard->stages[0].origin);

    WR_TRY(
        add_ground(o, WR_STYLE_BURNING, feature, is_perimeter ? 0 : hazard->fire->grid.cell / 2));
    return add_map_label(o, (wr_map_label){feature, point, hazard, NULL, {0}});
}

static bool add_fuel(wr_outliner *o, const wr_feature *feature)
{
    bool has_width = wr_shape_count_parts(&feature->shape, WR_PART_SHELL) > 0;
    wr_style style = wr_number_of(feature, WR_FUEL_FACTOR) > 0 ? WR_STYLE_FUEL : WR_STYLE_BARRIER;
    double least = has_width ? 0 : o->scene->radius / 2000;

    return add_ground(o, style, feature, wr_max(wr_number_of(feature, WR_FUEL_RADIUS), least));
}

static bool add_ring(wr_outliner *o, wr_style style, const wr_agent *agent, double radius)
{
    const wr_hazard disc = {.kind = WR_DISC_KIND};

    if (radius == 0) {
        return true;
    }
    return add_figure(o, style, agent->feature, wr_outline_at(o, &disc, agent->place, radius),
                      wr_agent_number(agent, WR_AGENT_EXISTS));
}

static bool add_agent(wr_outliner *o, const wr_agent *agent)
{
    wr_role role = wr_role_of(agent);
    wr_map_label label = {agent->feature, wr_flatten(o->scene, agent->place), NULL, agent, {0}};
    const wr_value *inner =
        &agent->values[role == WR_ROLE_BATTERY ? WR_AGENT_FIRE_RANGE : WR_AGENT_RADIUS];
    double reach = high_draw(inner) + wr_agent_number(agent, WR_AGENT_POSITION_ERROR) +
                   PAIR_95 * wr_agent_number(agent, WR_AGENT_POSITION_SD);
    double radius =
        wr_max(wr_agent_number(agent, WR_AGENT_RADIUS), wr_agent_number(agent, WR_AGENT_ARM_RANGE));

    if (role == WR_ROLE_HAZARD || wr_norm(label.point) > o->scene->radius + reach + radius) {
        return true;
    }
    if (role == WR_ROLE_ZONE) {
        return add_ground(o, WR_STYLE_ZONE, agent->feature, radius);
    }
    WR_TRY(add_ring(o, wr_style_of_range(agent), agent, radius));
    WR_TRY(add_ring(o, WR_STYLE_FIRE, agent, role == WR_ROLE_BATTERY ? inner->amount.typical : 0));
    WR_TRY(add_ring(o, WR_STYLE_REACH, agent, reach > inner->amount.typical ? reach : 0));
    return add_map_label(o, label);
}

static double distance_to_focus(const wr_map_scene *scene, const wr_shape *shape)
{
    const wr_points *line =
        &scene->trails[scene->focus ? scene->focus - scene->sampler.result->routes : 0].line;
    wr_box box = wr_shape_box(shape);
    double least = INFINITY;

    for (size_t i = 1; i < line->count; i++) {
        least = wr_min(
            least, wr_distance_to_segment(wr_box_centre(box), line->items[i - 1], line->items[i]));
    }
    return wr_max(least - wr_distance(box.low, box.high) / 2, 0);
}

/* Detail is given up until the map is small enough to pass around, and first where it is far from
 * the route. */
static void thin_figures(wr_outliner *o)
{
    wr_map_scene *scene = o->scene;
    double coarseness = 0;

    for (size_t points = SIZE_MAX; points > MOST_POINTS && coarseness < 100;) {
        size_t kept = 0;

        points = 0;
        for (size_t i = 0; i < scene->figures.count; i++) {
            wr_figure figure = scene->figures.items[i];
            double distance = coarseness > 0 ? distance_to_focus(scene, &figure.shape) : 0;

            points += wr_thin_shape(o, &figure.shape,
                                    scene->unit + coarseness * (distance + scene->radius / 100));
            scene->figures.items[kept] = figure;
            kept += figure.shape.count > 0;
        }
        scene->left_out += coarseness > 0 ? scene->figures.count - kept : 0;
        scene->figures.count = kept;
        points += POINTS_A_FIGURE * kept;
        coarseness = wr_max(1.4 * coarseness, 5e-4);
    }
}

/* Rasters are left to shading.c. */
static bool add_features(wr_outliner *o, const wr_scenario *scenario)
{
    for (size_t i = 0; i < scenario->station_count; i++) {
        const wr_station *station = &scenario->stations[i];
        wr_map_label label = {station->feature, .point = wr_flatten(o->scene, station->place)};

        if (i == 0 || station->feature != scenario->start_feature) {
            WR_TRY(add_map_label(o, label));
        }
    }
    for (size_t i = 0; i < scenario->feature_count; i++) {
        const wr_feature *f = &scenario->features[i];

        if (f->role == WR_ROLE_OBSTACLE) {
            WR_TRY(add_ground(o, WR_STYLE_OBSTACLE, f, wr_number_of(f, WR_OBSTACLE_RADIUS)));
        } else if (f->role == WR_ROLE_AREA) {
            WR_TRY(add_ground(o, WR_STYLE_AREA, f, 0));
        } else if ((f->role == WR_ROLE_FUEL || f->role == WR_ROLE_BARRIER) && !f->raster) {
            WR_TRY(add_fuel(o, f));
        }
    }
    for (size_t i = 0; i < scenario->hazard_count; i++) {
        const wr_hazard *hazard = &scenario->hazards[i];
        bool is_real = !hazard->is_proxy && hazard->exists > 0;

        if (is_real && wr_kind_of(hazard)->outline) {
            WR_TRY(add_hazard(o, hazard));
        } else if (is_real && wr_kind_of(hazard)->spreads) {
            WR_TRY(add_fire(o, hazard));
        }
    }
    for (size_t i = 0; i < scenario->agent_model.agent_count; i++) {
        WR_TRY(add_agent(o, &scenario->agent_model.agents[i]));
    }
    thin_figures(o);
    return true;
}

bool wr_draw_features(wr_map_scene *scene, wr_error *error)
{
    const wr_scenario *scenario = scene->sampler.scenario;
    wr_outliner o = {.scene = scene};

    wr_geos_open(&o.geos);
    wr_cap_init(&o.cap, &scenario->frame, scene->origin, scene->radius);

    bool ok = add_features(&o, scenario) || wr_geos_fail(&o.geos, error);
    wr_geos_close(&o.geos);
    return ok;
}
