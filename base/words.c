#include "base/words.h"

#include "base/text.h"

#define SECONDS_A_YEAR (365.25 * 86400)

static wr_words with_decimals(double value, int decimals, const char *unit)
{
    wr_words words;

    wr_format(words.text, sizeof words.text, "%.*f %s", decimals, value, unit);
    return words;
}

static wr_words with_unit(double value, const char *unit)
{
    return with_decimals(value, (value < 10) + (value < 1000), unit);
}

wr_words wr_length_words(double metres)
{
    if (metres >= 1e4 && metres < 1e5) {
        return with_decimals(metres / 1000, 2, "km");
    }
    return metres < 1e4 ? with_unit(metres, "m") : with_unit(metres / 1000, "km");
}

wr_words wr_duration_words(double seconds)
{
    if (seconds < 1) {
        return with_decimals(1000 * seconds, 0, "ms");
    }
    if (seconds < 120) {
        return with_unit(seconds, "s");
    }
    if (seconds >= SECONDS_A_YEAR) {
        return with_unit(seconds / SECONDS_A_YEAR, "years");
    }
    return seconds < 7200 ? with_unit(seconds / 60, "min") : with_unit(seconds / 3600, "h");
}
