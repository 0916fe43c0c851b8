/* The map as a still picture. */
#ifndef WR_REPORT_PICTURE_SVG_H
#define WR_REPORT_PICTURE_SVG_H

#include "planner/explain/explanation.h"
#include "report/picture/map_scene.h"

/* `explanation` may be NULL. */
void wr_write_svg(const wr_map_scene *scene, const wr_explanation *explanation, wr_text *text);

#endif
