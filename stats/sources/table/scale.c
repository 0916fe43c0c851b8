#include "stats/sources/table/scale.h"

#include "stats/sources/table/numeral.h"

#include <string.h>

static bool gives_units(const wr_column *column)
{
    return column->meaning == WR_MEANS_UNIT && column->words > 0;
}

/* A heading may only seem to end in a unit, so those count where they could matter: where two of
 * them differ, or where cells have units too. */
wr_score_scale wr_scale_of(const wr_layout *layout)
{
    wr_score_scale scale = {
        .layout = layout, .unit_column = wr_find_column(layout, gives_units), .unit = ""};
    const char *seen = NULL;
    bool all_have_one = true;

    for (size_t c = 0; c < layout->width; c++) {
        const char *unit = layout->columns[c].unit.text;

        if (layout->columns[c].use == WR_COLUMN_SCORES) {
            scale.heeds_headings |= (unit[0] != '\0' && seen && strcmp(seen, unit) != 0) ||
                                    wr_cell_at(layout->sheet, layout->first_row, c)->unit_at > 0;
            seen = unit[0] != '\0' ? unit : seen;
            all_have_one &= unit[0] != '\0';
        }
    }
    scale.heeds_headings |= all_have_one;
    return scale;
}

static const char *unit_of(const wr_score_scale *scale, size_t row, size_t column)
{
    const wr_sheet *sheet = scale->layout->sheet;
    const wr_cell *cell = wr_cell_at(sheet, row, column);

    if (cell->unit_at > 0) {
        return cell->text + cell->unit_at;
    }
    if (scale->unit_column != WR_NO_COLUMN) {
        return wr_cell_at(sheet, row, scale->unit_column)->text;
    }
    return scale->heeds_headings ? scale->layout->columns[column].unit.text : "";
}

static bool is_percent(const wr_cell *cell)
{
    return wr_symbol_text(cell->symbol)[0] == '%';
}

/* A sign may be on some cells only, but two currencies cannot be compared. */
static bool check_symbol(wr_score_scale *scale, const wr_cell *cell, wr_error *error)
{
    if (is_percent(cell) != is_percent(scale->first) && !scale->has_mixed_percent) {
        scale->has_mixed_percent = true;
        wr_tell_of_sheet(scale->layout->sheet, WR_WARNING,
                         "\"%.40s\" and \"%.40s\" are read as %.9g and %.9g; if that is wrong, "
                         "give every score a percent sign, or none",
                         scale->first->text, cell->text, scale->first->number, cell->number);
    }
    if (cell->symbol == 0 || is_percent(cell)) {
        return true;
    }
    if (!scale->first_with_currency) {
        scale->first_with_currency = cell;
    }
    if (cell->symbol != scale->first_with_currency->symbol) {
        return wr_reject(
            error, "\"%.40s\" is in another currency than \"%.40s\"; write every score in one",
            cell->text, scale->first_with_currency->text);
    }
    return true;
}

bool wr_scale_score(wr_score_scale *scale, size_t row, size_t column, double *score,
                    wr_error *error)
{
    const wr_cell *cell = wr_cell_at(scale->layout->sheet, row, column);
    const char *unit = unit_of(scale, row, column);

    if (!scale->first) {
        scale->first = cell;
        scale->unit = unit;
    }
    *score = cell->number;
    if (cell->symbol != 0 || scale->first->symbol != 0) {
        WR_TRY(check_symbol(scale, cell, error));
    }
    if (strcmp(unit, scale->unit) == 0) {
        return true;
    }

    if (!scale->last_unit) {
        wr_tell_of_sheet(scale->layout->sheet, WR_NOTE,
                         "scores in %.24s and any other units are converted to %.24s, which "
                         "--range and --indifference are in too",
                         unit, scale->unit);
    }
    if (!scale->last_unit || strcmp(unit, scale->last_unit) != 0) {
        scale->last_unit = unit;
        scale->last_factor = wr_conversion(unit, scale->unit);
    }
    *score *= scale->last_factor;
    if (scale->last_factor > 0) {
        return true;
    }
    return wr_reject(
        error,
        "\"%.40s\" is in %.24s, but the first score is in %.24s; write every score in one unit",
        cell->text, unit[0] != '\0' ? unit : "no unit",
        scale->unit[0] != '\0' ? scale->unit : "no unit");
}
