#include <stdint.h>

#include "api/formats/table/table.h"
#include "api/parallel.h"

/* Titles, headers and notes, on top of the rows. */
#define MAX_OTHER_LINES 256

#define SAMPLED_LINES 16
#define SAMPLED_CELLS 32

/* In the order that breaks a tie. */
static const char delimiters[] = "\t;|, ";

static bool is_one_of(char c, const char *set)
{
    return c != 0 && strchr(set, c);
}

/* Empty, an empty row of a spreadsheet, or a rule drawn across the table. Single dashes are no
 * rule: they are how accountants write a row of zeros. */
static bool is_blank(span line)
{
    for (const char *at = line.at; at < line.end; at++)
        if (!is_one_of(*at, " \t\f\v,;|\"-=:"))
            return false;
    return !span_find(line, "-") || span_find(line, "--") || span_find(line, "|");
}

static bool is_comment(span line)
{
    static const char *const spreadsheet_errors[] = {"#N/A",  "#DIV/0!", "#VALUE!", "#REF!",
                                                     "#NUM!", "#NAME?",  "####"};
    line = span_trim(line);
    for (size_t k = 0; k < sizeof spreadsheet_errors / sizeof *spreadsheet_errors; k++)
        if (span_starts(line, spreadsheet_errors[k]) && is_digit(line.end[-1]))
            return false;
    return span_starts(line, "#") || span_starts(line, "%") || span_starts(line, "//") ||
           (span_starts(line, "sep=") && span_size(line) <= 5);
}

/* Whether a row's label, such as "% change", stands as a cell in `header`. */
static bool is_announced(span line, const table_line *header)
{
    char label[MAX_LABEL_SIZE + 2];
    size_t size = 0;
    while (size < span_size(line) && size < MAX_LABEL_SIZE && !is_one_of(line.at[size], ",;\t"))
        size++;
    if (size == span_size(line) || size == MAX_LABEL_SIZE)
        return false;
    *label = line.at[size];
    memcpy(label + 1, line.at, size);
    return memmem(header->text.at, span_size(header->text), label, size + 1);
}

/* The closing quote of a cell that opens in `line` and has a line break in it, or NULL. */
static const char *quote_beyond(span line, const char *end)
{
    const char *open = memrchr(line.at, '"', span_size(line));
    if (!open || (open > line.at && !is_one_of(open[-1], ",;\t")))
        return NULL;
    if (open + 1 < line.end && is_one_of(open[1], ",;\t"))
        return NULL;
    size_t reach = (size_t)(end - line.end);
    const char *close = memchr(line.end, '"', reach < MAX_LABEL_SIZE ? reach : MAX_LABEL_SIZE);
    bool ends_cell = close && (close + 1 == end || is_one_of(close[1], ",;\t\r\n"));
    return ends_cell && !is_one_of(close[-1], ",;\t\r\n") ? close : NULL;
}

/* Takes in the lines that quoted labels continue on. Returns how many those are. */
static size_t join_quoted_breaks(span *line, span *rest)
{
    const char *close, *first_end = line->end;
    for (span last = *line; (close = quote_beyond(last, rest->end)); line->end = last.end) {
        rest->at = close;
        last = span_take_line(rest);
        last.at++;
    }
    return span_place((span){first_end, line->end}, line->end).line - 1;
}

static bool collect_lines(reading *r, span text, table *t)
{
    size_t capacity = span_size(text) / 2 + 1;
    if (capacity > r->limits->max_n + MAX_OTHER_LINES)
        capacity = r->limits->max_n + MAX_OTHER_LINES;
    if (!(t->lines = reading_scratch(r, capacity * sizeof *t->lines)))
        return false;

    const table_line *header = NULL; /* The first line with an empty corner. */
    size_t lookups = MAX_OTHER_LINES;
    for (size_t number = 1; !span_empty(text); number++) {
        span line = span_take_line(&text);
        if (is_blank(line))
            continue;
        if (is_comment(line)) {
            if (!header || lookups == 0)
                continue;
            if (!is_announced(line, header)) {
                lookups--;
                continue;
            }
        }
        if (t->line_count == capacity)
            return reading_refuse(r, "too_large",
                                  "it has more than %zu rows, this server's limit (--max-n).",
                                  r->limits->max_n);
        table_line *kept = &t->lines[t->line_count++];
        *kept = (table_line){.text = line, .number = number};
        number += join_quoted_breaks(&kept->text, &text);
        if (!header && is_one_of(*line.at, ",;\t"))
            header = kept;
    }
    return true;
}

static void count_cell(table_line *line, cell_kind kind, size_t column)
{
    bool first = line->width == 0;
    line->lead = first ? column : line->lead;
    line->width = column + 1;
    line->starts_with_text |= first && kind == CELL_TEXT;
    line->texts += !first && kind == CELL_TEXT;
    line->gaps += kind == CELL_GAP;
    line->numbers += kind >= CELL_PLAIN;
    line->points += kind == CELL_POINT;
    line->commas += kind == CELL_COMMA;
    if (kind == CELL_DOUBTFUL && line->doubtful++ == 0)
        line->doubtful_column = column + 1;
}

static table_line survey(table_line line, char delimiter, size_t most_cells)
{
    cell_cursor cursor = cells_of(line.text, delimiter);
    cell c;
    for (size_t column = 0; table_filled(&line) < most_cells && cell_next(&cursor, &c); column++) {
        cell_kind kind = cell_classify(c, delimiter);
        line.ends_empty = kind == CELL_EMPTY;
        if (kind != CELL_EMPTY)
            count_cell(&line, kind, column);
    }
    return line;
}

/* Counts the sampled lines that the delimiter splits into numbers, those with a label for less. */
static size_t score(const table *t, char delimiter)
{
    size_t total = 0, step = t->line_count / SAMPLED_LINES + 1;
    for (size_t k = 0; k < t->line_count; k += step) {
        table_line line = survey(t->lines[k], delimiter, SAMPLED_CELLS);
        if (table_filled(&line) >= 2 && line.texts == 0)
            total += line.starts_with_text ? 2 : 3;
    }
    return total;
}

static char detect_delimiter(const table *t, char decimal)
{
    char best = 0, present = 0;
    size_t best_score = 0;
    for (const char *d = delimiters; *d && t->line_count > 0; d++) {
        span last = t->lines[t->line_count - 1].text;
        size_t points = *d == decimal ? 0 : score(t, *d);
        if (points > best_score) {
            best = *d;
            best_score = points;
        }
        if (!present && *d != decimal && memchr(last.at, *d, span_size(last)))
            present = *d;
    }
    return (char)(best ? best : present ? present : ';');
}

static bool survey_line(void *context, size_t k)
{
    table *t = context;
    t->lines[k] = survey(t->lines[k], t->delimiter, SIZE_MAX);
    return true;
}

bool table_find_lines(reading *r, span text, table *t)
{
    if (!collect_lines(r, text, t))
        return false;
    t->delimiter = r->hints.delimiter;
    if (!t->delimiter)
        t->delimiter = detect_delimiter(t, r->hints.decimal);
    api_parallel_for(t->line_count, reading_threads(r, span_size(text)), survey_line, t);

    size_t kept = 0;
    for (size_t k = 0; k < t->line_count; k++)
        if (t->lines[k].width > 0)
            t->lines[kept++] = t->lines[k];
    t->line_count = kept;
    return true;
}

cell table_cell(const table *t, const table_line *line, size_t column)
{
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    cell c;
    for (size_t k = 0; cell_next(&cursor, &c); k++)
        if (k == column)
            return c;
    return (cell){{line->text.end, line->text.end}, 0};
}
