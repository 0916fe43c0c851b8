/* A decision for programs: JSON and CSV. */
#include "base/list.h"
#include "report/formats/decision/decision.h"
#include "report/formats/syntax/csv.h"
#include "report/formats/syntax/json.h"

#include <math.h>

wr_claim wr_claim_of_decision(const wr_decision *decision)
{
    const wr_decision_summary *summary = &decision->summary;

    return (wr_claim){
        .noun = "alternative",
        .plural = "alternatives",
        .best = summary->best ? summary->best->name : NULL,
        .rivals = summary->count - 1,
        .method = summary->method,
        .branch = summary->branch,
        .constant = summary->constant,
        .criterion = decision->criterion,
        .tail = summary->tail,
        .minimize = summary->minimize,
        .max_loss = NAN,
        .confidence = summary->confidence,
        .gap = summary->gap,
        .assumes = summary->assumes,
        .stop = summary->stop,
    };
}

const char *wr_contender_status(const wr_decision *decision, const wr_contender *contender)
{
    if (contender == decision->summary.best) {
        return "best";
    }
    return contender->eliminated ? "eliminated" : "open";
}

static void write_contender(const wr_decision *decision, const wr_contender *c, wr_text *text)
{
    wr_json_open_line(text, NULL, '{');
    wr_json_string(text, "name", c->name);
    wr_json_string(text, "status", wr_contender_status(decision, c));
    wr_json_count(text, "trials", c->trials);
    wr_json_number(text, "mean", c->mean);
    wr_json_interval(text, "interval", c->interval);
    wr_json_number(text, "deviation", c->deviation);
    if (!isnan(c->weighted_mean)) {
        wr_json_number(text, "weighted_mean", c->weighted_mean);
    }
    if (decision->criterion != WR_BY_MEAN) {
        wr_json_number(text, "value", c->value);
        wr_json_interval(text, "value_interval", c->value_interval);
    }
    if (!isnan(c->versus_best[0])) {
        wr_json_interval(text, "versus_best", c->versus_best);
    }
    wr_json_close(text, '}');
}

static void write_remarks(const wr_decision *decision, wr_text *text)
{
    wr_json_open_line(text, "assumed", '{');
    if (decision->assumed_indifference) {
        wr_json_number(text, "indifference", decision->summary.indifference);
    }
    if (decision->assumed_budget) {
        wr_json_number(text, "budget", WR_DEFAULT_REPLICATIONS);
    }
    wr_json_close(text, '}');
    wr_json_notes(text, &decision->notes);
    wr_json_string_if_any(text, "error", decision->summary.failure);
}

static void write_names(const wr_decision *decision, const char *key, wr_column_use use,
                        wr_text *text)
{
    wr_json_open(text, key, '[');
    for (size_t c = 0; c < decision->column_count; c++) {
        if (decision->columns[c].use == use) {
            wr_json_string(text, NULL, decision->columns[c].name);
        }
    }
    wr_json_close(text, ']');
}

static void write_table(const wr_decision *decision, wr_text *text)
{
    static const char *const shapes[] = {
        [WR_WIDE] = "columns", [WR_LONG] = "trials", [WR_TRANSPOSED] = "rows"};

    wr_json_open_line(text, "table", '{');
    wr_json_string(text, "layout", shapes[decision->shape]);
    wr_json_string(text, "unit", decision->unit.text[0] != '\0' ? decision->unit.text : NULL);
    write_names(decision, "score_columns", WR_COLUMN_SCORES, text);
    write_names(decision, "alternative_columns", WR_COLUMN_ALTERNATIVE, text);
    write_names(decision, "replication_columns", WR_COLUMN_REPLICATION, text);

    wr_json_open(text, "left_out", '[');
    for (size_t c = 0; c < decision->column_count; c++) {
        if (decision->columns[c].use == WR_COLUMN_LEFT_OUT) {
            wr_json_open(text, NULL, '{');
            wr_json_string(text, "name", decision->columns[c].name);
            wr_json_string(text, "reason", decision->columns[c].reason);
            wr_json_close(text, '}');
        }
    }
    wr_json_close(text, ']');
    wr_json_close(text, '}');
}

bool wr_write_decision_json(const wr_document *document, wr_text *text)
{
    const wr_decision *decision = document->decision;
    const wr_decision_summary *summary = &decision->summary;
    wr_claim claim = wr_claim_of_decision(decision);

    wr_json_begin(text);
    wr_json_claim(&claim, text);

    wr_json_break(text);
    wr_json_bool(text, "minimize", summary->minimize);
    wr_json_count(text, "seed", summary->seed);
    wr_json_bool(text, "independent", summary->independent);
    wr_json_count(text, "trials", summary->trials);
    wr_json_string(text, "work", summary->work);
    wr_json_break(text);
    wr_json_open_timing(summary->seconds, summary->stop, text);
    wr_json_count(text, "threads", (uint64_t)decision->threads);
    wr_json_close(text, '}');
    write_remarks(decision, text);
    if (decision->is_table) {
        write_table(decision, text);
    }

    wr_json_open_line(text, "alternatives", '[');
    for (size_t i = 0; i < summary->count; i++) {
        write_contender(decision, &decision->contenders[i], text);
    }
    wr_text_append(text, "]}\n");
    return true;
}

bool wr_write_decision_csv(const wr_document *document, wr_text *text)
{
    const wr_decision *decision = document->decision;

    wr_text_append(text, "name,status,trials,mean,mean_low,mean_high,deviation,value,value_low,"
                         "value_high,versus_best_low,versus_best_high\r\n");
    for (size_t i = 0; i < decision->summary.count; i++) {
        const wr_contender *c = &decision->contenders[i];
        double numbers[] = {
            (double)c->trials, c->mean,          c->interval[0],       c->interval[1],
            c->deviation,      c->value,         c->value_interval[0], c->value_interval[1],
            c->versus_best[0], c->versus_best[1]};

        wr_csv_words(text, c->name);
        wr_csv_keyword(text, wr_contender_status(decision, c));
        wr_csv_numbers(text, numbers, WR_COUNT(numbers));
        wr_text_append(text, "\r\n");
    }
    return true;
}
