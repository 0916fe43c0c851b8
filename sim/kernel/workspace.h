/* One thread's memory for trials, sized beforehand so that a trial never allocates. */
#ifndef WR_SIM_KERNEL_WORKSPACE_H
#define WR_SIM_KERNEL_WORKSPACE_H

#include "sim/course/course.h"
#include "sim/course/exposure.h"

typedef struct wr_playout wr_playout;

/* An event of one trial, while it is out of the timeline. */
typedef struct wr_loose_event {
    double time;
    double rate;
    double cost_rate;
    uint32_t bucket;
} wr_loose_event;

/* Zeroed, it is empty. */
typedef struct wr_workspace {
    size_t most_spans; /* of one trial */
    size_t most_stays; /* of all the trials that run abreast */
    size_t most_times;
    double *times; /* of each piece in each world, where there is wind */
    double *events;
    wr_span *spans;
    double *crossings;
    wr_loose_event *loose;
    uint32_t *buckets;
    wr_playout *playout; /* NULL until a course is reactive */
} wr_workspace;

/* How many worlds the kernel runs together: fewer where each could have very many events. */
size_t wr_worlds_abreast(const wr_course *course);

/* Makes room for this course as well as the earlier ones. False when memory runs out. */
bool wr_workspace_fit(wr_workspace *workspace, const wr_course *course);
void wr_workspace_free(wr_workspace *workspace);

/* Likewise for the event path alone. *playout begins as NULL, and serves one scenario. */
bool wr_playout_fit(wr_playout **playout, const wr_course *course);
void wr_playout_free(wr_playout *playout);

#endif
