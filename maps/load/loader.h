/* Loading runs in stages over one list of entries, each stage in its own file:
 *
 *   files.c         a file of any format -> GeoJSON, by way of gdal_files.c or mission_file.c
 *   geojson.c       GeoJSON -> entries with raw geometry and raw properties
 *   flaws.c         meanwhile, notes on a layer that departs from the standard
 *   columns.c       meanwhile, undoing what a GIS did to the properties
 *   properties.c    roles, names and the values of the properties, after settings.c's changes
 *   society/types.c before the values are read, what each agent inherits
 *   crs.c           coordinates -> the scenario's frame, with edges.c, datum.c and seam.c
 *   geometry.c      each shape fitted to its role, and repaired
 *   track_points.c  timed points -> hazards that follow them
 *   high_ground.c   terrain -> the obstacle that it makes
 *   unknown_cells.c where asked, a raster's gaps and edge -> obstacles
 *   assemble.c      features -> stations, vehicle, agents, hazards, fires and drawn routes
 *
 * Beside them, the files in review/ look for what the user must be told.
 *
 * Every function here returns false with the loader's error filled in. */
#ifndef WR_MAPS_LOAD_LOADER_H
#define WR_MAPS_LOAD_LOADER_H

#include "maps/scenario/scenario.h"

#include <jansson.h>

struct wr_geos;

/* A feature on its way in. */
typedef struct wr_entry {
    wr_feature feature;
    bool from_layer;
    bool is_current; /* the role `wind`, under its other name */
    bool is_dropped;
    bool had_open_ring;
    bool has_heights;   /* as third coordinates */
    json_t *properties; /* owned; keys folded, absent values left out */
    json_t *settings;   /* owned; the keys that --set changed, or NULL */
    const char *crs;    /* NULL for longitude and latitude */
} wr_entry;

typedef struct wr_named_group {
    const char *text;
    wr_group group;
} wr_named_group;

typedef struct wr_loader {
    wr_scenario *scenario;
    wr_arena *arena; /* the scenario's */
    wr_load_options options;
    wr_error *error;
    bool lacked_memory; /* for a tally, which fails the load at its end */

    WR_LIST(wr_entry) entries;
    size_t position_count;
    size_t crossing_count; /* of shapes with themselves */
    json_t *tallies;
    WR_LIST(wr_named_group) groups;
} wr_loader;

/* A note and a warning, as base/notes.h tells them apart. Those about features are counted by kind
 * in each file. With a NULL feature, the text must name the file itself. */
WR_PRINTF(3) void wr_note(wr_loader *loader, const wr_feature *feature, const char *format, ...);
WR_PRINTF(3) void wr_warn(wr_loader *loader, const wr_feature *feature, const char *format, ...);

/* How many times these two words were tallied together before. */
size_t wr_tally(wr_loader *loader, const char *topic, const char *word);

/* Fills entry->properties, the name and, outside a layer, the role. `properties` may be NULL. */
bool wr_take_properties(wr_loader *loader, wr_entry *entry, json_t *properties);
bool wr_restore_lists(wr_loader *loader, wr_entry *entry);
void wr_look_for_lost_units(wr_loader *loader, size_t first_entry);
bool wr_choose_set_names(wr_loader *loader);
bool wr_apply_setting(wr_loader *loader, const char *setting_text);
bool wr_inherit(wr_loader *loader);
bool wr_read_values(wr_loader *loader, wr_entry *entry);

/* The value of a --set that says how to read a file, by the file's name or its role; NULL if there
 * is none. wr_apply_setting then passes over it. */
const char *wr_take_setting(wr_loader *loader, const char *name, const char *role, const char *key);

bool wr_settle_coordinates(wr_loader *loader);
bool wr_fit_geometries(wr_loader *loader);
bool wr_join_tracks(wr_loader *loader);
bool wr_raise_ground(wr_loader *loader);
bool wr_close_unknown_cells(wr_loader *loader);
bool wr_assemble(wr_loader *loader);

/* These change nothing. They tell of input that was not used, or is unlikely to be what was meant.
 */
void wr_review_export(wr_loader *loader, const char *file, const json_t *collection);
void wr_review_members(wr_loader *loader, const wr_feature *feature, const json_t *object);
void wr_review_spelling(wr_loader *loader, const wr_feature *feature, const wr_property *property,
                        const char *text);
bool wr_review_keys(wr_loader *loader); /* this one records each feature's ignored keys */
void wr_review_values(wr_loader *loader);
void wr_review_places(wr_loader *loader);
void wr_review_rasters(wr_loader *loader);
void wr_review_fires(wr_loader *loader);
void wr_review_missions(wr_loader *loader);

/* For a hazard that began, or was forecast, so many seconds before time 0. */
void wr_review_head_start(wr_loader *loader, const wr_feature *hazard, double seconds);

/* For a fire that could meet the trip. `hidden` is as wr_lay_barriers gives it. */
void wr_review_grid(wr_loader *loader, const wr_hazard *hazard, size_t hidden);

/* Whether a hazard, a fire or a wind can affect a trial. If not, it says why. */
bool wr_review_effect(wr_loader *loader, const wr_feature *source);

/* Steps that wr_settle_coordinates and wr_fit_geometries share. */
bool wr_has_outline(const wr_feature *feature); /* its role uses edges, not just positions */
bool wr_check_crossings(wr_loader *loader, const wr_feature *feature);
bool wr_repair_polygons(wr_loader *loader, struct wr_geos *geos, wr_entry *entry);
bool wr_settle_jumps(wr_loader *loader, wr_feature *feature);
void wr_mend_seam(wr_loader *loader);

/* The parts of wr_assemble, in order. */
bool wr_assemble_stations(wr_loader *loader);
bool wr_assemble_vehicle(wr_loader *loader);
bool wr_assemble_agent_model(wr_loader *loader);
bool wr_assemble_fires(wr_loader *loader);
bool wr_assemble_routes(wr_loader *loader);

#endif
