/* Choosing a reader for each file. */
#include "base/file.h"
#include "base/json_text.h"
#include "maps/load/loader.h"

#include <string.h>
#include <strings.h>

void wr_note_guessed_encoding(wr_loader *loader, const char *file)
{
    wr_note(loader, NULL, "%s: not UTF-8, so read as Windows-1252; check accented names", file);
}

/* Other kinds of file that get given as GeoJSON, by their first bytes. */
static bool check_kind(const char *bytes, size_t length, wr_error *error)
{
    static const char *const kinds[][2] = {
        {"SQLite format", "is a GeoPackage; end its name in .gpkg"},
        {"PK\3\4", "is a zip archive; unpack it, or if it is a KMZ, end its name in .kmz"},
        {"\x1f\x8b", "is compressed; unpack it with gunzip"},
        {"II*", "is a TIFF; end its name in .tif"},
        {"\x1e{", "is a sequence of GeoJSON texts; make it one FeatureCollection with ogr2ogr"},
    };

    for (size_t i = 0; i < WR_COUNT(kinds); i++) {
        if (length >= strlen(kinds[i][0]) && memcmp(bytes, kinds[i][0], strlen(kinds[i][0])) == 0) {
            return wr_reject(error, "%s", kinds[i][1]);
        }
    }
    return true;
}

bool wr_read_json(wr_loader *loader, const char *file, const char *bytes, size_t length,
                  wr_role layer_role)
{
    json_t *root = NULL;
    bool guessed = false;

    if (!check_kind(bytes, length, loader->error) ||
        !wr_parse_json(bytes, length, &root, &guessed, loader->error)) {
        return wr_fail_within(loader->error, "%s", file);
    }

    if (guessed) {
        wr_note_guessed_encoding(loader, file);
    }
    bool is_mission =
        wr_member_of(root, "fileType") || strcasecmp(wr_file_extension(file), "plan") == 0;
    bool ok = (is_mission ? wr_read_mission : wr_read_geojson)(loader, file, root, layer_role);
    json_decref(root);
    return ok;
}

bool wr_read_any_file(wr_loader *loader, const char *file, wr_role layer_role)
{
    static const char *const for_gdal[] = {"kml", "kmz", "gpx", "shp", "gpkg", "tif", "tiff"};
    wr_text contents = {0};

    for (size_t i = 0; i < WR_COUNT(for_gdal); i++) {
        if (strcasecmp(wr_file_extension(file), for_gdal[i]) == 0) {
            return wr_read_through_gdal(loader, file, layer_role);
        }
    }

    bool ok = wr_read_file(file, &contents, loader->error) &&
              wr_read_json(loader, file, contents.items, contents.count, layer_role);
    free(contents.items);
    return ok;
}
