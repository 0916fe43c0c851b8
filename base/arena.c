#include "base/arena.h"

#include "base/text.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLOCK_BYTES = 16 * 1024
};

struct wr_arena_block {
    struct wr_arena_block *older;
    size_t used;
    size_t capacity;
    alignas(max_align_t) unsigned char bytes[];
};

void *wr_arena_allocate(wr_arena *arena, size_t count, size_t item_size)
{
    assert(item_size > 0);
    if (count > SIZE_MAX / 2 / item_size) {
        return NULL;
    }

    size_t unit = alignof(max_align_t);
    size_t size = (count * item_size + unit - 1) / unit * unit;
    struct wr_arena_block *block = arena->newest;

    if (!block || block->capacity - block->used < size) {
        size_t capacity = size > BLOCK_BYTES ? size : BLOCK_BYTES;

        block = calloc(1, sizeof *block + capacity);
        if (!block) {
            return NULL;
        }
        block->older = arena->newest;
        block->capacity = capacity;
        arena->newest = block;
    }

    void *memory = block->bytes + block->used;
    block->used += size;
    return memory;
}

void *wr_arena_copy(wr_arena *arena, const void *items, size_t count, size_t item_size)
{
    void *copy = wr_arena_allocate(arena, count, item_size);

    if (copy && count > 0) {
        memcpy(copy, items, count * item_size);
    }
    return copy;
}

char *wr_arena_string(wr_arena *arena, const char *text)
{
    return wr_arena_copy(arena, text, strlen(text) + 1, 1);
}

char *wr_arena_format(wr_arena *arena, const char *format, ...)
{
    wr_text text = {0};
    va_list arguments;

    va_start(arguments, format);
    wr_text_vappend(&text, format, arguments);
    va_end(arguments);

    char *copy = text.failed ? NULL : wr_arena_string(arena, text.items);
    free(text.items);
    return copy;
}

void wr_arena_free(wr_arena *arena)
{
    while (arena->newest) {
        struct wr_arena_block *block = arena->newest;

        arena->newest = block->older;
        free(block);
    }
}
