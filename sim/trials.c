#include "sim/trials.h"

bool wr_workspace_fit(wr_workspace *workspace, const wr_course *course)
{
    if (course->is_reactive) {
        WR_TRY(wr_playout_fit(&workspace->playout, course));
    }
    return wr_kernel_memory_fit(&workspace->kernel, course);
}

void wr_workspace_free(wr_workspace *workspace)
{
    wr_kernel_memory_free(&workspace->kernel);
    wr_playout_free(workspace->playout);
    workspace->playout = NULL;
}

bool wr_run_trials(const wr_course *course, const wr_worlds *worlds, size_t first, size_t end,
                   wr_workspace *workspace, wr_outcomes *outcomes)
{
    worlds->kernel->run(course, worlds->draws, worlds->luck, first, end, &workspace->kernel,
                        outcomes);
    if (!course->is_reactive) {
        return true;
    }
    return wr_play_out_block(course, worlds, first, end, workspace->playout, outcomes);
}
