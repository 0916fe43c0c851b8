/* One thread's memory for the vector path, sized beforehand so that a trial never allocates. */
#pragma once

#include "sim/course/kinds/solver.h"

/* An event of one trial, while it is out of the timeline. */
typedef struct wr_loose_event {
    double time;
    double rate;
    double cost_rate;
    uint32_t bucket;
} wr_loose_event;

/* Zeroed, it is empty. */
typedef struct wr_kernel_memory {
    size_t most_spans; /* of one trial */
    size_t most_stays; /* of all the trials that run at once */
    size_t most_times;
    double *times; /* of each piece in each world, where there is wind */
    double *events;
    wr_arena arena; /* of the rest, which need no alignment for vectors */
    wr_stay_buffer stays;
    wr_loose_event *loose;
    uint32_t *buckets;
} wr_kernel_memory;

/* How many worlds the kernel runs together: fewer where each could have very many events. */
size_t wr_worlds_at_once(const wr_course *course);

/* Makes room for this course as well as the earlier ones. Free it whether or not that succeeds. */
bool wr_kernel_memory_fit(wr_kernel_memory *memory, const wr_course *course);
void wr_kernel_memory_free(wr_kernel_memory *memory);
