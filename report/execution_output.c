/* Choosing a writer for an execution. */
#include "base/file.h"
#include "report/formats/execution/execution.h"
#include "report/studies.h"

#include <string.h>

typedef bool writer(const wr_execution *execution, wr_text *text, wr_error *error);

static bool find_writer(const char *format, writer **write, wr_error *error)
{
    static const struct {
        const char *name;
        writer *write;
    } formats[] = {
        {"txt", wr_write_execution_text},      {"json", wr_write_execution_json},
        {"html", wr_write_execution_page},     {"csv", wr_write_execution_csv},
        {"trials.csv", wr_write_missions_csv},
    };

    for (size_t i = 0; i < WR_COUNT(formats); i++) {
        if (wr_is_word(format, formats[i].name)) {
            *write = formats[i].write;
            return true;
        }
    }
    return wr_reject(error, "cannot write an execution as \"%s\"; use .html, .csv, .json or .txt",
                     format);
}

static bool compose(const wr_execution *execution, const char *format, char **string,
                    wr_error *error)
{
    writer *write = NULL;
    wr_text text = {0};

    *string = NULL;
    if (!find_writer(format, &write, error) || !write(execution, &text, error)) {
        free(text.items);
        return false;
    }
    return wr_text_finish(&text, string, error);
}

wr_status wr_execution_format(const wr_execution *execution, const char *format, char **text,
                              wr_error *error)
{
    wr_error cause;

    return wr_finish(compose(execution, format, text, &cause), &cause, error);
}

wr_status wr_execution_save(const wr_execution *execution, const char *path, wr_error *error)
{
    wr_error cause;
    char *text = NULL;

    return wr_finish(wr_save_composed(compose(execution, wr_format_of(path), &text, &cause), &text,
                                      path, &cause),
                     &cause, error);
}

wr_status wr_check_execution_path(const wr_scenario *scenario, const char *path, wr_error *error)
{
    writer *write = NULL;
    wr_error cause;
    bool ok =
        (find_writer(wr_format_of(path), &write, &cause) || wr_fail_within(&cause, "%s", path)) &&
        wr_check_replaceable(path, &cause) &&
        wr_check_not_input(path, scenario->files, scenario->file_count, &cause);

    return wr_finish(ok, &cause, error);
}
