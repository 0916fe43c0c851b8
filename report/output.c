/* Choosing a writer by a file's extension. */
#include "base/file.h"
#include "maps/scenario/scenario.h"
#include "report/formats/result/result.h"
#include "report/studies.h"
#include "wayrank/report.h"

#include <string.h>

typedef void writer(const wr_result *result, wr_text *text);

static bool find_writer(const char *format, bool is_globe, wr_job job, writer **write,
                        wr_error *error)
{
    static const struct {
        const char *extension;
        writer *write;
        bool needs_globe;
    } formats[] = {
        {"geojson", wr_write_geojson, false}, {"json", wr_write_json, false},
        {"txt", wr_write_text, false},        {"csv", wr_write_csv, false},
        {"gpx", wr_write_gpx, true},          {"kml", wr_write_kml, true},
        {"plan", wr_write_mission, true},
    };

    for (size_t i = 0; i < WR_COUNT(formats); i++) {
        if (!wr_is_word(format, formats[i].extension)) {
            continue;
        }
        if (formats[i].needs_globe && !is_globe) {
            return wr_reject(error, "this format holds longitude and latitude, but the scenario is "
                                    "on a plane; use .geojson or .csv");
        }
        *write = formats[i].write;
        return *write != wr_write_mission || job == WR_JOB_PLAN ||
               wr_reject(error, "a mission is one chosen route, so only `plan` can write it");
    }
    return wr_reject(error,
                     wr_needs_scenario(format)
                         ? "the format \"%s\" needs the scenario too; use wr_report_format"
                         : "cannot write the format \"%s\"; use .html, .svg, .geojson, .gpx, .kml, "
                           ".csv, .plan, .json or .txt",
                     format);
}

static bool format_result(const wr_result *result, const char *format, char **string,
                          wr_error *error)
{
    writer *write = NULL;
    wr_text text = {0};

    *string = NULL;
    if (!find_writer(format, result->frame.is_globe, result->summary.job, &write, error)) {
        return false;
    }
    if ((write == wr_write_mission || write == wr_write_gpx) &&
        result->summary.job == WR_JOB_PLAN && !result->summary.best) {
        return wr_fail(error, WR_NO_ROUTE,
                       "not written, for no route has been shown to be safe enough");
    }
    write(result, &text);
    return wr_text_finish(&text, string, error);
}

wr_status wr_result_format(const wr_result *result, const char *format, char **text,
                           wr_error *error)
{
    wr_error cause;

    return wr_finish(format_result(result, format, text, &cause), &cause, error);
}

wr_status wr_result_save(const wr_result *result, const char *path, wr_error *error)
{
    wr_error cause;
    char *text = NULL;
    bool ok = wr_save_composed(format_result(result, wr_file_extension(path), &text, &cause), &text,
                               path, &cause);

    return wr_finish(ok, &cause, error);
}

static bool check_altitude(const wr_scenario *scenario, const char *path, wr_error *error)
{
    return !scenario->terrain || scenario->start_feature->values[WR_START_ALTITUDE].given ||
           wr_reject(error,
                     "%s: over terrain, a mission must fly at the height that was planned; give "
                     "the start an altitude",
                     path);
}

wr_status wr_check_output(const wr_scenario *scenario, wr_job job, const char *path,
                          wr_error *error)
{
    wr_error cause;
    writer *write = NULL;
    bool ok =
        (wr_needs_scenario(wr_format_of(path)) ||
         find_writer(wr_file_extension(path), scenario->frame.is_globe, job, &write, &cause) ||
         wr_fail_within(&cause, "%s", path)) &&
        (write != wr_write_mission || check_altitude(scenario, path, &cause)) &&
        wr_check_replaceable(path, &cause) &&
        wr_check_not_input(path, scenario->files, scenario->file_count, &cause);

    return wr_finish(ok, &cause, error);
}
