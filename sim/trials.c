#include "sim/trials.h"

bool wr_workspace_fit(wr_workspace *workspace, const wr_course *course)
{
    if (course->is_reactive) {
        WR_TRY(wr_event_trial_fit(&workspace->event_trial, course));
    }
    return wr_kernel_memory_fit(&workspace->kernel, course);
}

void wr_workspace_free(wr_workspace *workspace)
{
    wr_kernel_memory_free(&workspace->kernel);
    wr_event_trial_free(workspace->event_trial);
    workspace->event_trial = NULL;
}

bool wr_run_trials(const wr_course *course, const wr_worlds *worlds, size_t first, size_t end,
                   wr_workspace *workspace, wr_outcomes *outcomes)
{
    worlds->kernel->run(course, worlds->draws, worlds->luck, first, end, &workspace->kernel,
                        outcomes);
    if (!course->is_reactive) {
        return true;
    }
    return wr_run_event_trials(course, worlds, first, end, workspace->event_trial, outcomes);
}
