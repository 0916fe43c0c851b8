#include "base/words.h"

#include "base/text.h"

#define SECONDS_A_YEAR (365.25 * 86400)

static wr_words with_unit(double value, const char *unit)
{
    wr_words words;

    wr_format(words.text, sizeof words.text, "%.*f %s",
              value < 10     ? 2
              : value < 1000 ? 1
                             : 0,
              value, unit);
    return words;
}

wr_words wr_length_words(double metres)
{
    wr_words words;

    if (metres >= 1e4 && metres < 1e5) {
        wr_format(words.text, sizeof words.text, "%.2f km", metres / 1000);
        return words;
    }
    return metres < 1e4 ? with_unit(metres, "m") : with_unit(metres / 1000, "km");
}

wr_words wr_duration_words(double seconds)
{
    if (seconds < 1) {
        wr_words words;

        wr_format(words.text, sizeof words.text, "%.0f ms", 1000 * seconds);
        return words;
    }
    if (seconds < 120) {
        return with_unit(seconds, "s");
    }
    if (seconds >= SECONDS_A_YEAR) {
        return with_unit(seconds / SECONDS_A_YEAR, "years");
    }
    return seconds < 7200 ? with_unit(seconds / 60, "min") : with_unit(seconds / 3600, "h");
}
