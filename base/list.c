#include "base/list.h"

#include <stdint.h>

void *wr_grow(void *items, size_t *capacity, size_t needed, size_t item_size)
{
    if (needed > SIZE_MAX / 4 / item_size) {
        return items;
    }

    size_t larger = *capacity < 4 ? 8 : 2 * *capacity;
    if (larger < needed) {
        larger = needed;
    }

    void *moved = realloc(items, larger * item_size);
    if (!moved) {
        return items;
    }
    *capacity = larger;
    return moved;
}

void *wr_allocate(size_t count, size_t item_size)
{
    return calloc(count > 0 ? count : 1, item_size);
}

void wr_sort(void *items, size_t count, size_t item_size,
             int (*compare)(const void *, const void *))
{
    if (count > 1) {
        qsort(items, count, item_size, compare);
    }
}

static int compare_numbers(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;

    return (a > b) - (a < b);
}

void wr_sort_numbers(double *numbers, size_t count)
{
    wr_sort(numbers, count, sizeof *numbers, compare_numbers);
}

static int compare_ranked(const void *first, const void *second)
{
    const wr_ranked *a = first;
    const wr_ranked *b = second;

    if (a->key != b->key) {
        return a->key < b->key ? -1 : 1;
    }
    return (a->index > b->index) - (a->index < b->index);
}

void wr_sort_ranked(wr_ranked *items, size_t count)
{
    wr_sort(items, count, sizeof *items, compare_ranked);
}
