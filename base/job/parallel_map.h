/* The one parallel loop: it runs the items of a batch on threads and ranks.
 *
 * Each item stores its result by its index, so nobody's pace shows. When a deadline cuts a batch
 * short, only its unbroken beginning counts. Keeping whichever items happened to finish would
 * favour the quick ones, and could not be repeated. */
#pragma once

#include "base/job/clock.h"
#include "base/job/cluster.h"

typedef enum wr_item_status {
    WR_ITEM_DONE,
    WR_ITEM_UNFINISHED, /* so no later item is wanted either */
    WR_ITEM_FAILED,     /* likewise, and the error is filled in */
} wr_item_status;

#define wr_item_lacks_memory(error) ((void)wr_out_of_memory(error), WR_ITEM_FAILED)

typedef struct wr_batch_shape {
    size_t count;
    int threads;  /* of this rank */
    size_t chunk; /* items that a thread takes at a time; 0 stands for 1 */
    size_t group; /* likewise for a rank; it divides the count */
} wr_batch_shape;

/* What one item is run with. */
typedef struct wr_item {
    size_t index;
    int thread; /* below the shape's count of them, for memory of its own */
    const wr_deadline *deadline;
} wr_item;

typedef struct wr_batch_type {
    /* NULL for a batch with no items, which only brings the workers up to date. */
    wr_batch_shape (*shape)(const void *batch, size_t rank_count);
    wr_item_status (*run)(void *batch, const wr_item *item, wr_error *error);

    /* The rest are for batches that go to other ranks. A worker reads the input into its own batch,
     * runs its items, and writes their results. */
    const char *name;
    void (*transfer_input)(wr_packet *packet, void *batch);
    void (*transfer_result)(wr_packet *packet, void *batch, size_t index);
    void (*clear)(void *batch); /* on a worker, after it has replied; may be NULL */
} wr_batch_type;

/* Sets *finished to how many items were done, from the first on, even if one failed. The error is
 * that of the first to fail. With NULL for the workers, it runs on this rank alone. */
bool wr_parallel_map(const wr_batch_type *type, void *batch, const wr_worker_group *workers,
                     const wr_deadline *deadline, size_t *finished, wr_error *error);

/* The same on this rank's threads, for items that cannot fail and have no deadline. */
void wr_parallel_for(size_t count, int threads, void (*run)(void *state, size_t index, int thread),
                     void *state);

/* Which rank gets a group of items. */
size_t wr_rank_of_group(size_t group, size_t rank_count);

/* A request begins with the name of its type. A worker reads that, and wr_answer_map the rest. */
typedef struct wr_type_name {
    char text[24];
} wr_type_name;

void wr_answer_map(const wr_batch_type *type, void *batch, wr_packet *request, wr_packet *reply);
