/* Routes as GPX 1.1, for receivers and plotters, and as KML 2.2, for Google Earth. */
#include "report/formats/result/result.h"
#include "report/formats/syntax/markup.h"

#define XML_HEADING "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

static void write_element(wr_text *text, const char *tag, const char *words)
{
    wr_text_append(text, "<%s>", tag);
    wr_append_escaped(text, words);
    wr_text_append(text, "</%s>", tag);
}

/* KML viewers show a description as HTML, so there the user's words are escaped twice. */
static void write_cautions(const wr_result *result, bool is_html, wr_text *text)
{
    char *cautions = wr_describe_cautions(result, text);
    wr_text html = {0};

    if (cautions) {
        wr_append_escaped(&html, cautions);
        text->failed |= html.failed;
        wr_text_append(text, ". ");
        wr_append_escaped(text, is_html && !html.failed ? html.items : cautions);
    }
    free(html.items);
    free(cautions);
}

static void write_description(const wr_result *result, const wr_route *route, bool is_kml,
                              wr_text *text)
{
    const char *tag = is_kml ? "description" : "desc";

    wr_text_append(text, "<%s>%s: %s, %s at %.4g m/s", tag, wr_status_name(route->status),
                   wr_length_words(route->length_m).text, wr_duration_words(route->duration_s).text,
                   route->speed_mps);
    if (route->departure_s > 0) {
        wr_text_append(text, ", leaving after %s", wr_duration_words(route->departure_s).text);
    }
    if (route->trials > 0) {
        wr_text_append(text, "; score %.4g, arrival %.6g", route->mean, route->arrival);
    }
    write_cautions(result, is_kml, text);
    wr_text_append(text, "</%s>", tag);
}

/* From -180 up to but not including 180, as GPX requires, after rounding too. */
static double longitude_of(wr_point place)
{
    double longitude = remainder(place.x, 360);

    return longitude > 180 - 1e-10 ? -180 : longitude;
}

/* A receiver would offer every route in the file, so it gets only the chosen one, if there is one,
 * and never a blocked one. */
bool wr_write_result_gpx(const wr_document *document, wr_text *text)
{
    const wr_result *result = document->result;

    wr_text_append(
        text, XML_HEADING
        "<gpx version=\"1.1\" creator=\"Wayrank\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n");
    for (size_t i = 0; i < result->summary.route_count; i++) {
        const wr_route *route = &result->routes[i];

        if (route->blockage || (result->summary.best && route != result->summary.best)) {
            continue;
        }
        wr_text_append(text, " <rte>");
        write_element(text, "name", route->name);
        write_description(result, route, false, text);

        /* An extension needs a namespace, but GDAL would make a prefix part of its name. */
        if (result->had_choice) {
            wr_text_append(text,
                           "\n  <extensions><speed xmlns=\"urn:wayrank\">%.17g</speed>"
                           "<departure xmlns=\"urn:wayrank\">%.17g</departure></extensions>",
                           route->speed_mps, route->departure_s);
        }

        for (size_t j = 0; j < route->waypoint_count; j++) {
            const char *station = wr_station_name(result, route->waypoints[j]);
            wr_words number = wr_format_words("WP%03zu", j);

            wr_text_append(text, "\n  <rtept lat=\"%.10f\" lon=\"%.10f\">", route->waypoints[j].y,
                           longitude_of(route->waypoints[j]));
            write_element(text, "name", station ? station : number.text);
            wr_text_append(text, "</rtept>");
        }
        wr_text_append(text, "\n </rte>\n");
    }
    wr_text_append(text, "</gpx>\n");
    return true;
}

static void write_placemark(const wr_result *result, const wr_route *route, wr_text *text)
{
    const char *style = route->status == WR_ROUTE_BEST ? "best"
                        : route->blockage              ? "blocked"
                                                       : "other";

    wr_text_append(text, " <Placemark>");
    write_element(text, "name", route->name);
    write_description(result, route, true, text);

    wr_text_append(text, "<styleUrl>#%s</styleUrl>", style);
    if (result->had_choice) {
        wr_text_append(text,
                       "\n  <ExtendedData><Data name=\"speed\"><value>%.17g</value></Data>"
                       "<Data name=\"departure\"><value>%.17g</value></Data></ExtendedData>",
                       route->speed_mps, route->departure_s);
    }

    /* A tessellated line follows great circles. */
    wr_text_append(text, "\n  <LineString><tessellate>1</tessellate><coordinates>");
    for (size_t i = 0; i < route->waypoint_count; i++) {
        wr_text_append(text, "%s%.10f,%.10f", i > 0 ? " " : "", longitude_of(route->waypoints[i]),
                       route->waypoints[i].y);
    }
    wr_text_append(text, "</coordinates></LineString>\n </Placemark>\n");
}

bool wr_write_result_kml(const wr_document *document, wr_text *text)
{
    const wr_result *result = document->result;
    /* KML writes a colour as opacity, blue, green, red. */
    static const char *const styles[][3] = {
        {"best", "ffb27200", "4"}, {"other", "ff999999", "1"}, {"blocked", "ff005ed5", "1"}};

    wr_text_append(
        text, XML_HEADING
        "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><name>Wayrank routes</name>\n");
    for (size_t i = 0; i < WR_COUNT(styles); i++) {
        wr_text_append(
            text,
            " <Style id=\"%s\"><LineStyle><color>%s</color><width>%s</width></LineStyle></Style>\n",
            styles[i][0], styles[i][1], styles[i][2]);
    }
    for (size_t i = 0; i < result->summary.route_count; i++) {
        write_placemark(result, wr_best_first(result, i), text);
    }
    wr_text_append(text, "</Document></kml>\n");
    return true;
}
