#include "maps/load/formats/band_labels.h"

#include "base/list.h"
#include "base/text.h"

#include <string.h>

#define SURVEY_FOOT_M (1200.0 / 3937)

enum {
    LONGEST_WORD = 32,
    LONGEST_UNIT = 80,
};

static bool is_lower(char c)
{
    return c >= 'a' && c <= 'z';
}

static bool is_letter(char c)
{
    return is_lower(c) || (c >= 'A' && c <= 'Z');
}

/* Copies the next word in lower case and moves past it. "u10m" and "windU" are two words each. */
static bool next_word(const char **cursor, char word[LONGEST_WORD])
{
    const char *at = *cursor;
    size_t length = 0;

    while (*at != '\0' && !is_letter(*at)) {
        at++;
    }
    for (; is_letter(*at) && !(length > 0 && is_lower(at[-1]) && !is_lower(*at)); at++) {
        if (length + 1 < LONGEST_WORD) {
            word[length++] = (char)(*at | ('a' - 'A'));
        }
    }
    word[length] = '\0';
    *cursor = at;
    return length > 0;
}

bool wr_label_has(const char *label, const char *words)
{
    for (char word[LONGEST_WORD]; next_word(&label, word);) {
        if (wr_is_one_of(word, words)) {
            return true;
        }
    }
    return false;
}

static bool has_only(const char *label, const char *words)
{
    for (char word[LONGEST_WORD]; next_word(&label, word);) {
        if (!wr_is_one_of(word, words)) {
            return false;
        }
    }
    return true;
}

wr_band_kind wr_kind_of_band(const char *label, const char *unit)
{
    /* The first that fits holds: "u of the gust" is a gust, and "from north" a direction. */
    static const struct {
        const char *words;
        wr_band_kind kind;
    } kinds[] = {
        {"gust|gusts|ugust|vgust|fg|error|err|std|stdev|stddev|sd|spread|uncertainty|stress|"
         "wave|waves|swell|westward|southward|",
         WR_BAND_OTHER},
        {"direction|dir|wdir|wd|dirc|winddir|dd|heading|bearing|", WR_BAND_DIRECTION},
        {"u|ugrd|uogrd|uo|ua|uas|uwnd|uwind|ucur|ucurr|uvel|ucomp|ugos|utotal|ux|vx|east|"
         "eastward|zonal|",
         WR_BAND_EAST},
        {"v|vgrd|vogrd|vo|va|vas|vwnd|vwind|vcur|vcurr|vvel|vcomp|vgos|vtotal|uy|vy|north|"
         "northward|meridional|",
         WR_BAND_NORTH},
        {"x|", WR_BAND_EAST},
        {"y|", WR_BAND_NORTH},
        {"speed|spd|wspd|ws|spc|si|ff|windspeed|magnitude|mag|", WR_BAND_SPEED},
        {"depth|", WR_BAND_DEPTH},
        {"elevation|elev|height|altitude|dem|dtm|dsm|z|", WR_BAND_HEIGHT},
    };

    for (size_t i = 0; i < WR_COUNT(kinds); i++) {
        if (wr_label_has(label, kinds[i].words)) {
            return kinds[i].kind;
        }
    }
    if (wr_factor_of_band_unit(unit, WR_ANGLE) > 0) {
        return WR_BAND_DIRECTION;
    }
    return has_only(label, "band|b|layer|lyr|") ? WR_BAND_UNLABELLED : WR_BAND_OTHER;
}

int wr_sense_of_direction(const char *label)
{
    if (wr_label_has(label, "to|toward|towards|heading|oceanographic|dirc|")) {
        return 1;
    }

    /* "Clockwise from north" says nothing of the sense. */
    bool says_from = wr_label_has(label, "from|") && !wr_label_has(label, "north|");
    return says_from || wr_label_has(label, "wdir|wind|winddir|meteorological|") ? -1 : 0;
}

static double plain_factor(const char *unit, wr_dimension dimension)
{
    double factor = 0;
    wr_error ignored;

    if (dimension == WR_LENGTH && wr_is_one_of(unit, "mm|dm|gpm|")) {
        return unit[0] == 'm' ? 0.001 : unit[0] == 'd' ? 0.1 : 1;
    }
    return *unit && wr_parse_unit(unit, strlen(unit), dimension, &factor, &ignored) ? factor : 0;
}

/* By its words alone, so "m s-1", "m s**-1", "[m/s]" and "metres per second" are all one. */
double wr_factor_of_band_unit(const char *unit, wr_dimension dimension)
{
    static const char *const idle = "per|true|t|us|survey|international|above|mean|sea|level|"
                                    "msl|amsl|asl|";
    char folded[LONGEST_UNIT] = "";
    char words[3][LONGEST_WORD] = {""};
    size_t count = 0;

    wr_fold(strcmp(unit, "ftUS") == 0 ? "US ft" : unit, folded, sizeof folded);
    for (const char *at = folded; count < 3 && next_word(&at, words[count]);) {
        count += !wr_is_one_of(words[count], idle);
    }

    if (count == 2 && dimension == WR_SPEED && !strchr(unit, '2')) {
        double seconds = plain_factor(words[1], WR_TIME);

        return seconds > 0 ? plain_factor(words[0], WR_LENGTH) / seconds : 0;
    }
    if (count != 1) {
        return 0;
    }
    if (dimension == WR_SPEED && wr_is_one_of(words[0], "ms|mps|cms|")) {
        return words[0][0] == 'c' ? 0.01 : 1;
    }

    double factor = plain_factor(words[0], dimension);
    return factor == 0.3048 && wr_label_has(folded, "us|survey|") ? SURVEY_FOOT_M : factor;
}

double wr_factor_in_label(const char *label, wr_dimension dimension)
{
    char word[LONGEST_WORD];
    char pair[2 * LONGEST_WORD] = "";
    char before[LONGEST_WORD] = "";

    while (next_word(&label, word)) {
        wr_format(pair, sizeof pair, "%s %s", before, word);

        double factor = wr_factor_of_band_unit(word, dimension);
        factor = factor > 0 ? factor : wr_factor_of_band_unit(pair, dimension);

        /* In "30 m elevation (feet)" the metres are those of a cell. */
        if (factor > 0 && factor != 1) {
            return factor;
        }
        memcpy(before, word, sizeof before);
    }
    return 0;
}
