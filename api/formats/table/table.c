#include "api/formats/table/table.h"

#include "api/formats/entry.h"
#include "api/formats/notes.h"

/* A string's node, and its place in the list. */
#define BYTES_PER_LABEL 96

cell table_cell(const table *t, const table_line *line, size_t column)
{
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    cell c;
    for (size_t k = 0; cell_next(&cursor, &c); k++)
        if (k == column)
            return c;
    return (cell){{line->text.end, line->text.end}, 0};
}

bool table_is_full(const table *t)
{
    for (size_t k = t->top; k < t->bottom; k++)
        if (t->lines[k].lead != t->margin || t->lines[k].width != t->margin + t->width)
            return false;
    return table_rows(t) >= 2;
}

bool table_refuse_ellipsis(reading *r, const table_line *line, span text)
{
    return reading_refuse(r, "ambiguous_table", "line %zu holds '%.*s': " CUT_SHORT, line->number,
                          SPAN_SHOWN(text));
}

void table_fail_cell(reading *r, const table_line *line, size_t column, span text)
{
    if (starts_with_ellipsis(text) || span_is(text, ".."))
        table_refuse_ellipsis(r, line, text);
    else
        reading_fail(r, "not_a_number",
                     "line %zu, column %zu holds '%.*s', which is not a finite number. Write plain "
                     "numbers, without units or marks.",
                     line->number, column + 1, SPAN_SHOWN(text));
}

void table_fail_text(reading *r, const table *t, const table_line *line, bool has_label)
{
    cell_cursor cursor = cells_of(line->text, t->delimiter);
    cell c;
    bool skip_label = line->texts > 0 && has_label;
    for (size_t column = 0; cell_next(&cursor, &c); column++)
        if (cell_classify(c, t->delimiter) == CELL_TEXT && !(skip_label && column == line->lead)) {
            table_fail_cell(r, line, column, c.text);
            return;
        }
    reading_fail(r, "ambiguous_table",
                 "line %zu holds numbers, but stands apart from the rows on lines %zu to %zu.",
                 line->number, t->lines[t->top].number, t->lines[t->bottom - 1].number);
}

static json_t *label_json(cell c)
{
    char text[MAX_LABEL_SIZE];
    size_t size = 0;
    for (const char *at = c.text.at; at < c.text.end; at++) {
        at += cell_has_escape(c, at);
        text[size++] = (char)(*at ? *at : ' ');
    }
    return json_stringn(text, size);
}

static bool check_label(reading *r, const table *t, span label)
{
    bool is_error = starts_with_spreadsheet_error(label);
    if (span_size(label) <= MAX_LABEL_SIZE && !is_error)
        return true;
    size_t line = r->lines_before + span_place(t->text, label.at).line;
    if (is_error)
        return reading_refuse(r, "not_a_number", "line %zu holds '%.*s', a spreadsheet's error.",
                              line, SPAN_SHOWN(label));
    return reading_refuse(r, "too_large",
                          "the label '%.*s...' on line %zu is longer than %d bytes.",
                          SPAN_SHOWN(label), line, MAX_LABEL_SIZE);
}

bool table_collect_labels(reading *r, const table *t, const cell *cells, size_t n, json_t **labels)
{
    size_t bytes = n * BYTES_PER_LABEL;
    for (size_t k = 0; k < n; k++) {
        if (!check_label(r, t, cells[k].text))
            return false;
        bytes += span_size(cells[k].text);
    }
    if (!reading_reserve(r, bytes))
        return false;
    *labels = json_array();
    for (size_t k = 0; k < n; k++)
        if (json_array_append_new(*labels, label_json(cells[k])) != 0)
            return api_out_of_memory(r->error);
    return true;
}
