/* How much JSON may hold. A parsed value takes up to 80 times the memory of its text, so the text
 * is measured first. */
#pragma once

#include "base/error.h"

#include <stddef.h>

/* In one file, and in a scenario with all of its layers. */
enum {
    WR_MOST_FEATURES = 1000000,
    WR_MOST_POSITIONS = 10000000,
};

/* Allocates nothing. The text need not be valid JSON. */
bool wr_check_json_limits(const char *text, size_t length, wr_error *error);
