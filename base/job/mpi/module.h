/* What the library needs of MPI. Only the module is linked against it. */
#pragma once

#include "wayrank/error.h"

#include <stdbool.h>
#include <stdint.h>

#define WR_MPI_ENTRY "wr_mpi_open"

/* All ranks make the same calls in the same order, and rank 0 is the root of each. */
typedef struct wr_transport {
    void *state;
    int rank;
    int size;
    int neighbours; /* the ranks on this machine, this one among them */

    bool (*broadcast)(void *state, void *bytes, int count);

    /* Rank 0 gets `counts[r]` bytes from each rank r, at all + offsets[r]. */
    bool (*gather)(void *state, const void *own, int count, void *all, const int *counts,
                   const int *offsets);

    /* After a failure it does not wait for the others, and the launcher then ends them. */
    void (*close)(void *state, bool has_failed);
} wr_transport;

typedef bool wr_mpi_opener(wr_transport *transport);
WR_API wr_mpi_opener wr_mpi_open;
