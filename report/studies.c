/* The outputs that need a scenario as well as its result, since they run trials of their own. */
#include "report/studies.h"

#include "base/file.h"
#include "report/formats/explanation/writers.h"
#include "report/picture/svg.h"
#include "report/web/page.h"
#include "wayrank/report.h"

#include <string.h>

#define TRIALS "trials.csv"

typedef struct study {
    const wr_scenario *scenario;
    const wr_result *result;
    const wr_explanation *explanation; /* may be NULL */
} study;

static bool is_picture(const char *format)
{
    return wr_is_word(format, "html") || wr_is_word(format, "svg");
}

const char *wr_format_of(const char *path)
{
    size_t length = strlen(path);

    return length >= strlen(TRIALS) && wr_is_word(path + length - strlen(TRIALS), TRIALS)
               ? TRIALS
               : wr_file_extension(path);
}

bool wr_needs_scenario(const char *format)
{
    return is_picture(format) || wr_is_word(format, TRIALS);
}

static bool draw(study s, bool is_page, wr_text *text, wr_error *error)
{
    wr_map_scene scene;
    bool ok = wr_map_scene_open(&scene, s.scenario, s.result,
                                s.explanation ? wr_studied_route(s.explanation, 0) : NULL, error);

    if (ok && is_page) {
        ok = wr_write_route_page(&scene, s.explanation, text, error);
    } else if (ok) {
        wr_write_svg(&scene, s.explanation, text);
    }
    wr_map_scene_close(&scene);
    return ok;
}

static bool check_explanation_format(const char *format, wr_error *error)
{
    return wr_needs_scenario(format) || wr_is_word(format, "txt") || wr_is_word(format, "json") ||
           wr_is_word(format, "csv") ||
           wr_reject(error,
                     "cannot write an explanation as \"%s\"; use .html, .svg, .csv, .json or .txt",
                     format);
}

static bool write_study(study s, const char *format, wr_text *text, wr_error *error)
{
    if (is_picture(format)) {
        return draw(s, wr_is_word(format, "html"), text, error);
    }
    if (!s.explanation) {
        return wr_write_all_trials(s.scenario, s.result, text, error);
    }
    if (wr_is_word(format, "txt")) {
        wr_write_explanation_text(s.explanation, text);
    } else if (wr_is_word(format, "json")) {
        wr_write_explanation_json(s.explanation, text);
    } else {
        return check_explanation_format(format, error) &&
               wr_write_explained_trials(s.explanation, text, error);
    }
    return true;
}

static bool compose(study s, const char *format, char **string, wr_error *error)
{
    wr_text text = {0};

    *string = NULL;
    if (!write_study(s, format, &text, error)) {
        free(text.items);
        return false;
    }
    return wr_text_finish(&text, string, error);
}

static wr_status format_study(study s, const char *format, char **text, wr_error *error)
{
    wr_error cause;

    return wr_finish(compose(s, format, text, &cause), &cause, error);
}

static wr_status save_study(study s, const char *path, wr_error *error)
{
    wr_error cause;
    char *text = NULL;
    bool ok = wr_save_composed(compose(s, wr_format_of(path), &text, &cause), &text, path, &cause);

    return wr_finish(ok, &cause, error);
}

wr_status wr_report_format(const wr_scenario *scenario, const wr_result *result, const char *format,
                           char **text, wr_error *error)
{
    return wr_needs_scenario(format)
               ? format_study((study){scenario, result, NULL}, format, text, error)
               : wr_result_format(result, format, text, error);
}

wr_status wr_report_save(const wr_scenario *scenario, const wr_result *result, const char *path,
                         wr_error *error)
{
    return wr_needs_scenario(wr_format_of(path))
               ? save_study((study){scenario, result, NULL}, path, error)
               : wr_result_save(result, path, error);
}

wr_status wr_explanation_format(const wr_explanation *explanation, const char *format, char **text,
                                wr_error *error)
{
    return format_study((study){explanation->scenario, explanation->result, explanation}, format,
                        text, error);
}

wr_status wr_explanation_save(const wr_explanation *explanation, const char *path, wr_error *error)
{
    return save_study((study){explanation->scenario, explanation->result, explanation}, path,
                      error);
}

wr_status wr_check_explanation_path(const wr_scenario *scenario, const char *path, wr_error *error)
{
    wr_error cause;
    bool ok = (check_explanation_format(wr_format_of(path), &cause) ||
               wr_fail_within(&cause, "%s", path)) &&
              wr_check_replaceable(path, &cause) &&
              wr_check_not_input(path, scenario->files, scenario->file_count, &cause);

    return wr_finish(ok, &cause, error);
}
