/* The writers of a decision among a user's own alternatives. */
#ifndef WR_REPORT_FORMATS_DECISION_DECISION_H
#define WR_REPORT_FORMATS_DECISION_DECISION_H

#include "report/formats/phrases/guarantee.h"
#include "stats/sources/decision.h"

void wr_write_decision_text(const wr_decision *decision, wr_text *text);
void wr_write_decision_json(const wr_decision *decision, wr_text *text);
void wr_write_decision_csv(const wr_decision *decision, wr_text *text);
void wr_write_decision_page(const wr_decision *decision, wr_text *text);

/* The parts of the text. */
void wr_write_decision_verdict(const wr_decision *decision, wr_text *text);
void wr_write_decision_small_print(const wr_decision *decision, wr_text *text);

wr_claim wr_claim_of_decision(const wr_decision *decision);
const char *wr_contender_status(const wr_decision *decision, const wr_contender *contender);

#endif
