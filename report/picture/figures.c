/* What each feature of a scenario looks like on the map. */
#include "maps/scenario/fire/fire.h"
#include "report/picture/outlines.h"

/* A normal pair lies within this many deviations 19 times in 20, and one normal below the second.
 */
#define PAIR_95 2.45
#define SINGLE_95 1.645

enum {
    MOMENTS = 12, /* at which a moving hazard's reach is drawn */
    MOST_POINTS = 130000,
    POINTS_A_FIGURE = 4, /* that its wrapping is worth */
    MOST_CORE_POINTS = 2000,
};

static double high_draw(const wr_value *value)
{
    return wr_unusual(&value->amount, SINGLE_95);
}

static bool add_shape(wr_outliner *d, wr_style style, const wr_feature *feature, wr_shape shape,
                      double chance)
{
    return shape.count == 0 ||
           wr_push(&d->scene->figures, (wr_figure){style, feature, shape, chance});
}

static bool add_figure(wr_outliner *d, wr_style style, const wr_feature *feature,
                       wr_geometry geometry, double chance)
{
    wr_shape shape;

    return wr_geos_to_shape(&d->geos, geometry, &d->scene->arena, &shape) &&
           add_shape(d, style, feature, shape, chance);
}

static bool add_map_label(wr_outliner *d, wr_map_label map_label)
{
    return d->scene->map_labels.count >= WR_MOST_MAP_LABELS ||
           wr_push(&d->scene->map_labels, map_label);
}

static bool add_ground(wr_outliner *d, wr_style style, const wr_feature *feature, double radius)
{
    wr_shape flat;

    if (!wr_flatten_feature(d, feature, &flat)) {
        return false;
    }
    return radius > 0 && flat.count > 0
               ? add_figure(d, style, feature, wr_margin_round(d, &flat, (wr_point){0, 0}, radius),
                            1)
               : add_shape(d, style, feature, flat, 1);
}

/* A hazard as it typically is. */
typedef struct likeness {
    const wr_hazard *hazard;
    wr_shape core; /* empty for a disc */
    wr_point velocity;
    wr_span acts;
} likeness;

static wr_point place_at(const wr_outliner *d, const likeness *l, double time)
{
    return wr_hazard_place(&d->scene->sampler.scenario->frame, l->hazard, (wr_point){0, 0},
                           l->velocity, time);
}

static wr_geometry cover_at(wr_outliner *d, const likeness *l, double time, double radius)
{
    wr_point place = place_at(d, l, time);

    return l->hazard->edge_count == 0
               ? wr_disc_round(d, place, radius)
               : wr_margin_round(d, &l->core,
                                 wr_subtract(wr_flatten(d->scene, place),
                                             wr_flatten(d->scene, l->hazard->stages[0].origin)),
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

static double moment_of(const likeness *l, size_t index)
{
    return l->acts.enter + (l->acts.leave - l->acts.enter) * (double)index / MOMENTS;
}

/* A disc's places are joined up. A shape's cannot be, so they are only laid over each other. Its
 * detail would be lost in the margin, and slow to widen. */
static wr_geometry sweep_reach(wr_outliner *d, likeness l)
{
    const wr_hazard *hazard = l.hazard;
    bool moves = hazard->stage_count > 1 || wr_norm(l.velocity) > 0;
    size_t count = moves ? MOMENTS + 1 : 1;
    wr_geometry covers[MOMENTS + 1];
    wr_shape detailed = l.core;
    wr_box box = wr_shape_box(&detailed);

    if (!wr_copy_shape(&detailed, &d->scene->arena, &l.core)) {
        return NULL;
    }
    wr_thin_shape(
        d, &l.core,
        wr_min(reach_at(hazard->feature, l.acts.leave) / 20, wr_distance(box.low, box.high) / 40));
    l.core = l.core.count > 0 ? l.core : detailed;
    for (size_t i = 0; i < count; i++) {
        double time = moment_of(&l, MOMENTS - i);

        covers[i] = cover_at(d, &l, time, reach_at(hazard->feature, time));
    }
    for (size_t i = 0; hazard->edge_count == 0 && i + 1 < count; i++) {
        wr_geometry both = wr_geos_union(&d->geos, &covers[i], 2);

        covers[i] = both ? wr_geos_keep(&d->geos, GEOSConvexHull_r(d->geos.context, both)) : NULL;
    }
    return wr_geos_union(&d->geos, covers, count);
}

/* With an arrowhead. */
static bool add_drift(wr_outliner *d, const likeness *l)
{
    wr_point points[MOMENTS + 4];
    double size = wr_distance(d->scene->view.low, d->scene->view.high) / 110;
    size_t last = 0;

    for (size_t i = 0; i <= MOMENTS; i++) {
        points[i] = wr_flatten(d->scene, place_at(d, l, moment_of(l, i)));
        last = i > 0 && wr_distance(points[i], points[i - 1]) > d->scene->unit ? i : last;
    }
    if (last == 0 || wr_distance(points[0], points[last]) < 2 * size) {
        return true;
    }

    wr_point back = wr_scale(wr_direction(wr_subtract(points[last - 1], points[last])), size);
    points[last + 1] = wr_add(points[last], wr_add(back, wr_scale(wr_left_of(back), 0.5)));
    points[last + 2] = points[last];
    points[last + 3] = wr_add(points[last], wr_add(back, wr_scale(wr_left_of(back), -0.5)));

    wr_shape shape;
    return wr_copy_shape(&(wr_shape){&(wr_part){WR_PART_LINE, points, last + 4}, 1},
                         &d->scene->arena, &shape) &&
           add_shape(d, WR_STYLE_DRIFT, l->hazard->feature, shape, 1);
}

static bool is_in_range(const wr_outliner *d, const likeness *l)
{
    bool is_near = l->core.count > 0;

    for (size_t i = 0; l->hazard->edge_count == 0 && i <= MOMENTS; i++) {
        is_near |= wr_norm(wr_flatten(d->scene, place_at(d, l, moment_of(l, i)))) <
                   d->scene->radius + reach_at(l->hazard->feature, moment_of(l, i));
    }
    return is_near;
}

static bool add_hazard(wr_outliner *d, const wr_hazard *hazard)
{
    const wr_feature *feature = hazard->feature;
    const wr_route *focus = d->scene->focus;
    double speed = wr_number_of(feature, WR_HAZARD_SPEED);
    double heading = wr_number_of(feature, WR_HAZARD_HEADING) * WR_RADIANS_PER_DEGREE;
    double end =
        wr_min(focus ? wr_end_time(focus) : 0, high_draw(&feature->values[WR_HAZARD_UNTIL]));
    likeness l = {
        hazard,
        {0},
        {speed * sin(heading), speed * cos(heading)},
        {wr_clamp(wr_number_of(feature, WR_HAZARD_FROM), 0, wr_max(end, 0)), wr_max(end, 0)}};

    if (hazard->edge_count > 0 && !wr_flatten_feature(d, feature, &l.core)) {
        return false;
    }
    if (!is_in_range(d, &l)) {
        return true;
    }
    for (double tolerance = d->scene->unit;
         wr_thin_shape(d, &l.core, tolerance) > MOST_CORE_POINTS && tolerance < d->scene->radius;) {
        tolerance *= 2;
    }

    double radius = wr_number_of(feature, WR_HAZARD_RADIUS) +
                    l.acts.enter * wr_number_of(feature, WR_HAZARD_GROWTH);
    wr_style style =
        feature->values[WR_HAZARD_RATE].amount.most > 0 ? WR_STYLE_HAZARD : WR_STYLE_COST;
    bool has_reach = hazard->moves_or_grows || reach_at(feature, 0) > radius;

    return add_figure(d, style, feature, cover_at(d, &l, l.acts.enter, radius), hazard->exists) &&
           (!has_reach || add_figure(d, WR_STYLE_REACH, feature, sweep_reach(d, l), 1)) &&
           add_drift(d, &l) &&
           add_map_label(d, (wr_map_label){feature,
                                           wr_flatten(d->scene, place_at(d, &l, l.acts.enter)),
                                           hazard, NULL, l.core});
}

/* A point or a line is drawn as wide as the cells that it lights. */
static bool add_fire(wr_outliner *d, const wr_hazard *hazard)
{
    const wr_feature *feature = hazard->feature;
    bool is_perimeter = wr_shape_count_parts(&feature->shape, WR_PART_SHELL) > 0;

    return add_ground(d, WR_STYLE_BURNING, feature,
                      is_perimeter ? 0 : hazard->fire->grid.cell / 2) &&
           add_map_label(
               d, (wr_map_label){
                      feature, wr_flatten(d->scene, hazard->stages[0].origin), hazard, NULL, {0}});
}

static bool add_fuel(wr_outliner *d, const wr_feature *feature)
{
    bool has_width = wr_shape_count_parts(&feature->shape, WR_PART_SHELL) > 0;

    return feature->raster ||
           add_ground(d,
                      wr_number_of(feature, WR_FUEL_FACTOR) > 0 ? WR_STYLE_FUEL : WR_STYLE_BARRIER,
                      feature,
                      wr_max(wr_number_of(feature, WR_FUEL_RADIUS),
                             has_width ? 0 : d->scene->radius / 2000));
}

static bool add_ring(wr_outliner *d, wr_style style, const wr_agent *agent, double radius)
{
    return radius == 0 ||
           add_figure(d, style, agent->feature, wr_disc_round(d, agent->place, radius),
                      wr_trait(agent, WR_AGENT_EXISTS));
}

static bool add_agent(wr_outliner *d, const wr_agent *agent)
{
    wr_role role = wr_role_of(agent);
    wr_map_label map_label = {agent->feature, wr_flatten(d->scene, agent->place), NULL, agent, {0}};
    const wr_value *inner =
        &agent->values[role == WR_ROLE_BATTERY ? WR_AGENT_FIRE_RANGE : WR_AGENT_RADIUS];
    double reach = high_draw(inner) + wr_trait(agent, WR_AGENT_POSITION_ERROR) +
                   PAIR_95 * wr_trait(agent, WR_AGENT_POSITION_SD);
    double radius = wr_max(wr_trait(agent, WR_AGENT_RADIUS), wr_trait(agent, WR_AGENT_ARM_RANGE));

    if (role == WR_ROLE_HAZARD || wr_norm(map_label.point) > d->scene->radius + reach + radius) {
        return true;
    }
    if (role == WR_ROLE_ZONE) {
        return add_ground(d, WR_STYLE_ZONE, agent->feature, radius);
    }
    return add_ring(d, wr_style_of_range(agent), agent, radius) &&
           (role != WR_ROLE_BATTERY || add_ring(d, WR_STYLE_FIRE, agent, inner->amount.typical)) &&
           (reach <= inner->amount.typical || add_ring(d, WR_STYLE_REACH, agent, reach)) &&
           add_map_label(d, map_label);
}

static bool add_stations(wr_outliner *d)
{
    const wr_scenario *scenario = d->scene->sampler.scenario;
    bool ok = true;

    for (size_t i = 0; ok && i < scenario->station_count; i++) {
        const wr_station *station = &scenario->stations[i];

        ok = (i > 0 && station->feature == scenario->start_feature) ||
             add_map_label(d, (wr_map_label){.feature = station->feature,
                                             .point = wr_flatten(d->scene, station->place)});
    }
    return ok;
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
static void thin_figures(wr_outliner *d)
{
    wr_map_scene *scene = d->scene;
    double coarseness = 0;

    for (size_t points = SIZE_MAX; points > MOST_POINTS && coarseness < 100;) {
        size_t kept = 0;

        points = 0;
        for (size_t i = 0; i < scene->figures.count; i++) {
            wr_figure figure = scene->figures.items[i];
            double distance = coarseness > 0 ? distance_to_focus(scene, &figure.shape) : 0;

            points += wr_thin_shape(d, &figure.shape,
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

bool wr_draw_features(wr_map_scene *scene, wr_error *error)
{
    const wr_scenario *scenario = scene->sampler.scenario;
    wr_outliner d = {.scene = scene};

    wr_geos_open(&d.geos);
    wr_cap_init(&d.cap, &scenario->frame, scene->origin, scene->radius);

    bool ok = add_stations(&d);
    for (const wr_feature *f = scenario->features;
         ok && f < scenario->features + scenario->feature_count; f++) {
        if (f->role == WR_ROLE_OBSTACLE) {
            ok = add_ground(&d, WR_STYLE_OBSTACLE, f, wr_number_of(f, WR_OBSTACLE_RADIUS));
        } else if (f->role == WR_ROLE_AREA) {
            ok = add_ground(&d, WR_STYLE_AREA, f, 0);
        } else if (f->role == WR_ROLE_FUEL || f->role == WR_ROLE_BARRIER) {
            ok = add_fuel(&d, f);
        }
    }
    for (const wr_hazard *h = scenario->hazards;
         ok && h < scenario->hazards + scenario->hazard_count; h++) {
        ok = h->is_proxy || h->feature->raster || h->exists == 0 ||
             (h->fire ? add_fire : add_hazard)(&d, h);
    }
    for (size_t i = 0; ok && i < scenario->agent_model.agent_count; i++) {
        ok = add_agent(&d, &scenario->agent_model.agents[i]);
    }
    if (ok) {
        thin_figures(&d);
    }

    ok = ok || wr_geos_fail(&d.geos, error);
    wr_geos_close(&d.geos);
    return ok;
}
