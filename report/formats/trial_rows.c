/* A row a trial, with its drawn inputs and its outcome, for R or pandas. The trials are run
 * again, as a run keeps only their sums. */
#include "report/formats/explanation/sentences.h"
#include "report/formats/syntax/csv.h"

#include <inttypes.h>
#include <string.h>

/* About half a gigabyte. */
#define MOST_CELLS 3e7

typedef struct sheet {
    wr_sampler sampler;
    wr_inputs inputs;
    double *row;
    wr_text *text;
    wr_error *error;
} sheet;

static size_t count_namesakes(const wr_inputs *inputs, const wr_input *input)
{
    size_t count = 0;

    for (const wr_input *other = inputs->list.items; other < input; other++) {
        count += strcmp(other->feature->name, input->feature->name) == 0 &&
                 strcmp(other->name, input->name) == 0;
    }
    return count;
}

static void write_headings(const sheet *s)
{
    wr_text_append(s->text, "route,world,score,arrival,outcome,outcome_score,end_time,lost_to");
    for (size_t i = 0; i < s->inputs.list.count; i++) {
        const wr_input *input = &s->inputs.list.items[i];
        size_t namesakes = count_namesakes(&s->inputs, input);

        for (size_t part = 0; part < wr_width_of(input); part++) {
            wr_text name = {0};

            wr_name_column(input, part, &name);
            if (namesakes > 0) {
                wr_text_append(&name, ".%zu", namesakes + 1);
            }
            wr_csv_words(s->text, name.failed ? "" : name.items);
            s->text->failed |= name.failed;
            free(name.items);
        }
    }
    wr_text_append(s->text, "\r\n");
}

static void write_row(sheet *s, const wr_route *route, uint64_t world)
{
    static const char *const endings[] = {"arrived", "goal_failed", "late", "lost"};
    const wr_journal *journal = &s->sampler.journal;
    const wr_happening *loss =
        journal->loss > 0 ? &journal->happenings.items[journal->loss - 1] : NULL;

    wr_csv_words(s->text, route->name);
    wr_csv_numbers(s->text, (double[]){(double)world, journal->mean_score, s->sampler.arrival}, 3);
    wr_csv_keyword(s->text, endings[journal->ending]);
    wr_csv_numbers(s->text, (double[]){s->sampler.score, journal->ended_at}, 2);
    if (loss) {
        wr_csv_words(s->text, loss->who ? loss->who->name : loss->word);
    } else {
        wr_csv_keyword(s->text, "");
    }

    wr_read_inputs(&s->inputs, &s->sampler, s->row, 1);
    for (size_t i = 0; i < s->inputs.list.count; i++) {
        const wr_input *input = &s->inputs.list.items[i];

        if (input->words) {
            wr_csv_keyword(s->text, input->words[(size_t)s->row[input->column]]);
        } else {
            wr_csv_numbers(s->text, &s->row[input->column], wr_width_of(input));
        }
    }
    wr_text_append(s->text, "\r\n");
}

static bool open_sheet(sheet *s, const wr_document *document, const size_t *routes, size_t count)
{
    WR_TRY(wr_sampler_open(&s->sampler, document->scenario, document->result, 1, s->error));
    WR_TRY_MEMORY(wr_list_inputs(&s->sampler, routes, count, &s->inputs), s->error);
    s->row = wr_allocate(s->inputs.width, sizeof *s->row);
    WR_TRY_MEMORY(s->row, s->error);
    write_headings(s);
    return true;
}

static void close_sheet(sheet *s)
{
    wr_sampler_close(&s->sampler);
    wr_inputs_free(&s->inputs);
    free(s->row);
}

static bool write_rows(sheet *s, size_t route, uint32_t supply, uint64_t count)
{
    for (uint64_t world = 0; world < count && !s->text->failed; world++) {
        WR_TRY(wr_sample(&s->sampler, route, supply, world, s->error));
        write_row(s, &s->sampler.result->routes[route], world);
    }
    return true;
}

static bool write_explained_route(sheet *s, const wr_document *document)
{
    const wr_explanation *e = document->explanation;

    WR_TRY(open_sheet(s, document, e->routes, e->route_count));
    return write_rows(s, e->routes[0], WR_COMMON_WORLDS, e->trials);
}

bool wr_write_explanation_trials(const wr_document *document, wr_text *text)
{
    sheet s = {.text = text, .error = document->error};
    bool ok = write_explained_route(&s, document);

    close_sheet(&s);
    return ok;
}

/* `routes` has room for the numbers of all the result's routes. */
static bool write_feasible_routes(sheet *s, const wr_document *document, size_t *routes)
{
    const wr_result *result = document->result;
    const wr_summary *summary = &result->summary;
    size_t count = 0;

    WR_TRY_MEMORY(routes, s->error);
    for (size_t i = 0; i < summary->route_count; i++) {
        routes[count] = i;
        count += !result->routes[i].blockage;
    }
    WR_TRY(open_sheet(s, document, routes, count));

    double most_rows = floor(MOST_CELLS / (double)(s->inputs.width + 8));
    if ((double)summary->trials > most_rows) {
        return wr_reject(s->error, "there were %" PRIu64 " trials, and this table can hold %.0f",
                         summary->trials, most_rows);
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t supply = summary->independent ? WR_OWN_WORLDS + (uint32_t)i : WR_COMMON_WORLDS;

        WR_TRY(write_rows(s, routes[i], supply, result->routes[routes[i]].trials));
    }
    return true;
}

bool wr_write_result_trials(const wr_document *document, wr_text *text)
{
    sheet s = {.text = text, .error = document->error};

    if (document->job == WR_JOB_ROUTES) {
        return wr_reject(s.error, "`routes` runs no trials; use `plan`, `simulate` or `explain`");
    }

    size_t *routes = wr_allocate(document->result->summary.route_count, sizeof *routes);
    bool ok = write_feasible_routes(&s, document, routes);

    close_sheet(&s);
    free(routes);
    return ok;
}
