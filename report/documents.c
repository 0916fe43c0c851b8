/* Decisions and comparisons as text and files. Each comes in the same few formats. */
#include "base/file.h"
#include "base/list.h"
#include "report/formats/comparison/comparison.h"
#include "report/formats/decision/decision.h"

#include <stdlib.h>
#include <string.h>

/* One of the two is NULL. */
typedef struct document {
    const wr_decision *decision;
    const wr_comparison *comparison;
} document;

static const struct {
    const char *extension;
    void (*write_decision)(const wr_decision *, wr_text *);
    void (*write_comparison)(const wr_comparison *, wr_text *);
} formats[] = {
    {"txt", wr_write_decision_text, wr_write_comparison_text},
    {"json", wr_write_decision_json, wr_write_comparison_json},
    {"csv", wr_write_decision_csv, wr_write_comparison_csv},
    {"html", wr_write_decision_page, wr_write_comparison_page},
};

static bool find_format(const char *extension, size_t *index, wr_error *error)
{
    for (*index = 0; *index < WR_COUNT(formats); ++*index) {
        if (wr_is_word(extension, formats[*index].extension)) {
            return true;
        }
    }
    return wr_reject(error, "cannot write the format \"%s\"; use .html, .csv, .json or .txt",
                     extension);
}

static bool compose(document subject, const char *extension, char **string, wr_error *error)
{
    wr_text text = {0};
    size_t index = 0;

    *string = NULL;
    if (!find_format(extension, &index, error)) {
        return false;
    }
    if (subject.decision) {
        formats[index].write_decision(subject.decision, &text);
    } else {
        formats[index].write_comparison(subject.comparison, &text);
    }
    return wr_text_finish(&text, string, error);
}

static wr_status format_document(document subject, const char *extension, char **text,
                                 wr_error *error)
{
    wr_error cause;

    return wr_finish(compose(subject, extension, text, &cause), &cause, error);
}

static wr_status save_document(document subject, const char *path, wr_error *error)
{
    wr_error cause;
    char *text = NULL;
    bool ok = wr_save_composed(compose(subject, wr_file_extension(path), &text, &cause), &text,
                               path, &cause);

    return wr_finish(ok, &cause, error);
}

wr_status wr_decision_format(const wr_decision *decision, const char *format, char **text,
                             wr_error *error)
{
    return format_document((document){.decision = decision}, format, text, error);
}

wr_status wr_decision_save(const wr_decision *decision, const char *path, wr_error *error)
{
    return save_document((document){.decision = decision}, path, error);
}

wr_status wr_comparison_format(const wr_comparison *comparison, const char *format, char **text,
                               wr_error *error)
{
    return format_document((document){.comparison = comparison}, format, text, error);
}

wr_status wr_comparison_save(const wr_comparison *comparison, const char *path, wr_error *error)
{
    return save_document((document){.comparison = comparison}, path, error);
}

wr_status wr_check_report_path(const char *path, const char *input, wr_error *error)
{
    wr_error cause;
    size_t index = 0;
    bool ok = (find_format(wr_file_extension(path), &index, &cause) ||
               wr_fail_within(&cause, "%s", path)) &&
              wr_check_replaceable(path, &cause) &&
              wr_check_not_input(path, &input, input != NULL, &cause);

    return wr_finish(ok, &cause, error);
}
