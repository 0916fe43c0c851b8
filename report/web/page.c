#include "report/web/page.h"

#include "base/file.h"
#include "report/formats/syntax/json.h"
#include "report/formats/syntax/markup.h"

#include <string.h>

/* The browser is told to fetch nothing, so that not even a fault of ours could make it. */
#define POLICY                                                                                     \
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"

static void write_asset(const char *opening, const wr_asset *asset, const char *closing,
                        wr_text *text)
{
    wr_text_append(text, "%s\n", opening);
    wr_text_append_bytes(text, (const char *)asset->bytes, asset->size);
    wr_text_append(text, "\n%s\n", closing);
}

/* In JSON a < can only be in a string, where its escape means the same and ends no script. */
static void write_data(const wr_text *data, wr_text *text)
{
    for (const char *rest = data->items; rest && *rest != '\0';) {
        size_t length = strcspn(rest, "<");

        wr_text_append_bytes(text, rest, length);
        wr_text_append(text, "%s", rest[length] == '<' ? "\\u003c" : "");
        rest += length + (rest[length] == '<');
    }
}

static void write_paragraphs(wr_text *lines, wr_text *text)
{
    for (char *line = lines->items; line && *line != '\0';) {
        char *end = line + strcspn(line, "\n");
        bool is_last = *end == '\0';

        *end = '\0';
        wr_text_append(text, strncmp(line, "Warning:", 8) == 0 ? "<p class=\"warning\">" : "<p>");
        wr_append_escaped(text, line);
        wr_text_append(text, "</p>\n");
        line = is_last ? end : end + 1;
    }
}

static void write_title(const wr_page *page, wr_text *text)
{
    wr_text_append(text, "Wayrank %s%s", page->kind, page->subject ? ": " : "");
    wr_append_escaped(text, page->subject ? wr_file_name(page->subject) : "");
}

void wr_finish_page(wr_page *page, wr_text *text)
{
    wr_text *parts[] = {&page->headline, &page->lead, &page->footnotes, &page->data};

    wr_text_append(text,
                   "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                   "<meta http-equiv=\"Content-Security-Policy\" content=\"" POLICY "\">\n"
                   "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                   "<link rel=\"icon\" href=\"data:,\">\n<title>");
    write_title(page, text);
    wr_text_append(text, "</title>\n");
    if (page->has_map) {
        write_asset("<style>", &wr_map_style, "</style>", text);
    }
    write_asset("<style>", &wr_page_style, "</style>", text);

    wr_text_append(text, "</head>\n<body>\n<header>\n<p class=\"eyebrow\">");
    write_title(page, text);
    wr_text_append(text, "</p>\n<h1>");
    wr_append_escaped(text, page->headline.items ? page->headline.items : "");
    wr_text_append(text, "</h1>\n");
    write_paragraphs(&page->lead, text);
    wr_text_append(text,
                   "</header>\n<main data-kind=\"%s\"><noscript>The rest of this page needs "
                   "JavaScript.</noscript></main>\n<footer>\n",
                   page->kind);
    write_paragraphs(&page->footnotes, text);

    wr_text_append(text, "</footer>\n<script type=\"application/json\" id=\"data\">{");
    write_data(&page->data, text);
    wr_text_append(text, "}</script>\n");
    if (page->has_map) {
        write_asset("<script>", &wr_map_script, "</script>", text);
    }
    write_asset("<script>", &wr_chart_script, "</script>", text);
    write_asset("<script type=\"module\">", &wr_page_script, "</script>", text);
    wr_text_append(text, "</body>\n</html>\n");

    for (size_t i = 0; i < WR_COUNT(parts); i++) {
        text->failed |= parts[i]->failed;
        free(parts[i]->items);
    }
}

void wr_json_history(const wr_estimate_history *history, double confidence, double sign,
                     wr_text *text)
{
    wr_json_open(text, NULL, '{');
    wr_json_count(text, "eliminatedAt", history->eliminated_at);
    wr_json_open(text, "milestones", '[');
    for (size_t i = 0; i < history->count; i++) {
        const wr_tally *tally = &history->milestones[i];
        double interval[2];

        wr_tally_interval(tally, confidence, history->bounds[0], history->bounds[1], interval);
        wr_json_open(text, NULL, '[');
        wr_json_count(text, NULL, tally->count);
        wr_json_number(text, NULL, sign * tally->mean);
        wr_json_number(text, NULL, sign * interval[sign < 0]);
        wr_json_number(text, NULL, sign * interval[sign > 0]);
        wr_json_close(text, ']');
    }
    wr_text_append(text, "]}");
}
