/* Memory for things that die together. A zeroed arena is empty. All return NULL on failure. */
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct wr_arena {
    struct wr_arena_block *newest;
} wr_arena;

/* Zeroed, and aligned for any standard type. */
void *wr_arena_allocate(wr_arena *arena, size_t count, size_t item_size);

/* Points `pointer` at so many items of its own type, and yields whether there was memory. */
#define wr_arena_new(arena, pointer, count)                                                        \
    (((pointer) = wr_arena_allocate(arena, count, sizeof(__typeof__(*(pointer))))) != NULL)

void *wr_arena_copy(wr_arena *arena, const void *items, size_t count, size_t item_size);
char *wr_arena_string(wr_arena *arena, const char *text);
WR_PRINTF(2) char *wr_arena_format(wr_arena *arena, const char *format, ...);
void wr_arena_free(wr_arena *arena);
