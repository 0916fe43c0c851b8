/* Parts that the writers share, for a decision among a user's own alternatives. */
#pragma once

#include "report/formats/phrases/guarantee.h"
#include "report/formats/writers.h"
#include "stats/sources/decision.h"

/* The parts of the text. */
void wr_write_decision_verdict(const wr_decision *decision, wr_text *text);
void wr_write_decision_footnotes(const wr_decision *decision, wr_text *text);

wr_claim wr_claim_of_decision(const wr_decision *decision);
const char *wr_contender_status(const wr_decision *decision, const wr_contender *contender);
