/* The one way from a document to a string or a file, by the table in report/formats/writers.h.
 * The public functions in public.c only say what the document is. */
#pragma once

#include "report/formats/writers.h"

/* The caller frees *string, which is NULL on failure. */
wr_status wr_format_document(wr_document document, const char *format, char **string,
                             wr_error *error);

/* Replaces `path` atomically, in the format that its name ends in. */
wr_status wr_save_document(wr_document document, const char *path, wr_error *error);

/* Whether a document that a run has yet to produce could be saved, without losing an input. */
wr_status wr_check_document_path(wr_document document, const char *path, const char *const *inputs,
                                 size_t input_count, wr_error *error);
