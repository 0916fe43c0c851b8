/* A priority queue of indices, least key first. Inline because searches spend their time here. */
#pragma once

#include "base/error.h"
#include "base/list.h"

typedef WR_LIST(wr_ranked) wr_heap;

static inline bool wr_heap_push(wr_heap *heap, double key, size_t index)
{
    WR_TRY(wr_reserve(heap, heap->count + 1));

    size_t hole = heap->count++;
    while (hole > 0 && key < heap->items[(hole - 1) / 2].key) {
        heap->items[hole] = heap->items[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    heap->items[hole] = (wr_ranked){key, index};
    return true;
}

static inline wr_ranked wr_heap_pop(wr_heap *heap)
{
    assert(heap->count > 0);
    wr_ranked *items = heap->items;
    wr_ranked least = items[0];
    wr_ranked last = items[--heap->count];
    size_t hole = 0;

    for (size_t child = 1; child < heap->count; child = 2 * hole + 1) {
        child += child + 1 < heap->count && items[child + 1].key < items[child].key;
        if (last.key <= items[child].key) {
            break;
        }
        items[hole] = items[child];
        hole = child;
    }
    items[hole] = last;
    assert(!(items[0].key < least.key));
    return least;
}
