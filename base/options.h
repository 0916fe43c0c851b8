/* Option structs begin with their own size, so a program built against an older header, whose
 * struct is shorter, gets the defaults for the fields that it does not know. */
#pragma once

#include "base/error.h"

#include <string.h>

/* Fills the `size` bytes of a caller's struct, which may be shorter or longer than ours. */
static inline void wr_give_defaults(void *options, size_t size, const void *defaults,
                                    size_t defaults_size)
{
    memset(options, 0, size);
    memcpy(options, defaults, size < defaults_size ? size : defaults_size);
}

/* Copies `given`, which may be NULL, over the `size` bytes of defaults in `options`. */
static inline bool wr_adopt_options(void *options, size_t size, const void *given, wr_error *error)
{
    size_t given_size = 0;

    if (!given) {
        return true;
    }
    memcpy(&given_size, given, sizeof given_size);
    if (given_size < sizeof given_size) {
        return wr_reject(error, "the options were not filled in by their defaults function");
    }
    memcpy(options, given, given_size < size ? given_size : size);
    return true;
}
