/* Getting JSON out of the bytes of a file, in any encoding. */
#pragma once

#include "base/error.h"

#include <jansson.h>

/* The caller owns *root. *guessed is as for wr_decode. */
bool wr_parse_json(const char *bytes, size_t length, json_t **root, bool *guessed, wr_error *error);

/* A member whose key may differ in letter case or outer spaces. NULL if there is none, or if
 * `object` is no object. */
json_t *wr_member_of(const json_t *object, const char *key);

/* A number, or text that is one. `value` may be NULL. */
bool wr_number_in_json(const json_t *value, double *number);
