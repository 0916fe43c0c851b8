/* A comparison for programs: JSON and CSV. */
#include "base/list.h"
#include "report/formats/comparison/comparison.h"
#include "report/formats/phrases/guarantee.h"
#include "report/formats/syntax/csv.h"
#include "report/formats/syntax/json.h"

#include <inttypes.h>
#include <math.h>

/* The time comes last, for JSON keeps it apart under "timing". */
static const struct {
    const char *name;
    size_t offset;
} measures[] = {
    {"correct", offsetof(wr_showing, correct)},
    {"good", offsetof(wr_showing, good)},
    {"opportunity_cost", offsetof(wr_showing, opportunity_cost)},
    {"held", offsetof(wr_showing, held)},
    {"gap", offsetof(wr_showing, gap)},
    {"stated", offsetof(wr_showing, stated)},
    {"trials", offsetof(wr_showing, trials)},
    {"seconds", offsetof(wr_showing, seconds)},
};

static const wr_measure *measure_of(const wr_showing *showing, size_t index)
{
    return (const wr_measure *)((const char *)showing + measures[index].offset);
}

wr_words wr_comparison_work(const wr_comparison *comparison)
{
    return wr_format_words("%" PRIu64 "+%" PRIu64, comparison->search_work, comparison->trials);
}

static void write_measure(const char *key, const wr_measure *measure, wr_text *text)
{
    if (isnan(measure->mean)) {
        wr_json_string(text, key, NULL);
        return;
    }
    wr_json_open(text, key, '{');
    wr_json_number(text, "mean", measure->mean);
    wr_json_interval(text, "interval", measure->interval);
    wr_json_close(text, '}');
}

static void write_synthetic_problem(const wr_compare_options *options, wr_text *text)
{
    wr_json_string(text, "means", options->means);
    wr_json_number(text, "spacing", options->spacing);
    wr_json_string(text, "noise", options->noise);
    if (wr_has_rare_loss(options)) {
        wr_json_number(text, "loss", options->loss);
    } else {
        wr_json_number(text, "deviation", options->deviation);
        wr_json_number(text, "variance_ratio", options->variance_ratio);
    }
    wr_json_number(text, "correlation", options->correlation);
}

static void write_truth(const wr_comparison *comparison, wr_text *text)
{
    wr_json_string(text, "file", comparison->file);
    wr_json_count(text, "truth_trials", comparison->options.truth_trials);
    wr_json_string(text, "best", comparison->truths[comparison->best].name);
    wr_json_count(text, "doubtful", comparison->doubtful);
    wr_json_open(text, "routes", '[');
    for (size_t i = 0; i < comparison->options.alternatives; i++) {
        wr_json_open_line(text, NULL, '{');
        wr_json_string(text, "name", comparison->truths[i].name);
        wr_json_number(text, "mean", comparison->truths[i].mean);
        wr_json_number(text, "error", comparison->truths[i].error);
        wr_json_close(text, '}');
    }
    wr_json_close(text, ']');
}

static void write_showing(const wr_showing *showing, wr_text *text)
{
    wr_json_open_line(text, NULL, '{');
    wr_json_string(text, "method", showing->method);
    wr_json_bool(text, "independent", showing->independent);
    wr_json_number(text, "budget", showing->budget > 0 ? (double)showing->budget : NAN);
    wr_json_count(text, "repeats", showing->repeats);
    for (size_t i = 0; i + 1 < WR_COUNT(measures); i++) {
        write_measure(measures[i].name, measure_of(showing, i), text);
    }
    wr_json_close(text, '}');
}

static void write_timing(const wr_comparison *comparison, wr_text *text)
{
    wr_json_break(text);
    wr_json_open_timing(comparison->seconds, comparison->stop, text);
    wr_json_count(text, "threads", (uint64_t)comparison->options.threads);
    wr_json_open(text, "results", '[');
    for (size_t i = 0; i < comparison->showing_count; i++) {
        wr_json_break(text);
        write_measure(NULL, &comparison->showings[i].seconds, text);
    }
    wr_text_append(text, "]}");
}

bool wr_write_comparison_json(const wr_document *document, wr_text *text)
{
    const wr_comparison *comparison = document->comparison;
    const wr_compare_options *options = &comparison->options;

    wr_json_begin(text);
    wr_json_count(text, "seed", options->seed);
    wr_json_count(text, "repeats", comparison->repeats);
    wr_json_count(text, "trials", comparison->trials);
    wr_json_string(text, "work", wr_comparison_work(comparison).text);
    wr_json_break(text);
    wr_json_number(text, "confidence", options->confidence);
    wr_json_number(text, "indifference", options->indifference);
    wr_json_count(text, "first_stage", options->first_stage);

    wr_json_open_line(text, "problem", '{');
    wr_json_count(text, "alternatives", options->alternatives);
    if (comparison->file) {
        write_truth(comparison, text);
    } else {
        write_synthetic_problem(options, text);
    }
    wr_json_close(text, '}');

    wr_json_open_line(text, "results", '[');
    for (size_t i = 0; i < comparison->showing_count; i++) {
        write_showing(&comparison->showings[i], text);
    }
    wr_json_close(text, ']');
    wr_json_notes(text, &comparison->notes);
    write_timing(comparison, text);
    wr_text_append(text, "}\n");
    return true;
}

bool wr_write_comparison_csv(const wr_document *document, wr_text *text)
{
    const wr_comparison *comparison = document->comparison;

    wr_text_append(text, "method,independent,budget,repeats");
    for (size_t i = 0; i < WR_COUNT(measures); i++) {
        wr_text_append(text, ",%s,%s_low,%s_high", measures[i].name, measures[i].name,
                       measures[i].name);
    }
    wr_text_append(text, "\r\n");

    for (size_t row = 0; row < comparison->showing_count; row++) {
        const wr_showing *showing = &comparison->showings[row];
        double counts[] = {showing->budget > 0 ? (double)showing->budget : NAN,
                           (double)showing->repeats};

        wr_csv_keyword(text, showing->method);
        wr_csv_keyword(text, showing->independent ? "true" : "false");
        wr_csv_numbers(text, counts, WR_COUNT(counts));
        for (size_t i = 0; i < WR_COUNT(measures); i++) {
            wr_csv_numbers(text, &measure_of(showing, i)->mean, 1);
            wr_csv_numbers(text, measure_of(showing, i)->interval, 2);
        }
        wr_text_append(text, "\r\n");
    }
    return true;
}
