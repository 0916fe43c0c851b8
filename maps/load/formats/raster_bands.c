/* Choosing a raster's bands by their labels or the user's word, and finding their units. */
#include "maps/load/formats/band_labels.h"
#include "maps/load/formats/gdal_file.h"

#include <string.h>

#define NO_BAND SIZE_MAX

static size_t count_bands(const wr_gdal_file *f)
{
    return json_array_size(f->contents.bands);
}

static const char *about(const wr_gdal_file *f, size_t band, const char *key)
{
    return wr_text_in(json_array_get(f->contents.bands, band), key);
}

static wr_band_kind kind_of(const wr_gdal_file *f, size_t band)
{
    return strcmp(about(f, band, "colour"), "alpha") == 0
               ? WR_BAND_ALPHA
               : wr_kind_of_band(about(f, band, "label"), about(f, band, "unit"));
}

/* The first of this kind that is of the same time and level as `partner`, if there is one. */
static size_t find_band(const wr_gdal_file *f, wr_band_kind kind, size_t partner)
{
    for (size_t i = 0; i < count_bands(f); i++) {
        if (kind_of(f, i) == kind && i != partner &&
            (partner == NO_BAND || strcmp(about(f, i, "when"), about(f, partner, "when")) == 0)) {
            return i;
        }
    }
    return NO_BAND;
}

static bool find_pair(wr_gdal_file *f, wr_band_kind first, wr_band_kind second)
{
    for (size_t i = 0; i < count_bands(f); i++) {
        size_t partner = kind_of(f, i) == first ? find_band(f, second, i) : NO_BAND;

        if (partner != NO_BAND) {
            f->request.bands[0] = i;
            f->request.bands[1] = partner;
            return true;
        }
    }
    return false;
}

static void choose_wind(wr_gdal_file *f)
{
    static const wr_band_kind pairs[][2] = {
        {WR_BAND_EAST, WR_BAND_NORTH},           {WR_BAND_SPEED, WR_BAND_DIRECTION},
        {WR_BAND_UNLABELLED, WR_BAND_DIRECTION}, {WR_BAND_EAST, WR_BAND_UNLABELLED},
        {WR_BAND_UNLABELLED, WR_BAND_NORTH},     {WR_BAND_UNLABELLED, WR_BAND_UNLABELLED},
    };

    for (size_t i = 0; i < WR_COUNT(pairs); i++) {
        if (find_pair(f, pairs[i][0], pairs[i][1])) {
            return;
        }
    }

    /* GRIB's word for a speed is WIND. */
    if (!find_pair(f, WR_BAND_OTHER, WR_BAND_DIRECTION)) {
        f->request.bands[0] = 0;
        f->request.bands[1] = 1;
    } else if (wr_is_word(about(f, f->request.bands[0], "name"), "wind")) {
        return;
    }
    wr_warn(f->loader, NULL,
            "%s: its labels, \"%s\" and \"%s\", do not show that the bands used are a wind; name "
            "those toward the east and the north, as in --set %s.band=1,2",
            f->name, wr_skip_spaces(about(f, f->request.bands[0], "label")),
            wr_skip_spaces(about(f, f->request.bands[1], "label")), f->stem);
}

static void choose_single(wr_gdal_file *f)
{
    size_t height = f->role == WR_ROLE_TERRAIN ? find_band(f, WR_BAND_HEIGHT, NO_BAND) : NO_BAND;
    size_t band = height != NO_BAND ? height : 0;

    f->request.bands[0] = band;
    if (*about(f, band, "colour") != '\0') {
        wr_warn(f->loader, NULL,
                "%s: it is %s, so its numbers may stand for colours and not amounts; give the "
                "data that it was drawn from, or if they are amounts, --set %s.band=1",
                f->name,
                strcmp(about(f, band, "colour"), "palette") == 0 ? "drawn with a colour table"
                                                                 : "a picture",
                f->stem);
    }
    if (f->role == WR_ROLE_TERRAIN && kind_of(f, band) == WR_BAND_DEPTH) {
        wr_warn(f->loader, NULL,
                "%s: its band is labelled as a depth, but is read as a height above the sea; if "
                "it is one, --set %s.band=1",
                f->name, f->stem);
    }
}

/* By its number from 1, or else its name. */
static size_t band_called(const wr_gdal_file *f, const char *word)
{
    char number[24];

    for (size_t i = 0; i < count_bands(f); i++) {
        wr_format(number, sizeof number, "%zu", i + 1);
        if (wr_is_word(word, number)) {
            return i;
        }
    }
    for (size_t i = 0; *word && i < count_bands(f); i++) {
        if (wr_is_word(word, about(f, i, "name"))) {
            return i;
        }
    }
    return NO_BAND;
}

static bool take_users_bands(wr_gdal_file *f, const char *option)
{
    size_t *bands = f->request.bands;
    size_t length = f->request.band_count == 2 ? strcspn(option, ",;") : strlen(option);
    char first[200];

    wr_format(first, sizeof first, "%.*s", (int)length, option);
    bands[0] = band_called(f, first);
    bands[1] = option[length] != '\0' ? band_called(f, option + length + 1) : NO_BAND;
    if (bands[0] == NO_BAND || bands[0] == bands[1] ||
        bands[f->request.band_count - 1] == NO_BAND) {
        return wr_reject(f->loader->error,
                         "%s: band \"%s\": expected %s, by name or by number from 1 to %zu",
                         f->name, option,
                         f->role == WR_ROLE_WIND ? "two bands with a comma between" : "one band",
                         count_bands(f));
    }

    if (f->role == WR_ROLE_WIND &&
        (kind_of(f, bands[0]) == WR_BAND_DIRECTION ||
         (kind_of(f, bands[0]) == WR_BAND_NORTH && kind_of(f, bands[1]) == WR_BAND_EAST))) {
        size_t second = bands[0];

        bands[0] = bands[1];
        bands[1] = second;
    }
    return true;
}

/* A speed or a direction says nothing that the components of the same time do not. */
static bool repeats_wind(const wr_gdal_file *f, size_t band)
{
    size_t used = f->request.bands[0];
    wr_band_kind kind = kind_of(f, band);

    return f->role == WR_ROLE_WIND && kind_of(f, used) == WR_BAND_EAST &&
           (kind == WR_BAND_SPEED || kind == WR_BAND_DIRECTION) && find_band(f, kind, used) == band;
}

static void tell_of_bands_left_out(const wr_gdal_file *f, bool was_meant)
{
    bool could_matter = false;
    const size_t *used = f->request.bands;
    size_t last = used[f->request.band_count - 1];
    wr_name_list list = {0};
    char words[120];

    for (size_t i = 0; i < count_bands(f); i++) {
        const char *name = about(f, i, "name");

        if (i != used[0] && i != last && kind_of(f, i) != WR_BAND_ALPHA) {
            wr_format(words, sizeof words, "band %zu%s%.60s%s", i + 1, *name ? " (" : "", name,
                      *name ? ")" : "");
            wr_list_name(&list, words);
            could_matter |= !repeats_wind(f, i);
        }
    }

    size_t length = wr_format(words, sizeof words, "%zu", used[0] + 1);
    if (last != used[0]) {
        wr_format(words + length, sizeof words - length, ",%zu", last + 1);
    }
    if (list.count > 0 && (was_meant || !could_matter)) {
        wr_note(f->loader, NULL, "%s: left out, as %s: %s", f->name,
                was_meant ? "asked" : "the components say the same", list.text);
    } else if (list.count > 0) {
        wr_warn(f->loader, NULL,
                "%s: left out: %s. A raster has one value for all times and heights; confirm or "
                "change the choice with --set %s.band=%s",
                f->name, list.text, f->stem, words);
    }
}

static bool find_sense(const wr_gdal_file *f, int *sense)
{
    const char *option = wr_reading_option(f, "direction");
    const char *label = about(f, f->request.bands[1], "label");

    if (option) {
        *sense = wr_is_word(option, "from") ? -1 : wr_label_has(option, "to|toward|towards|");
        return *sense != 0 ||
               wr_reject(f->loader->error, "%s: direction \"%s\": must be \"from\" or \"toward\"",
                         f->name, option);
    }
    if (kind_of(f, f->request.bands[1]) != WR_BAND_DIRECTION) {
        return true;
    }

    *sense = wr_sense_of_direction(label);
    if (*sense == 0) {
        *sense = wr_label_has(label, "current|water|") ? 1 : -1;
        wr_warn(f->loader, NULL,
                "%s: its directions could be meant either way; say which with --set "
                "%s.direction=from or --set %s.direction=toward. They are read as \"%s\"",
                f->name, f->stem, f->stem, *sense > 0 ? "toward" : "from");
    } else {
        wr_note(f->loader, NULL, "%s: read as a speed and the direction that it goes %s", f->name,
                *sense > 0 ? "toward" : "from");
    }
    return true;
}

/* 0 if the file does not say. */
static double declared_factor(const wr_gdal_file *f, size_t band, wr_dimension dimension)
{
    const char *unit = about(f, band, "unit");
    double factor = wr_factor_of_band_unit(unit, dimension);

    if (factor == 0 && dimension == WR_LENGTH) {
        factor = f->contents.metres_a_unit[1];
    }
    return factor > 0 ? factor : wr_factor_in_label(about(f, band, "label"), dimension);
}

static void warn_of_unit(const wr_gdal_file *f, size_t band, double factor)
{
    const char *unit = about(f, band, "unit");
    const double *of_system = f->contents.metres_a_unit;
    bool is_wind = f->role == WR_ROLE_WIND;

    if (factor == 0 && *unit != '\0') {
        wr_warn(f->loader, NULL,
                "%s: its unit \"%s\" is not known, and is read as %s; give the right one, as in "
                "--set %s.unit=%s",
                f->name, unit, is_wind ? "m/s" : "metres", f->stem, is_wind ? "kt" : "ft");
    } else if (!is_wind && factor == 0 && of_system[0] > 0 && of_system[0] != 1) {
        wr_warn(f->loader, NULL,
                "%s: its coordinates are not in metres, and its heights have no unit but are read "
                "as metres; say which with --set %s.unit=ft or --set %s.unit=m",
                f->name, f->stem, f->stem);
    } else if (!is_wind && of_system[1] > 0 && fabs(factor / of_system[1] - 1) > 1e-3) {
        wr_warn(f->loader, NULL,
                "%s: its band's unit, \"%s\", is used, but its coordinate system has another; say "
                "which with --set %s.unit=ft or --set %s.unit=m",
                f->name, unit, f->stem, f->stem);
    }
}

static bool find_factors(const wr_gdal_file *f, wr_conversion *conversion)
{
    wr_dimension dimension = f->role == WR_ROLE_WIND ? WR_SPEED : WR_LENGTH;
    const char *option = wr_reading_option(f, "unit");
    size_t first = f->request.bands[0];
    size_t last = f->request.bands[f->request.band_count - 1];
    double factor =
        option ? wr_factor_of_band_unit(option, dimension) : declared_factor(f, first, dimension);
    double second = option ? factor : declared_factor(f, last, dimension);

    if (option && factor == 0) {
        return wr_reject(f->loader->error, "%s: unit \"%s\": expected one such as %s", f->name,
                         option, dimension == WR_SPEED ? "m/s, cm/s, km/h or kt" : "m or ft");
    }
    if (!option) {
        bool doubts_second = factor > 0 && conversion->sense == 0;

        warn_of_unit(f, doubts_second ? last : first, doubts_second ? second : factor);
    }

    /* A unit that is given for one component holds for the other. */
    if (conversion->sense != 0) {
        second = declared_factor(f, last, WR_ANGLE);
    } else {
        factor = factor > 0 ? factor : second;
        second = second > 0 ? second : factor;
    }
    conversion->factors[0] = factor > 0 ? factor : 1;
    conversion->factors[1] = second > 0 ? second : 1;
    if (!option && conversion->factors[0] != 1) {
        wr_note(f->loader, NULL, "%s: by the unit that it declares, each 1 in it is %.6g%s",
                f->name, factor, wr_base_unit(dimension));
    }
    return true;
}

/* A projection's own axes turn away from the east and the north. */
static void warn_of_axes(const wr_gdal_file *f)
{
    const char *label = about(f, f->request.bands[0], "label");

    if (f->contents.metres_a_unit[0] > 0 && wr_label_has(label, "x|grid|")) {
        wr_warn(f->loader, NULL,
                "%s: its components seem to run along its grid, but are read as toward the east "
                "and the north; turn them first, or if they are so, --set %s.band=%zu,%zu",
                f->name, f->stem, f->request.bands[0] + 1, f->request.bands[1] + 1);
    }
}

bool wr_choose_bands(wr_gdal_file *f, wr_conversion *conversion)
{
    const char *option = wr_reading_option(f, "band");
    bool is_wind = f->role == WR_ROLE_WIND;

    *conversion = (wr_conversion){.factors = {1, 1}};
    f->request.band_count = is_wind ? 2 : 1;
    if (count_bands(f) < f->request.band_count) {
        return wr_reject(f->loader->error,
                         "%s: a wind needs two bands, its speeds toward the east and toward the "
                         "north; join two files with gdal_merge.py -separate",
                         f->name);
    }

    if (option) {
        WR_TRY(take_users_bands(f, option));
    } else if (is_wind) {
        choose_wind(f);
        warn_of_axes(f);
    } else {
        choose_single(f);
    }
    tell_of_bands_left_out(f, option != NULL);

    if (is_wind) {
        WR_TRY(find_sense(f, &conversion->sense));
    }
    if (is_wind || f->role == WR_ROLE_TERRAIN) {
        return find_factors(f, conversion);
    }

    const char *unit = about(f, f->request.bands[0], "unit");
    if (*unit != '\0') {
        wr_note(f->loader, NULL, "%s: its values, in \"%s\", multiply %s as they stand", f->name,
                unit, f->role == WR_ROLE_FUEL ? "the factor" : "the rate");
    }
    return true;
}
