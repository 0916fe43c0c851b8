/* report/picture/ lays a scenario and its routes flat, as a *map scene* that the page and the still
 * picture (svg.h) both draw. A scene has figures for what has an outline (figures.c), shadings for
 * what has cells (shading.c), and for each route a trail: its line and its risk (trails.c).
 * Points are metres east and north of the trip's middle. On the globe that is the azimuthal
 * equidistant projection, which has no trouble with the antimeridian or the poles. */
#pragma once

#include "planner/explain/risk.h"
#include "planner/explain/sampler.h"
#include "report/formats/phrases/numbers.h"

/* In the order in which they are painted. */
typedef enum wr_style {
    WR_STYLE_AREA,
    WR_STYLE_FUEL,
    WR_STYLE_BARRIER,
    WR_STYLE_REACH,
    WR_STYLE_SIGHT,
    WR_STYLE_JAMMING,
    WR_STYLE_LOOKOUT,
    WR_STYLE_ZONE,
    WR_STYLE_OBSTACLE,
    WR_STYLE_COST,
    WR_STYLE_HAZARD,
    WR_STYLE_FIRE,
    WR_STYLE_BURNING,
    WR_STYLE_DRIFT,
    WR_STYLE_BLOCKED,
    WR_STYLE_CANDIDATE,
    WR_STYLE_RISK,
    WR_STYLE_PICKED,
    WR_STYLE_CHOSEN,
    WR_STYLE_COUNT,
} wr_style;

typedef struct wr_look {
    const char *name;
    const char *legend;
    const char *stroke;
    double width;       /* in pixels */
    const char *dashes; /* or "" */
    const char *fill;
    double opacity; /* of the fill; 0 for a line */
} wr_look;

const wr_look *wr_look_of(wr_style style);

static inline wr_style wr_style_of_range(const wr_agent *agent)
{
    return wr_role_of(agent) == WR_ROLE_JAMMER    ? WR_STYLE_JAMMING
           : wr_role_of(agent) == WR_ROLE_WATCHER ? WR_STYLE_LOOKOUT
                                                  : WR_STYLE_SIGHT;
}

typedef struct wr_figure {
    wr_style style;
    const wr_feature *feature;
    wr_shape shape;
    double chance; /* that it is there */
} wr_figure;

/* Where a station, a hazard or an agent is named. */
typedef struct wr_map_label {
    const wr_feature *feature;
    wr_point point;
    const wr_hazard *hazard; /* either or both may be NULL */
    const wr_agent *agent;
    wr_shape core; /* a hazard's lines and polygons before any radius */
} wr_map_label;

/* A raster, or the chance that fire comes, over the ground in view. Its cells go by rows from the
 * north, and each has a shade below WR_SHADES. */
typedef struct wr_shading {
    const wr_feature *feature;
    wr_box box;
    size_t columns;
    size_t rows;
    uint8_t *shades;
    double ends[2]; /* the values of the lightest and the darkest */
} wr_shading;

const char *wr_colour_of(const wr_shading *shading);
wr_words wr_legend_of(const wr_shading *shading);

typedef struct wr_trail {
    wr_points line;
    uint64_t worlds;                 /* in which its risk was measured; may be 0 */
    wr_harm stretches[WR_STRETCHES]; /* means over those */
} wr_trail;

typedef struct wr_sample_world {
    uint64_t world;
    const char *title;
} wr_sample_world;

enum {
    WR_SHADES = 10,
    WR_MOST_SAMPLE_WORLDS = 6,
    WR_MOST_MAP_LABELS = 400,
};

/* It must stay where it is between open and close. */
typedef struct wr_map_scene {
    wr_arena arena;
    wr_sampler sampler;
    const wr_route *focus; /* the route that it is about; NULL if all are blocked */

    wr_point origin;
    wr_box view;   /* what is shown at first */
    double radius; /* within which things are drawn */
    double unit;   /* to which points may be rounded */

    WR_LIST(wr_figure) figures;
    size_t left_out; /* of those, to keep the map small */
    WR_LIST(wr_map_label) map_labels;
    wr_shading shadings[3];
    size_t shading_count;
    wr_trail *trails; /* for each route */
    wr_sample_world samples[WR_MOST_SAMPLE_WORLDS];
    size_t sample_count;
} wr_map_scene;

/* `focus` may be NULL for the foremost route. Close the map scene whether or not this succeeds. */
bool wr_map_scene_open(wr_map_scene *scene, const wr_scenario *scenario, const wr_result *result,
                       const wr_route *focus, wr_error *error);
void wr_map_scene_close(wr_map_scene *scene);

static inline wr_point wr_flatten(const wr_map_scene *scene, wr_point place)
{
    return wr_frame_offset(&scene->sampler.scenario->frame, scene->origin, place);
}

/* Appends a route's geodesics as a line. False when memory runs out. */
bool wr_flatten_route(const wr_map_scene *scene, const wr_point *places, size_t count,
                      wr_points *line);

/* Adds a world for the page to play, unless it is there already, has no title or finds no room. */
void wr_add_sample(wr_map_scene *scene, uint64_t world, const char *title);

/* Where the middle of a cell of a shading lies. */
wr_point wr_shaded_place(const wr_map_scene *scene, const wr_shading *shading, size_t cell);

/* Its parts, for map_scene.c. */
bool wr_draw_features(wr_map_scene *scene, wr_error *error);
bool wr_shade_rasters(wr_map_scene *scene);
bool wr_measure_trails(wr_map_scene *scene, wr_error *error);
