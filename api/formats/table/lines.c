#include <stdint.h>

#include "api/formats/notes.h"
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

/* Excel's "sep=;" is one too. */
static bool is_table_comment(span line)
{
    return is_comment(line) || (span_starts(line, "sep=") && span_size(span_trim(line)) <= 5);
}

/* A square's rows are few, so only a rectangle's are worth counting first. */
static size_t most_lines(const reading *r, span text)
{
    if (r->hints.kind != API_SVD_PROBLEM)
        return span_size(text) / 2 + 1;
    size_t count = 0;
    while (!span_empty(text))
        count += !span_empty(span_take_line(&text));
    return count;
}

static bool refuse_row_count(reading *r)
{
    if (r->hints.kind == API_SVD_PROBLEM)
        return reading_refuse(
            r, "too_large",
            "it has more than %zu rows, this server's limit of entries (the square of --max-n).",
            matrix_most_rows(r));
    return reading_refuse(r, "too_large",
                          "it has more than %zu rows, this server's limit (--max-n). For the "
                          "singular values of a table of data, set problem to svd.",
                          r->limits->max_n);
}

/* A comment is kept for now if it may turn out to be a row. */
static bool collect_lines(reading *r, span text, table *t)
{
    size_t allowed = matrix_most_rows(r) + MAX_OTHER_LINES, comments = 0;
    size_t capacity = most_lines(r, text);
    if (capacity > 2 * allowed)
        capacity = 2 * allowed;
    if (!(t->lines = reading_scratch(r, capacity * sizeof *t->lines)))
        return false;

    for (size_t number = r->lines_before + 1; !span_empty(text); number++) {
        span line = span_take_line(&text);
        bool commented = is_table_comment(line);
        if (commented ? comments == allowed : is_blank(line))
            continue;
        if (!commented && t->line_count - comments == allowed)
            return refuse_row_count(r);
        table_line *kept = &t->lines[t->line_count++];
        *kept = (table_line){.text = line, .number = number, .commented = commented};
        comments += commented;
        number += commented ? 0 : join_quoted_breaks(&kept->text, &text);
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
    line->fractions += kind == CELL_FRACTION;
    line->complexes += kind == CELL_COMPLEX;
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

/* Split at its comma, "a;1,5" would be a label and a number. */
static bool hides_entry(cell label)
{
    for (const char *at = label.text.at; !label.quote && at + 1 < label.text.end; at++)
        if (is_one_of(*at, "\t;") && is_one_of(at[1], "0123456789-"))
            return true;
    return false;
}

/* What a line says for a delimiter that splits it into numbers; one with a label says less. */
static size_t vote(const table_line *sampled, char delimiter)
{
    table_line line = survey(*sampled, delimiter, SAMPLED_CELLS);
    /* Between spaces, a word and a number are more likely a title such as "Table 1". */
    size_t cells = table_filled(&line) - (delimiter == ' ' && line.starts_with_text);
    if (cells < 2 || line.texts > 0)
        return 0;
    cell first = table_cell(&(table){.delimiter = delimiter}, &line, line.lead);
    return !line.starts_with_text ? 3 : hides_entry(first) ? 0 : 2;
}

/* Fills `sample` with evenly spaced lines that are not comments. */
static size_t take_sample(const table *t, const table_line *sample[SAMPLED_LINES])
{
    size_t total = 0, count = 0;
    for (size_t k = 0; k < t->line_count; k++)
        total += !t->lines[k].commented;
    for (size_t k = 0, seen = 0; k < t->line_count; k++)
        if (!t->lines[k].commented && seen++ % (total / SAMPLED_LINES + 1) == 0)
            sample[count++] = &t->lines[k];
    return count;
}

static char detect_delimiter(const table *t, char decimal)
{
    const table_line *sample[SAMPLED_LINES];
    size_t count = take_sample(t, sample), best_score = 0;
    char best = 0, present = 0;
    for (const char *d = delimiters; *d && count > 0; d++) {
        size_t score = 0;
        for (size_t k = 0; k < count && *d != decimal; k++)
            score += vote(sample[k], *d);
        if (score > best_score) {
            best = *d;
            best_score = score;
        }
        span last = sample[count - 1]->text;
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
    t->text = text;
    if (!collect_lines(r, text, t))
        return false;
    t->delimiter = r->hints.delimiter;
    if (!t->delimiter)
        t->delimiter = detect_delimiter(t, r->hints.decimal);
    api_parallel_for(t->line_count, reading_threads(r, span_size(text)), survey_line, t);
    table_drop_comments(t);
    return true;
}
