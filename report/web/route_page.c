/* The page and the picture of a plan, a simulation, a list of routes or an explanation. */
#include "report/formats/explanation/sentences.h"
#include "report/formats/result/result.h"
#include "report/formats/syntax/json.h"
#include "report/picture/svg.h"
#include "report/web/page.h"

static void write_winds(const wr_scenario *scenario, wr_text *text)
{
    for (size_t i = scenario->hazard_count; i < scenario->source_count; i++) {
        const wr_feature *wind = scenario->hazards[i].feature;

        wr_text_append(text, "The wind or current ");
        wr_text_append_quoted(text, wind->name);
        if (wind->raster) {
            wr_text_append(text, " comes from a raster, and is not drawn.\n");
        } else {
            wr_text_append(text, " typically flows at %.3g m/s toward %.0f degrees.\n",
                           wr_number_of(wind, WR_HAZARD_SPEED),
                           wr_number_of(wind, WR_HAZARD_HEADING));
        }
    }
}

static void write_words(wr_page *page, const wr_map_scene *scene, const wr_explanation *explanation)
{
    const wr_result *result = scene->sampler.result;

    wr_write_headline(result, &page->headline);
    wr_write_warnings(explanation ? &explanation->notes : &result->notes, &page->lead);
    if (explanation) {
        wr_sum_up_route(explanation, &page->lead);
        wr_text_append(&page->lead, "\n");
    } else if (wr_has_gains(result)) {
        wr_write_gains(result, &page->lead);
    }

    for (size_t i = 0; i < result->notes.notes.count; i++) {
        wr_text_append(&page->footnotes, "Note: %s\n", result->notes.notes.items[i]);
    }
    if (scene->left_out > 0) {
        wr_text_append(&page->footnotes,
                       "The map leaves out %s small features, mostly far from the route.\n",
                       wr_count_words(scene->left_out).text);
    }
    write_winds(scene->sampler.scenario, &page->footnotes);
    wr_write_result_footnotes(result, &page->footnotes);
    if (explanation) {
        wr_sum_up_method(explanation, &page->footnotes);
    }
}

static bool write_data(const wr_document *document, wr_map_scene *scene, wr_text *data)
{
    const wr_result *result = document->result;

    wr_text_append(data, "\"result\": ");
    WR_TRY(wr_write_result_json(document, data));
    if (document->explanation) {
        wr_text_append(data, ", \"explanation\": ");
        WR_TRY(wr_write_explanation_json(document, data));
    }

    wr_json_number(data, "confidence", result->summary.confidence);
    wr_json_number(data, "scale", result->score_scale);
    wr_json_open(data, "careers", '[');
    for (size_t i = 0; result->histories && i < result->summary.route_count; i++) {
        wr_json_history(&result->histories[i], result->summary.confidence, 1, data);
    }
    wr_json_close(data, ']');
    wr_json_scene(scene, data);
    return wr_json_worlds(scene, data, document->error);
}

static bool write_page(const wr_document *document, wr_map_scene *scene, wr_text *text)
{
    static const char *const jobs[] = {"plan", "simulate", "routes"};
    wr_page page = {.kind = document->explanation ? "explain" : jobs[document->job],
                    .subject = document->scenario->files[0],
                    .has_map = true};

    write_words(&page, scene, document->explanation);

    bool ok = write_data(document, scene, &page.data);
    wr_finish_page(&page, text);
    return ok;
}

static bool open_scene(const wr_document *document, wr_map_scene *scene)
{
    const wr_explanation *e = document->explanation;

    return wr_map_scene_open(scene, document->scenario, document->result,
                             e ? wr_studied_route(e, 0) : NULL, document->error);
}

bool wr_write_route_page(const wr_document *document, wr_text *text)
{
    wr_map_scene scene;
    bool ok = open_scene(document, &scene);

    if (ok) {
        ok = write_page(document, &scene, text);
    }
    wr_map_scene_close(&scene);
    return ok;
}

bool wr_write_route_picture(const wr_document *document, wr_text *text)
{
    wr_map_scene scene;
    bool ok = open_scene(document, &scene);

    if (ok) {
        wr_write_svg(&scene, document->explanation, text);
    }
    wr_map_scene_close(&scene);
    return ok;
}
