/* Growable arrays. A zeroed list is empty; free(list.items) releases it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define WR_COUNT(array) (sizeof(array) / sizeof((array)[0]))

#define WR_LIST(type)                                                                              \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

/* Both yield false, and leave the list as it was, when memory runs out. */
#define wr_reserve(list, needed)                                                                   \
    ((needed) <= (list)->capacity ||                                                               \
     ((list)->items =                                                                              \
          wr_grow((list)->items, &(list)->capacity, (needed), sizeof(__typeof__(*(list)->items))), \
      (needed) <= (list)->capacity))

#define wr_push(list, ...)                                                                         \
    (wr_reserve(list, (list)->count + 1) &&                                                        \
     ((list)->items[(list)->count] = (__VA_ARGS__), ++(list)->count))

/* Returns the larger array, or `items` itself with *capacity unchanged. */
void *wr_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* As calloc, but NULL always means failure, even for no items. */
void *wr_allocate(size_t count, size_t item_size);

/* Points `pointer` at so many items of its own type, and yields whether there was memory. */
#define wr_new(pointer, count)                                                                     \
    (((pointer) = wr_allocate(count, sizeof(__typeof__(*(pointer))))) != NULL)

/* As qsort, but an empty array may be NULL. */
void wr_sort(void *items, size_t count, size_t item_size,
             int (*compare)(const void *, const void *));

/* In rising order. None may be NaN. */
void wr_sort_numbers(double *numbers, size_t count);

/* An index with a key to sort it by. Ties go to the lower index, so the order is repeatable. */
typedef struct wr_ranked {
    double key;
    size_t index;
} wr_ranked;

void wr_sort_ranked(wr_ranked *items, size_t count);
