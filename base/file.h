/* Whole files in and out. */
#pragma once

#include "base/text.h"

/* Fills the empty `contents`, which the caller frees even on failure. */
bool wr_read_file(const char *path, wr_text *contents, wr_error *error);

/* A reader sees the old file or the new one, never a part; on failure the old one stays. */
bool wr_replace_file(const char *path, const char *bytes, size_t length, wr_error *error);

/* Finds the mistakes in a path that would make wr_replace_file fail. */
bool wr_check_replaceable(const char *path, wr_error *error);

bool wr_same_file(const char *path, const char *other);

/* Refuses a path that is one of these files. */
bool wr_check_not_input(const char *path, const char *const *inputs, size_t count, wr_error *error);

/* These point into `path`. The extension comes without its dot, and may be empty. */
const char *wr_file_name(const char *path);
const char *wr_file_extension(const char *path);
