/* A file's rasters, what it says of their bands, and their cells. */
#include "maps/load/formats/gdal/reading.h"

#include <math.h>
#include <stdio.h>

/* 800 MB of floats. */
#define MOST_CELLS 2e8

/* Beyond this lie only marks for no data, such as the largest float. */
#define LARGEST_VALUE 1e30

enum {
    LONGEST_LABEL = 400
};

static bool list_geopackage(wr_reading *r)
{
    OGRLayerH names = GDALDatasetExecuteSQL(r->dataset,
                                            "SELECT table_name FROM gpkg_contents WHERE "
                                            "lower(data_type) IN ('tiles', '2d-gridded-coverage') "
                                            "ORDER BY data_type, rowid",
                                            NULL, NULL);
    bool ok = true;

    if (!names) {
        return wr_gdal_refuse(r, "it is damaged", r->complaint);
    }
    for (OGRFeatureH row; ok && (row = OGR_L_GetNextFeature(names));) {
        ok = wr_gdal_list_table(r, OGR_F_GetFieldAsString(row, 0), "raster", false);
        OGR_F_Destroy(row);
    }
    GDALDatasetReleaseResultSet(r->dataset, names);
    return ok;
}

/* GDAL names them only if there are several. Masks and overviews lie between, and are not named. */
static bool list_pages(wr_reading *r)
{
    WR_TRY(wr_gdal_list_table(r, "1", "raster", false));
    for (char **item = GDALGetMetadata(r->dataset, "SUBDATASETS"); item && *item; item++) {
        const char *source = strstr(*item, "=GTIFF_DIR:");
        long page = source ? strtol(source + strlen("=GTIFF_DIR:"), NULL, 10) : 0;

        if (page > 1) {
            WR_TRY(wr_gdal_list_table(r, CPLSPrintf("%ld", page), "raster", false));
        }
    }
    return true;
}

bool wr_gdal_list_rasters(wr_reading *r)
{
    if (wr_gdal_has_driver(r, "GPKG")) {
        return list_geopackage(r);
    }
    return wr_gdal_has_driver(r, "GTiff") ? list_pages(r) : true;
}

/* The first of these items that is there, or else empty text. Letter case does not matter. */
static const char *first_item(GDALMajorObjectH object, const char *const *keys)
{
    for (; *keys; keys++) {
        const char *value = GDALGetMetadataItem(object, *keys, NULL);

        if (value && *value) {
            return value;
        }
    }
    return "";
}

static const char *unit_of(const wr_reading *r, GDALRasterBandH band)
{
    static const char *const keys[] = {"units", "unit", "GRIB_UNIT", "UNITTYPE", "z_units", NULL};
    const char *unit = GDALGetRasterUnitType(band);

    unit = *unit ? unit : first_item(band, keys);
    return *unit ? unit : first_item(r->dataset, keys);
}

static const char *colour_of(GDALRasterBandH band)
{
    GDALColorInterp colour = GDALGetRasterColorInterpretation(band);

    if (colour == GCI_AlphaBand) {
        return "alpha";
    }
    if (colour == GCI_PaletteIndex) {
        return "palette";
    }
    return colour > GCI_GrayIndex && GDALGetRasterDataType(band) == GDT_Byte ? "picture" : "";
}

static json_t *describe_band(const wr_reading *r, GDALRasterBandH band)
{
    static const char *const names[] = {"GRIB_ELEMENT", "NETCDF_VARNAME", "name", "variable", NULL};
    static const char *const meanings[] = {"standard_name", "long_name", "GRIB_COMMENT", NULL};
    static const char *const whens[] = {"GRIB_VALID_TIME", "GRIB_FORECAST_SECONDS",
                                        "GRIB_SHORT_NAME", "NETCDF_DIM_"};
    const char *name = first_item(band, names);
    const char *description = GDALGetDescription(band);
    char label[LONGEST_LABEL];
    char when[LONGEST_LABEL] = "";

    (void)snprintf(label, sizeof label, "%s %s %s", name, first_item(band, meanings), description);
    for (char **item = GDALGetMetadata(band, NULL); item && *item; item++) {
        for (size_t i = 0; i < sizeof whens / sizeof *whens; i++) {
            if (STARTS_WITH(*item, whens[i])) {
                CPLStrlcat(when, *item, sizeof when);
            }
        }
    }
    return json_pack("{s:o, s:o, s:o, s:o, s:s}", "label", wr_gdal_text(label), "name",
                     wr_gdal_text(*name ? name : description), "unit",
                     wr_gdal_text(unit_of(r, band)), "when", wr_gdal_text(when), "colour",
                     colour_of(band));
}

bool wr_gdal_list_bands(wr_reading *r)
{
    wr_gdal_contents *contents = r->contents;
    OGRSpatialReferenceH system = GDALGetSpatialRef(r->dataset);

    contents->crs = wr_gdal_name_system(system);
    if (system && OSRIsProjected(system)) {
        contents->metres_a_unit[0] = OSRGetLinearUnits(system, NULL);
    }
    if (system && OSRIsVertical(system)) {
        contents->metres_a_unit[1] = OSRGetTargetLinearUnits(system, "VERT_CS", NULL);
    }

    contents->bands = json_array();
    for (int i = 1; i <= GDALGetRasterCount(r->dataset); i++) {
        WR_TRY(
            wr_gdal_append(r, contents->bands, describe_band(r, GDALGetRasterBand(r->dataset, i))));
    }
    return json_array_size(contents->bands) > 0 || wr_gdal_refuse(r, "it has no bands", "");
}

static bool read_row(wr_reading *r, GDALRasterBandH band, size_t y, double *row)
{
    int columns = (int)r->contents->columns;

    return GDALRasterIO(band, GF_Read, 0, (int)y, columns, 1, row, columns, 1, GDT_Float64, 0, 0) ==
               CE_None ||
           wr_gdal_refuse(r, "it is damaged", r->complaint);
}

static bool is_undeclared_no_data(wr_reading *r, double value)
{
    for (size_t i = 0; i < r->request->blank_count; i++) {
        if ((float)value == (float)r->request->blanks[i]) {
            r->contents->blank_count++;
            r->contents->blank = r->request->blanks[i];
            return true;
        }
    }
    return false;
}

/* NetCDF's packing may survive a conversion only as metadata. Whole numbers are then still packed,
 * but others may have been unpacked without the metadata being dropped. */
static bool find_packing(wr_reading *r, GDALRasterBandH band, double *scale, double *offset)
{
    const char *scale_text = first_item(band, (const char *[]){"scale_factor", NULL});
    const char *offset_text = first_item(band, (const char *[]){"add_offset", NULL});
    double stated_scale = *scale_text ? CPLAtof(scale_text) : 1;
    double stated_offset = CPLAtof(offset_text);

    *scale = GDALGetRasterScale(band, NULL);
    *offset = GDALGetRasterOffset(band, NULL);
    if (*scale != 1 || *offset != 0 || (stated_scale == 1 && stated_offset == 0)) {
        return true;
    }
    if (GDALDataTypeIsInteger(GDALGetRasterDataType(band))) {
        *scale = stated_scale;
        *offset = stated_offset;
        return true;
    }
    return wr_gdal_warn(r,
                        "the scale_factor and add_offset in its metadata are not applied; set them "
                        "with gdal_edit.py -scale -offset, or if they are stale, remove them");
}

static bool read_values(wr_reading *r, GDALRasterBandH band, double *row, float *values)
{
    int has_blank = 0;
    double blank = GDALGetRasterNoDataValue(band, &has_blank);
    double scale = 1;
    double offset = 0;

    WR_TRY(find_packing(r, band, &scale, &offset));

    /* A float's blank may have been written down with fewer digits than it has. */
    double slack = has_blank && isfinite(blank) ? 1e-7 * fabs(blank) : -1;

    for (size_t y = 0; y < r->contents->rows; y++) {
        WR_TRY(read_row(r, band, y, row));
        for (size_t x = 0; x < r->contents->columns; x++) {
            double value = row[x] * scale + offset;
            bool is_blank = fabs(row[x] - blank) <= slack || !(fabs(row[x]) < LARGEST_VALUE) ||
                            !(fabs(value) < LARGEST_VALUE) || is_undeclared_no_data(r, value);

            *values++ = is_blank ? NAN : (float)value;
        }
    }
    return true;
}

static bool apply_mask(wr_reading *r, GDALRasterBandH mask, double *row, float *values)
{
    for (size_t y = 0; y < r->contents->rows; y++) {
        WR_TRY(read_row(r, mask, y, row));
        for (size_t x = 0; x < r->contents->columns; x++, values++) {
            *values = row[x] > 0 ? *values : NAN;
        }
    }
    return true;
}

/* GDAL's own mask is only one of these, and never an alpha band of floats. */
static bool read_band(wr_reading *r, GDALRasterBandH band, double *row, float *values)
{
    int flags = GDALGetMaskFlags(band);

    WR_TRY(read_values(r, band, row, values));
    if (flags != GMF_ALL_VALID && flags != GMF_NODATA && !(flags & GMF_ALPHA)) {
        WR_TRY(apply_mask(r, GDALGetMaskBand(band), row, values));
    }
    for (int i = 1; i <= GDALGetRasterCount(r->dataset); i++) {
        GDALRasterBandH other = GDALGetRasterBand(r->dataset, i);

        if (other != band && GDALGetRasterColorInterpretation(other) == GCI_AlphaBand) {
            WR_TRY(apply_mask(r, other, row, values));
        }
    }
    return true;
}

static bool read_bands(wr_reading *r, double *row)
{
    size_t cells = r->contents->columns * r->contents->rows;

    if (!row || !r->contents->values) {
        return wr_gdal_lack_memory(r);
    }
    r->complaint[0] = '\0';
    for (size_t i = 0; i < r->request->band_count; i++) {
        GDALRasterBandH band = GDALGetRasterBand(r->dataset, (int)r->request->bands[i] + 1);

        WR_TRY(read_band(r, band, row, r->contents->values + i * cells));
    }
    return true;
}

bool wr_gdal_read_cells(wr_reading *r)
{
    const wr_gdal_request *request = r->request;
    wr_gdal_contents *contents = r->contents;
    double to_ground[6];

    contents->columns = (size_t)GDALGetRasterXSize(r->dataset);
    contents->rows = (size_t)GDALGetRasterYSize(r->dataset);
    if (GDALGetGeoTransform(r->dataset, to_ground) != CE_None ||
        !GDALInvGeoTransform(to_ground, contents->to_cell)) {
        return wr_gdal_refuse(r, "the raster does not say where it lies",
                              GDALGetGCPCount(r->dataset) > 0
                                  ? "it has only control points; make a grid of it with gdalwarp"
                                  : "give it corners with gdal_translate -a_ullr and -a_srs");
    }

    size_t cells = contents->columns * contents->rows;
    if ((double)cells * (double)request->band_count > MOST_CELLS) {
        return wr_gdal_refuse(
            r, "the raster has over 200 million cells; cut it down with gdal_translate -projwin",
            "");
    }
    contents->values = malloc(request->band_count * cells * sizeof *contents->values);

    double *row = malloc(contents->columns * sizeof *row);
    bool ok = read_bands(r, row);

    free(row);
    return ok;
}
