/* The map as a still picture. */
#pragma once

#include "planner/explain/explanation.h"
#include "report/picture/map_scene.h"

/* `explanation` may be NULL. */
void wr_write_svg(const wr_map_scene *scene, const wr_explanation *explanation, wr_text *text);
