#include "stats/sources/table/sheet.h"

#include "base/encoding.h"
#include "base/file.h"
#include "stats/sources/table/numeral.h"
#include "stats/sources/table/units.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum {
    SNIFFED_BYTES = 1 << 16,
    LEAST_SNIFFED_LINES = 4,
    MOST_COLUMNS = 1000000,
    MOST_CELLS = 30000000,
};

/* A cell within the text, by RFC 4180 but for the choice of separator. */
typedef struct span {
    char *start;
    char *end;
    char *next;
    bool is_quoted;
    bool is_unclosed;
    bool ends_row;
} span;

static bool is_padding(char c, char separator)
{
    return c == ' ' || (c == '\t' && separator != '\t');
}

static char *skip_padding(char *at, char separator)
{
    while (is_padding(*at, separator)) {
        at++;
    }
    return at;
}

static char *find_closing_quote(char *at)
{
    while ((at = strchr(at, '"')) && at[1] == '"') {
        at += 2;
    }
    return at;
}

static span next_span(char *at, char separator)
{
    char stops[] = {separator, '\n', '\r', separator == ' ' ? '\t' : '\0', '\0'};
    span s = {.start = skip_padding(at, separator)};
    char *closing = *s.start == '"' ? find_closing_quote(s.start + 1) : NULL;
    char *stop = closing ? closing : s.start;

    stop += strcspn(stop, stops);
    for (s.end = stop; s.end > s.start && is_padding(s.end[-1], separator);) {
        s.end--;
    }

    s.is_unclosed = *s.start == '"' && !closing;
    s.is_quoted = closing && closing + 1 == s.end;
    s.start += s.is_quoted;
    s.end -= s.is_quoted;
    s.ends_row = *stop == '\n' || *stop == '\r' || *stop == '\0';
    s.next = stop + (*stop != '\0') + (stop[0] == '\r' && stop[1] == '\n');
    return s;
}

/* How much text fails to read as numbers, or SIZE_MAX if the separator hardly occurs. */
static size_t unreadable_length(char *text, char separator)
{
    size_t unreadable = 0;
    size_t lines = 0;
    size_t parted_lines = 0;
    bool is_parted = false;

    for (char *at = text;
         *at != '\0' && (at - text < SNIFFED_BYTES || lines < LEAST_SNIFFED_LINES);) {
        span s = next_span(at, separator);
        size_t length = (size_t)(s.end - s.start);
        wr_numeral numeral = wr_read_numeral(s.start, length, '.');

        unreadable += numeral.is_number ? 0 : length - numeral.unit_at;
        lines += s.ends_row;
        parted_lines += s.ends_row && is_parted;
        is_parted = !s.ends_row;
        at = s.next;
    }
    return parted_lines >= 2 ? unreadable : SIZE_MAX;
}

/* A comma may be a decimal mark, so the others come first. Spaces are a last resort. */
static char guess_separator(char *text)
{
    size_t least = SIZE_MAX;
    char chosen = ',';

    for (const char *separator = "\t;|,"; *separator != '\0'; separator++) {
        size_t unreadable = unreadable_length(text, *separator);

        if (unreadable < least) {
            least = unreadable;
            chosen = *separator;
        }
    }
    if (least == SIZE_MAX && unreadable_length(text, ' ') < SIZE_MAX) {
        return ' ';
    }
    return chosen;
}

/* Ends the cell's text in place, and returns how many lines it ran over. */
static size_t terminate_cell(span *s)
{
    char *kept = s->start;
    size_t lines = 0;

    for (const char *at = s->start; s->is_quoted && at < s->end; at += 1 + (*at == '"')) {
        lines += *at == '\n';
        *kept++ = *at;
    }
    if (s->is_quoted) {
        s->start = skip_padding(s->start, ',');
        for (s->end = kept; s->end > s->start && s->end[-1] == ' ';) {
            s->end--;
        }
        s->start = s->start < s->end ? s->start : s->end;
    }
    *s->end = '\0';
    return lines;
}

/* Which marks the numbers use, by the first cell to show each. */
typedef struct evidence {
    const char *decimal[2]; /* point, comma */
    const char *doubtful[2];
    bool has_units;
} evidence;

static void weigh_marks(const wr_numeral *numeral, const char *text, evidence *seen)
{
    const char **first = numeral->decimal_mark ? &seen->decimal[numeral->decimal_mark == ',']
                                               : &seen->doubtful[numeral->doubtful_mark == ','];

    if ((numeral->decimal_mark || numeral->doubtful_mark) && !*first) {
        *first = text;
    }
}

/* A number with a unit counts as words, until the rest of its column is known. */
static wr_cell read_cell(const span *s, evidence *seen)
{
    wr_numeral numeral = wr_read_numeral(s->start, (size_t)(s->end - s->start), '.');
    wr_cell cell = {s->start,       numeral.value, WR_CELL_NUMBER, (unsigned char)numeral.unit_at,
                    numeral.symbol, s->is_quoted};

    if (numeral.is_number) {
        weigh_marks(&numeral, s->start, seen);
    } else {
        bool is_missing = wr_is_one_of(s->start, "|na|n/a|#n/a|#nv|<na>|null|none|-|.|");

        cell.kind = is_missing ? WR_CELL_EMPTY : WR_CELL_WORDS;
        seen->has_units |= numeral.unit_at > 0;
    }
    return cell;
}

/* "12 ms", "12ms" and "1.5x" are quantities, but "1st" and "7B" are names. */
static bool holds_quantities(const wr_sheet *sheet, size_t column)
{
    size_t quantities = 0;
    size_t others = 0;
    bool is_plain = false;

    for (size_t r = 0; r < sheet->rows.count; r++) {
        const wr_cell *cell = wr_cell_at(sheet, r, column);

        quantities += cell->unit_at > 0;
        others += cell->unit_at == 0 && cell->kind != WR_CELL_EMPTY && r > 0;
        if (cell->unit_at > 0 && !is_plain) {
            is_plain = strcspn(cell->text, " .,\u00a0") < cell->unit_at ||
                       wr_is_unit(cell->text + cell->unit_at);
        }
    }
    return is_plain && quantities > others;
}

/* "2 servers" over "3.5 min" is a heading. */
static bool heads_column(const wr_sheet *sheet, size_t column)
{
    const wr_cell *top = wr_cell_at(sheet, 0, column);
    const wr_cell *next = wr_cell_at(sheet, sheet->rows.count > 1, column);
    const char *unit = top->text + top->unit_at;

    return strcmp(unit, next->text + next->unit_at) != 0 &&
           wr_conversion(unit, next->text + next->unit_at) == 0;
}

size_t wr_widest_row(const wr_sheet *sheet)
{
    size_t width = 0;

    for (size_t r = 0; r < sheet->rows.count; r++) {
        width = sheet->rows.items[r].width > width ? sheet->rows.items[r].width : width;
    }
    return width;
}

static void read_quantities(wr_sheet *sheet, evidence *seen)
{
    for (size_t c = 0, width = wr_widest_row(sheet); c < width; c++) {
        size_t first = holds_quantities(sheet, c) ? heads_column(sheet, c) : sheet->rows.count;

        for (size_t r = first; r < sheet->rows.count; r++) {
            wr_row *row = &sheet->rows.items[r];

            if (wr_cell_at(sheet, r, c)->unit_at > 0) {
                wr_cell *cell = &sheet->cells.items[row->first_cell + c];
                wr_numeral numeral = wr_read_numeral(cell->text, strlen(cell->text), '.');

                weigh_marks(&numeral, cell->text, seen);
                cell->kind = WR_CELL_NUMBER;
                row->numbers++;
                row->words--;
            }
        }
    }
}

static bool split(wr_sheet *sheet, char *at, evidence *seen, wr_error *error)
{
    size_t line = 1;
    wr_row row = {.line = line};

    for (span s = {0}; *at != '\0' || !s.ends_row; at = s.next) {
        s = next_span(at, sheet->separator);
        if (s.is_unclosed) {
            return wr_reject(error, "line %zu: a quotation mark is never closed", line);
        }
        line += terminate_cell(&s) + s.ends_row;

        wr_cell cell = read_cell(&s, seen);
        WR_TRY_MEMORY(wr_push(&sheet->cells, cell), error);
        row.numbers += cell.kind == WR_CELL_NUMBER;
        row.words += cell.kind == WR_CELL_WORDS;
        row.width = cell.text[0] != '\0' ? sheet->cells.count - row.first_cell : row.width;

        if (s.ends_row) {
            row.written_width = sheet->cells.count - row.first_cell;
            sheet->cells.count = row.first_cell + row.width;
            if (row.width > 0) {
                WR_TRY_MEMORY(wr_push(&sheet->rows, row), error);
            }
            row = (wr_row){.line = line, .first_cell = sheet->cells.count};
        }
    }
    return true;
}

/* Looks for a whole number just above or below a doubtful one. 950 beside 1.234 speaks for
 * thousands, and 2 beside it for a fraction. Returns the balance in favour of thousands. */
static long count_votes(const wr_sheet *sheet, char mark)
{
    long votes = 0;

    for (size_t r = 2; r < sheet->rows.count; r++) {
        for (size_t c = 0; c < sheet->rows.items[r].width; c++) {
            const char *pair[] = {wr_cell_at(sheet, r - 1, c)->text, wr_cell_at(sheet, r, c)->text};
            size_t marked = strchr(pair[1], mark) != NULL;
            wr_numeral doubtful = wr_read_numeral(pair[marked], strlen(pair[marked]), mark);
            wr_numeral whole = wr_read_numeral(pair[!marked], strlen(pair[!marked]), mark);

            if (doubtful.doubtful_mark && whole.is_number && !whole.doubtful_mark &&
                whole.value != 0) {
                votes += fabs(whole.value) > sqrt(1000) * fabs(doubtful.value) ? 1 : -1;
            }
        }
    }
    return votes;
}

/* Whether the decimal mark is a comma, in a sheet none of whose numbers shows it. */
static bool guess_decimal_comma(wr_sheet *sheet, const evidence *seen)
{
    char mark = seen->doubtful[1] ? ',' : '.';

    if (mark == '.' && (sheet->separator == ',' || sheet->separator == ' ')) {
        return false;
    }

    long votes = count_votes(sheet, mark);
    bool is_decimal = votes != 0 ? votes < 0 : sheet->separator != ',';

    wr_tell_of_sheet(sheet, WR_NOTE, "the %s in \"%s\" is read as %s",
                     mark == ',' ? "comma" : "point", seen->doubtful[mark == ','],
                     is_decimal ? "decimal" : "marking thousands");
    return is_decimal == (mark == ',');
}

/* "1,234" and "1.234" were read with a decimal point. The other cells may say otherwise. */
static bool settle_marks(wr_sheet *sheet, const evidence *seen, wr_error *error)
{
    const char *doubtful = seen->doubtful[1] ? seen->doubtful[1] : seen->doubtful[0];
    bool is_comma = seen->decimal[1] != NULL;

    if (!doubtful) {
        return true;
    }
    if (seen->decimal[0] && seen->decimal[1]) {
        return wr_reject(
            error,
            "\"%s\" has a decimal point and \"%s\" a decimal comma, so \"%s\" could be "
            "read either way",
            seen->decimal[0], seen->decimal[1], doubtful);
    }
    if (!seen->decimal[0] && !seen->decimal[1]) {
        is_comma = guess_decimal_comma(sheet, seen);
    }

    for (size_t i = 0; is_comma && i < sheet->cells.count; i++) {
        wr_cell *cell = &sheet->cells.items[i];

        cell->number = wr_read_numeral(cell->text, strlen(cell->text), ',').value;
    }
    return true;
}

static bool decode(const wr_text *bytes, wr_sheet *sheet, wr_error *error)
{
    bool guessed = false;

    if (bytes->count >= 4 && (memcmp(bytes->items, "PK\3\4", 4) == 0 ||
                              memcmp(bytes->items, "\xd0\xcf\x11\xe0", 4) == 0)) {
        return wr_reject(error, "is a workbook; save the sheet as CSV");
    }
    WR_TRY(wr_decode(bytes->items, bytes->count, &sheet->text, &guessed, error));
    if (sheet->text.count == 0) {
        return wr_reject(error, "is empty");
    }
    if (guessed) {
        wr_tell_of_sheet(sheet, WR_NOTE,
                         "is not Unicode, so it is read as Windows-1252; if its names look wrong, "
                         "save it as UTF-8");
    }
    if (strlen(sheet->text.items) < sheet->text.count) {
        return wr_reject(error, "is not text: it holds a zero byte");
    }
    return true;
}

/* Before any cell is stored, as each takes many times the memory of its text. The time that a table
 * takes goes by its rows times its widest row, however few of those cells are filled. */
static bool check_size(char *at, char separator, wr_error *error)
{
    size_t rows = 0;
    size_t widest = 0;
    size_t column = 0;
    bool is_blank = true;

    while (*at != '\0') {
        span s = next_span(at, separator);

        if (s.is_unclosed) {
            return true; /* which the splitting reports, with its line */
        }
        if (++column > MOST_COLUMNS) {
            return wr_reject(error, "a row is wider than the limit of %d columns", MOST_COLUMNS);
        }
        if (s.end > s.start) {
            rows += is_blank;
            widest = column > widest ? column : widest;
            is_blank = false;
        }
        if (rows * widest > MOST_CELLS) {
            return wr_reject(error,
                             "its rows times its columns come to more than the limit of %d cells",
                             MOST_CELLS);
        }
        column = s.ends_row ? 0 : column;
        is_blank |= s.ends_row;
        at = s.next;
    }
    return true;
}

/* Excel's way of naming the separator, as in "sep=;". */
static bool names_separator(const char *text)
{
    WR_TRY(wr_same_letters(text, "sep=", 4));
    return !strchr("\"\r\n", text[4]) && (text[5] == '\r' || text[5] == '\n');
}

static bool parse(wr_sheet *sheet, wr_error *error)
{
    char *text = sheet->text.items;
    bool is_named = names_separator(text);
    evidence seen = {0};

    sheet->separator = (char)(is_named ? text[4] : guess_separator(text));
    WR_TRY(check_size(text, sheet->separator, error));
    WR_TRY(split(sheet, is_named ? text + 5 : text, &seen, error));
    if (seen.has_units) {
        read_quantities(sheet, &seen);
    }
    return settle_marks(sheet, &seen, error);
}

bool wr_read_sheet(const char *path, wr_sheet *sheet, wr_error *error)
{
    wr_text bytes = {0};

    sheet->path = path;
    if (!wr_read_file(path, &bytes, error)) {
        free(bytes.items);
        return false;
    }

    bool was_decoded = decode(&bytes, sheet, error);
    free(bytes.items);
    WR_TRY_WITHIN(was_decoded, error, "%s", path);
    WR_TRY_WITHIN(parse(sheet, error), error, "%s", path);
    return true;
}

void wr_sheet_free(wr_sheet *sheet)
{
    free(sheet->text.items);
    free(sheet->cells.items);
    free(sheet->rows.items);
    wr_arena_free(&sheet->arena);
    wr_notes_free(&sheet->notes);
}
