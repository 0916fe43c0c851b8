#include "report/picture/map_scene.h"

/* Okabe and Ito's colours, which people who are colour-blind can tell apart. No two things differ
 * by colour alone. */
static const wr_look looks[WR_STYLE_COUNT] = {
    {"area", "area to stay within", "#009e73", 1.5, "9 4", "#009e73", 0.04},
    {"fuel", "other fuel", "#4f9a5b", 0.8, "3 3", "#4f9a5b", 0.12},
    {"barrier", "stops fire", "#14573f", 2, "", "#009e73", 0.45},
    {"reach", "where it may reach", "#b87a00", 1, "4 4", "#e69f00", 0.07},
    {"sight", "watched", "#a8508a", 1, "1 3", "#cc79a7", 0.13},
    {"jamming", "jammed", "#009e73", 1, "1 3", "#009e73", 0.1},
    {"lookout", "in view of a watcher", "#0072b2", 1, "1 4", "#56b4e9", 0.03},
    {"zone", "guarded zone", "#a8508a", 1.5, "7 3 1 3", "#cc79a7", 0.2},
    {"obstacle", "obstacle", "#70777e", 0.8, "", "#aab1b8", 0.85},
    {"cost", "costly ground", "#8f8500", 1, "", "#f0e442", 0.45},
    {"hazard", "hazard", "#b87a00", 1.2, "", "#e69f00", 0.42},
    {"fire", "in range of a battery", "#6b4700", 2, "", "#e69f00", 0.28},
    {"burning", "fire", "#8c1d04", 1.5, "", "#b2320c", 0.65},
    {"drift", "hazard's path", "#8a5c00", 1.5, "", "none", 0},
    {"blocked", "blocked route", "#1f2429", 1.2, "2 5", "none", 0},
    {"candidate", "other route", "#6b7885", 1.1, "", "none", 0},
    {"risk", "where the risk lies", "#d55e00", 18, "", "none", 0},
    {"picked", "route picked out", "#1f2429", 3, "", "none", 0},
    {"chosen", "chosen route", "#0072b2", 4, "", "none", 0},
};

/* A geodesic is drawn in steps of this length. */
#define STEP_M 50e3

const wr_look *wr_look_of(wr_style style)
{
    return &looks[style];
}

static wr_point middle_of_trip(const wr_scenario *scenario)
{
    wr_vector3 sum = {0, 0, 0};

    for (size_t i = 0; i < scenario->station_count; i++) {
        sum = wr_add_scaled3(sum, wr_frame_position(&scenario->frame, scenario->stations[i].place),
                             1 / (double)scenario->station_count);
    }
    return wr_frame_place(&scenario->frame, sum);
}

bool wr_flatten_route(const wr_map_scene *scene, const wr_point *places, size_t count,
                      wr_points *line)
{
    const wr_frame *frame = &scene->sampler.scenario->frame;

    WR_TRY(wr_push(line, wr_flatten(scene, places[0])));
    for (size_t i = 1; i < count; i++) {
        double length = wr_frame_distance(frame, places[i - 1], places[i]);
        size_t steps = frame->is_globe ? 1 + (size_t)(length / STEP_M) : 1;

        for (size_t step = 1; step <= steps; step++) {
            wr_point place =
                wr_frame_between(frame, places[i - 1], places[i], (double)step / (double)steps);

            WR_TRY(wr_push(line, wr_flatten(scene, place)));
        }
    }
    return true;
}

/* A fire acts from afar, and the picture makes no sense without its source. */
static wr_box box_with_fires(const wr_map_scene *scene, wr_box view)
{
    const wr_scenario *scenario = scene->sampler.scenario;
    wr_box near = wr_box_widened(view, wr_distance(view.low, view.high) / 2);

    for (size_t i = 0; i < scenario->hazard_count; i++) {
        wr_point source = wr_flatten(scene, scenario->hazards[i].stages[0].origin);

        if (wr_kind_of(&scenario->hazards[i])->spreads &&
            wr_boxes_meet(near, (wr_box){source, source})) {
            view = wr_box_with(view, source);
        }
    }
    return view;
}

/* NULL if there is none. */
static const wr_route *runner_up(const wr_result *result)
{
    const wr_route *second = NULL;

    for (const wr_route *r = result->routes; r < result->routes + result->summary.route_count;
         r++) {
        if (r->status != WR_ROUTE_BEST && r->trials > 0 && (!second || r->mean > second->mean)) {
            second = r;
        }
    }
    return second;
}

/* The view is of the routes that matter. A far-fetched candidate may run off it. */
static bool lay_out_routes(wr_map_scene *scene)
{
    const wr_result *result = scene->sampler.result;
    const wr_route *second = runner_up(result);
    wr_box all = WR_EMPTY_BOX;

    scene->view = WR_EMPTY_BOX;
    for (size_t i = 0; i < result->summary.route_count; i++) {
        const wr_route *route = &result->routes[i];
        wr_points *line = &scene->trails[i].line;

        WR_TRY(wr_flatten_route(scene, route->waypoints, route->waypoint_count, line));

        wr_box box = wr_box_around(line->items, line->count);
        all = wr_box_with_box(all, box);
        if (route->drawn || route == scene->focus || route->status == WR_ROUTE_BEST ||
            route->length_m <= (route == second ? 1.5 : 1.1) * scene->focus->length_m) {
            scene->view = wr_box_with_box(scene->view, box);
        }
    }

    scene->view = box_with_fires(scene, scene->view);

    double size = wr_max(wr_distance(scene->view.low, scene->view.high), 1e-3);
    scene->view = wr_box_widened(scene->view, 0.07 * size);
    scene->radius = size + wr_norm(wr_box_centre(all)) + wr_distance(all.low, all.high) / 2;
    scene->unit = pow(10, floor(log10(size / 20000)));
    return true;
}

bool wr_map_scene_open(wr_map_scene *scene, const wr_scenario *scenario, const wr_result *result,
                       const wr_route *focus, wr_error *error)
{
    *scene = (wr_map_scene){.focus = focus ? focus : wr_foremost_route(result),
                            .origin = middle_of_trip(scenario),
                            .trails = wr_allocate(result->summary.route_count, sizeof(wr_trail))};

    WR_TRY(wr_sampler_open(&scene->sampler, scenario, result, 1, error));
    WR_TRY_MEMORY(scene->trails, error);
    WR_TRY_MEMORY(lay_out_routes(scene), error);
    WR_TRY_MEMORY(wr_shade_rasters(scene), error);
    WR_TRY(wr_draw_features(scene, error));
    return wr_measure_trails(scene, error);
}

void wr_map_scene_close(wr_map_scene *scene)
{
    for (size_t i = 0; scene->trails && i < scene->sampler.result->summary.route_count; i++) {
        free(scene->trails[i].line.items);
    }
    free(scene->trails);
    free(scene->figures.items);
    free(scene->map_labels.items);
    wr_sampler_close(&scene->sampler);
    wr_arena_free(&scene->arena);
}
