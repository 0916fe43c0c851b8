/* GeoJSON into entries. Jansson reads the JSON; GEOS's own reader is no use here, because it
 * drops properties and refuses a third coordinate. */

#include "base/json_limits.h"
#include "base/json_text.h"
#include "maps/load/formats/geojson_flaws.h"
#include "maps/load/formats/readers.h"

#include <string.h>

typedef struct reader {
    wr_loader *loader;
    const char *file;
    wr_role layer_role;
    size_t feature_count;
    const char *last_crs; /* every feature may name the same long one */
    wr_flaws flaws;

    wr_entry entry; /* the one being read */
    wr_parts parts;
} reader;

typedef struct geometry_type {
    const char *name;
    wr_part_kind kind;
    bool is_multiple;
    bool is_collection;
} geometry_type;

static const geometry_type geometry_types[] = {
    {"Point", WR_PART_POINT, false, false},
    {"LineString", WR_PART_LINE, false, false},
    {"Polygon", WR_PART_SHELL, false, false},
    {"MultiPoint", WR_PART_POINT, true, false},
    {"MultiLineString", WR_PART_LINE, true, false},
    {"MultiPolygon", WR_PART_SHELL, true, false},
    {"GeometryCollection", WR_PART_POINT, true, true},
};

static const char *type_of(const json_t *object)
{
    const char *type = json_string_value(wr_member_of(object, "type"));

    return type ? type : "";
}

/* Leaves *crs alone if the object names none, so that an outer object's holds. */
static bool read_crs(reader *r, const json_t *object, const char **crs)
{
    const json_t *member = wr_member_of(object, "crs");

    if (!member || json_is_null(member)) {
        return true;
    }

    const json_t *details = wr_member_of(member, "properties");
    const json_t *name = json_is_string(member) ? member : wr_member_of(details, "name");
    double code = 0;

    if (json_is_string(name)) {
        bool repeats = r->last_crs && strcmp(r->last_crs, json_string_value(name)) == 0;

        *crs = r->last_crs =
            repeats ? r->last_crs : wr_arena_string(r->loader->arena, json_string_value(name));
    } else if (wr_number_in_json(wr_member_of(details, "code"), &code)) {
        *crs = wr_arena_format(r->loader->arena, "EPSG:%.0f", code);
    } else {
        return wr_reject(r->loader->error,
                         "its \"crs\" names no system; write it as {\"type\": \"name\", "
                         "\"properties\": {\"name\": \"EPSG:32633\"}}");
    }
    return *crs || wr_out_of_memory(r->loader->error);
}

static bool read_coordinate(reader *r, const json_t *value, double *coordinate)
{
    wr_error *error = r->loader->error;
    const char *text = json_string_value(value);

    if (text) {
        wr_find_flaw_if(&r->flaws, WR_FLAW_TEXT_COORDINATE, true);
        return wr_parse_quantity(text, WR_NUMBER, coordinate, error) ||
               wr_fail_within(error, "coordinate \"%.100s\"", text);
    }
    *coordinate = json_number_value(value);
    return json_is_number(value) ||
           wr_reject(error, "a position must be [x, y] in numbers; check the coordinates, and that "
                            "their brackets nest as the geometry's type requires");
}

/* [8,5,47,3] is what a spreadsheet makes of [8.5, 47.3] where the comma marks decimals. */
static bool could_be_two(const json_t *position)
{
    bool is_whole = json_array_size(position) == 4;

    for (size_t i = 0; is_whole && i < 4; i++) {
        double number = json_number_value(json_array_get(position, i));

        is_whole = number == floor(number) && (i % 2 == 0 || number >= 0);
    }
    return is_whole && json_number_value(json_array_get(position, 3)) > 0;
}

static bool read_position(reader *r, const json_t *position, wr_point *point)
{
    size_t size = json_array_size(position);

    if (size > 2) {
        wr_find_flaw_if(&r->flaws, WR_FLAW_HEIGHT, !json_is_number(json_array_get(position, 2)));
        wr_find_flaw_if(&r->flaws, WR_FLAW_LONG_POSITION, size > 3 && !could_be_two(position));
        wr_find_flaw_if(&r->flaws, WR_FLAW_DECIMAL_COMMAS, could_be_two(position));
    }
    if (size == 3 && json_number_value(json_array_get(position, 2)) != 0) {
        r->entry.has_heights = true;
    }
    if (++r->loader->position_count > WR_MOST_POSITIONS) {
        return wr_reject(r->loader->error,
                         "the scenario and its layers have more than the limit of %d positions",
                         WR_MOST_POSITIONS);
    }
    WR_TRY(read_coordinate(r, json_array_get(position, 0), &point->x));
    return read_coordinate(r, json_array_get(position, 1), &point->y);
}

/* The ring has room for two more points. */
static void finish_ring(reader *r, const json_t *coordinates, wr_part *ring)
{
    const json_t *first = json_array_get(coordinates, 0);
    const json_t *last = json_array_get(coordinates, json_array_size(coordinates) - 1);

    if (wr_same_point(ring->points[0], ring->points[ring->count - 1])) {
        wr_find_flaw_if(&r->flaws, WR_FLAW_RING_HEIGHTS,
                        json_number_value(json_array_get(first, 2)) !=
                            json_number_value(json_array_get(last, 2)));
    } else {
        ring->points[ring->count++] = ring->points[0];
        r->entry.had_open_ring = true;
    }

    /* GEOS wants four points in a ring. One with fewer encloses nothing, as the repair finds. */
    while (ring->count < 4) {
        ring->points[ring->count++] = ring->points[0];
    }

    /* One direction for all, so that not even the rounding depends on how a ring was drawn. */
    if (wr_ring_area(ring) * (ring->kind == WR_PART_SHELL ? 1 : -1) < 0) {
        wr_reverse_points(ring->points, ring->count);
        wr_find_flaw_if(&r->flaws, WR_FLAW_WINDING, true);
    }
}

static bool read_part(reader *r, const json_t *coordinates, wr_part_kind kind)
{
    bool is_point = kind == WR_PART_POINT;
    size_t given = is_point ? 1 : json_array_size(coordinates);
    wr_part part = {kind, wr_arena_allocate(r->loader->arena, given + 2, sizeof(wr_point)), 0};

    WR_TRY_MEMORY(part.points, r->loader->error);
    for (size_t i = 0; i < given; i++) {
        wr_point *point = &part.points[part.count];

        WR_TRY(read_position(r, is_point ? coordinates : json_array_get(coordinates, i), point));
        /* A line keeps its repeats: on a track they mean standing still. */
        part.count += i == 0 || kind == WR_PART_LINE || !wr_same_point(*point, point[-1]);
    }

    if (!is_point && given < (wr_is_ring(&part) ? 3 : 2)) {
        return wr_reject(r->loader->error, wr_is_ring(&part)
                                               ? "a polygon's ring needs at least three positions"
                                               : "a line needs at least two positions");
    }
    if (wr_is_ring(&part)) {
        finish_ring(r, coordinates, &part);
    }
    return wr_push(&r->parts, part) || wr_out_of_memory(r->loader->error);
}

/* Reads one point, line or polygon. */
static bool read_simple(reader *r, const json_t *coordinates, wr_part_kind kind)
{
    if (json_is_array(coordinates) && json_array_size(coordinates) == 0) {
        return true;
    }
    if (kind != WR_PART_SHELL || !json_is_array(coordinates)) {
        return read_part(r, coordinates, kind);
    }

    for (size_t i = 0; i < json_array_size(coordinates); i++) {
        const json_t *ring = json_array_get(coordinates, i);

        WR_TRY(read_part(r, ring, i == 0 ? WR_PART_SHELL : WR_PART_HOLE));
    }
    return true;
}

static const geometry_type *find_geometry_type(const json_t *object)
{
    const char *name = type_of(object);

    for (size_t i = 0; i < WR_COUNT(geometry_types); i++) {
        if (wr_is_word(name, geometry_types[i].name)) {
            return &geometry_types[i];
        }
    }
    return NULL;
}

static bool read_geometry(reader *r, const json_t *geometry, bool is_in_collection)
{
    const geometry_type *type = find_geometry_type(geometry);

    if (!type) {
        return *type_of(geometry) == '\0'
                   ? wr_reject(r->loader->error, "a geometry must be an object with a \"type\"")
                   : wr_reject(r->loader->error, "\"%.100s\" is not a GeoJSON geometry type",
                               type_of(geometry));
    }

    const char *member = type->is_collection ? "geometries" : "coordinates";
    const json_t *contents = wr_member_of(geometry, member);
    if (!json_is_array(contents)) {
        return wr_reject(r->loader->error, "its %s has no \"%s\" array", type->name, member);
    }
    WR_TRY(read_crs(r, geometry, &r->entry.crs));
    wr_inspect_object(&r->flaws, geometry, type->name);
    wr_find_flaw_if(&r->flaws, WR_FLAW_NEEDLESS_COLLECTION,
                    type->is_collection && (is_in_collection || json_array_size(contents) == 1));
    if (!type->is_multiple) {
        return read_simple(r, contents, type->kind);
    }

    for (size_t i = 0; i < json_array_size(contents); i++) {
        const json_t *item = json_array_get(contents, i);

        WR_TRY(type->is_collection ? read_geometry(r, item, true)
                                   : read_simple(r, item, type->kind));
    }
    return true;
}

/* `object` is a feature, or a bare geometry that stands for one. */
static bool read_entry(reader *r, const json_t *object)
{
    wr_error *error = r->loader->error;
    const json_t *geometry = wr_member_of(object, "geometry");
    json_t *properties = wr_member_of(object, "properties");

    if (!json_is_object(object)) {
        return wr_reject(error, "a feature must be a JSON object");
    }
    if (properties && !json_is_object(properties) && !json_is_null(properties)) {
        return wr_reject(error, "\"properties\" must be an object or null");
    }
    WR_TRY(wr_take_properties(r->loader, &r->entry, properties));
    if (r->entry.is_dropped) {
        return true;
    }

    bool is_bare_geometry = geometry ? json_is_null(geometry) && find_geometry_type(object)
                                     : !wr_is_word(type_of(object), "Feature");
    if (is_bare_geometry) {
        return read_geometry(r, object, false);
    }
    wr_inspect_object(&r->flaws, object, "Feature");
    wr_review_members(r->loader, &r->entry.feature, object);
    wr_review_members(r->loader, &r->entry.feature, geometry);
    WR_TRY(read_crs(r, object, &r->entry.crs));
    return geometry && !json_is_null(geometry) ? read_geometry(r, geometry, false) : true;
}

/* On success the list takes over the properties, unless the entry was dropped. */
static bool read_and_store(reader *r, const json_t *object)
{
    wr_loader *loader = r->loader;
    bool was_read = read_entry(r, object);

    /* This frees the list of parts, so it comes even after a failure. */
    bool has_shape = wr_shape_from_parts(&r->parts, loader->arena, &r->entry.feature.shape);

    WR_TRY_IN(was_read, loader, &r->entry.feature);
    if (!r->entry.is_dropped) {
        WR_TRY_MEMORY(has_shape, loader->error);
        WR_TRY_MEMORY(wr_push(&loader->entries, r->entry), loader->error);
    }
    return true;
}

static bool add_entry(reader *r, const json_t *object, const char *crs)
{
    wr_loader *loader = r->loader;

    r->entry = (wr_entry){
        .feature = {.role = r->layer_role, .file = r->file, .number = ++r->feature_count},
        .from_layer = r->layer_role != WR_ROLE_COUNT,
        .crs = crs,
    };

    r->flaws.feature = r->feature_count;
    if (loader->entries.count == WR_MOST_FEATURES) {
        return wr_reject(loader->error,
                         "%s: the scenario and its layers have more than the limit of %d features",
                         r->file, WR_MOST_FEATURES);
    }

    bool ok = read_and_store(r, object);
    if (!ok || r->entry.is_dropped) {
        json_decref(r->entry.properties);
    }
    return ok;
}

static bool read_document(reader *r, const json_t *root)
{
    wr_error *error = r->loader->error;
    const json_t *features = wr_member_of(root, "features");
    const char *crs = NULL;

    if (!features && *type_of(root) == '\0') {
        return wr_reject(error, "%s: not GeoJSON: expected a FeatureCollection", r->file);
    }
    if (wr_is_word(type_of(root), "Feature") || find_geometry_type(root) ||
        (!features && !wr_is_word(type_of(root), "FeatureCollection"))) {
        return add_entry(r, root, NULL);
    }
    if (!json_is_array(features)) {
        return wr_reject(error, "%s: its FeatureCollection has no \"features\" array", r->file);
    }
    WR_TRY_WITHIN(read_crs(r, root, &crs), error, "%s", r->file);
    wr_inspect_object(&r->flaws, root, "FeatureCollection");

    for (size_t i = 0; i < json_array_size(features); i++) {
        WR_TRY(add_entry(r, json_array_get(features, i), crs));
    }
    return true;
}

bool wr_read_features(wr_loader *loader, const char *name, const json_t *root, wr_role role)
{
    reader r = {.loader = loader, .file = name, .layer_role = role};

    return read_document(&r, root);
}

bool wr_add_feature(wr_loader *loader, const char *name, json_t *feature, wr_role role,
                    wr_feature **added)
{
    assert(role != WR_ROLE_COUNT); /* so that it cannot be dropped for want of a role */
    WR_TRY_MEMORY(feature, loader->error);

    bool ok = wr_read_features(loader, name, feature, role);
    json_decref(feature);
    *added = ok ? &loader->entries.items[loader->entries.count - 1].feature : NULL;
    return ok;
}

bool wr_read_geojson(wr_loader *loader, const wr_input_file *file)
{
    reader r = {.loader = loader, .file = file->name, .layer_role = file->role};
    size_t first_entry = loader->entries.count;

    WR_TRY(read_document(&r, file->json));
    wr_note_flaws(loader, &r.flaws, file->name, file->role != WR_ROLE_COUNT);
    wr_review_collection(loader, file->name, file->json);

    /* GDAL gives every collection a name. */
    if (json_object_get(file->json, "name")) {
        wr_look_for_lost_units(loader, first_entry);
    }
    return true;
}
