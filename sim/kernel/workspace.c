#include "sim/kernel/workspace.h"

#include "sim/kernel/worlds.h"

size_t wr_worlds_abreast(const wr_course *course)
{
    return course->most_spans <= 1024 + 2 * course->encounters.count ? WR_BLOCK : WR_WIDEST_LANES;
}

static void free_arrays(wr_workspace *workspace)
{
    free(workspace->events);
    free(workspace->times);
    free(workspace->spans);
    free(workspace->crossings);
    free(workspace->loose);
    free(workspace->buckets);
    *workspace = (wr_workspace){.playout = workspace->playout};
}

bool wr_workspace_fit(wr_workspace *workspace, const wr_course *course)
{
    size_t spans = course->most_spans + 1;
    size_t stays = spans * wr_worlds_abreast(course);

    size_t times = WR_BLOCK * (course->wind_count > 0 ? course->pieces.count : 1);

    if (course->is_reactive && !wr_playout_fit(&workspace->playout, course)) {
        return false;
    }
    if (spans <= workspace->most_spans && stays <= workspace->most_stays &&
        times <= workspace->most_times) {
        return true;
    }
    spans = spans > workspace->most_spans ? 2 * spans : workspace->most_spans;
    stays = stays > workspace->most_stays ? 2 * stays : workspace->most_stays;
    times = times > workspace->most_times ? 2 * times : workspace->most_times;

    /* A stay is two events of three numbers. */
    free_arrays(workspace);
    workspace->events = aligned_alloc(WR_WIDEST_LANES * sizeof(double), stays * 6 * sizeof(double));
    workspace->times = aligned_alloc(WR_WIDEST_LANES * sizeof(double), times * sizeof(double));
    workspace->spans = malloc(spans * sizeof *workspace->spans);
    workspace->crossings = malloc(spans * sizeof *workspace->crossings);
    workspace->loose = malloc(2 * spans * sizeof *workspace->loose);
    workspace->buckets = malloc(2 * spans * sizeof *workspace->buckets);
    if (!workspace->events || !workspace->times || !workspace->spans || !workspace->crossings ||
        !workspace->loose || !workspace->buckets) {
        free_arrays(workspace);
        return false;
    }
    workspace->most_spans = spans;
    workspace->most_stays = stays;
    workspace->most_times = times;
    return true;
}

void wr_workspace_free(wr_workspace *workspace)
{
    free_arrays(workspace);
    wr_playout_free(workspace->playout);
    workspace->playout = NULL;
}
