/* The writers of an explanation, and of tables of trials. */
#ifndef WR_REPORT_FORMATS_EXPLANATION_WRITERS_H
#define WR_REPORT_FORMATS_EXPLANATION_WRITERS_H

#include "report/formats/explanation/sentences.h"

void wr_write_explanation_text(const wr_explanation *e, wr_text *text);
void wr_write_explanation_json(const wr_explanation *e, wr_text *text);

/* A row a trial, which it runs again: those of an explanation's route, or those behind a result. */
bool wr_write_explained_trials(const wr_explanation *e, wr_text *text, wr_error *error);
bool wr_write_all_trials(const wr_scenario *scenario, const wr_result *result, wr_text *text,
                         wr_error *error);

#endif
