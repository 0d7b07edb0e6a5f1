/* What Octave's save writes by default. Each variable has lines like "# name: A", "# type: matrix"
 * and "# rows: 3", and then its numbers. Those inside a structure or a cell array follow it in the
 * same way, and go by their own names. */
#include "api/formats/container.h"
#include "api/formats/entry.h"
#include "api/formats/formats.h"
#include "api/formats/report.h"

#define HEAD_LINES 8

typedef struct variable {
    span type, rest;
    size_t rows, columns, pages, nonzeros;
    bool by_columns; /* As all are that give "ndims". */
} variable;

static bool take_keyword(span *line, const char *keyword)
{
    span rest = *line;
    if (!(span_take(&rest, "# ") || span_take(&rest, "% ")) || !span_take(&rest, keyword) ||
        !span_take(&rest, ":"))
        return false;
    *line = span_trim(rest);
    return true;
}

static bool take_heading(span *text, span *name)
{
    span rest = *text;
    *name = span_take_line(&rest);
    if (!take_keyword(name, "name"))
        return false;
    span ahead = rest, type = span_take_line(&ahead);
    if (!take_keyword(&type, "type"))
        return false;
    *text = rest;
    return true;
}

bool is_octave_text(span text)
{
    span name;
    for (int lines = 0; lines < HEAD_LINES && !span_empty(text) && strchr("#%\r\n", *text.at);
         lines++) {
        if (take_heading(&text, &name))
            return true;
        span_take_line(&text);
    }
    return false;
}

static void read_dimensions(span count, variable *v)
{
    span line = span_take_line(&v->rest);
    v->by_columns = true;
    span_to_size(span_take_word(&line), &v->rows);
    span_to_size(span_take_word(&line), &v->columns);
    span_to_size(span_take_word(&line), &v->pages);
    if (!span_is(count, "2") && !(span_is(count, "3") && v->pages > 0))
        v->rows = 0;
}

static variable read_header(const candidate *item)
{
    variable v = {.type = span_of(""), .rest = item->content};
    while (span_starts(v.rest, "#") || span_starts(v.rest, "%")) {
        span line = span_take_line(&v.rest);
        if (take_keyword(&line, "type"))
            v.type = line;
        else if (take_keyword(&line, "rows"))
            span_to_size(line, &v.rows);
        else if (take_keyword(&line, "columns"))
            span_to_size(line, &v.columns);
        else if (take_keyword(&line, "nnz"))
            span_to_size(line, &v.nonzeros);
        else if (take_keyword(&line, "ndims"))
            read_dimensions(line, &v);
    }
    if (span_ends(v.type, "scalar"))
        v.rows = v.columns = 1;
    return v;
}

static void rank_variable(candidate *item)
{
    variable v = read_header(item);
    bool is_numeric = span_ends(v.type, "matrix") || span_ends(v.type, "scalar");
    if (!is_numeric || (v.rows == 0 && span_find(item->content, "rows: 0"))) {
        item->rank = RANK_OTHER;
    } else if (v.rows > 0) {
        item->rank = RANK_SHAPED;
        item->shape = (matrix_shape){v.rows, v.columns, v.pages, span_find(v.type, "complex")};
    }
}

static bool find_variables(reading *r, span text, container *box)
{
    candidate *item = NULL;
    for (size_t lines = 0; !span_empty(text); lines++) {
        span name;
        if (!take_heading(&text, &name)) {
            span_take_line(&text);
            if (item)
                item->content.end = text.at;
        } else if ((item = container_add(r, box, name, (span){text.at, text.at}))) {
            item->lines_before = lines + 1;
        } else {
            return false;
        }
    }
    for (size_t k = 0; k < box->count; k++)
        rank_variable(&box->items[k]);
    return true;
}

static bool refuse_word(reading *r, const candidate *item, span word, const char *expected)
{
    size_t line = item->lines_before + span_place(item->content, word.at).line;
    if (span_empty(word))
        return reading_refuse(r, MALFORMED_FILE,
                              "%s ends at line %zu, before its last entry. Is the file cut off?",
                              item->name, line);
    return reading_refuse(r, MALFORMED_FILE, "line %zu has '%.*s' where %s should stand.", line,
                          SPAN_SHOWN(word), expected);
}

static bool take_index(reading *r, const candidate *item, span *rest, size_t most, size_t *index)
{
    span word = span_take_word(rest);
    return (span_to_size(word, index) && --*index < most) || refuse_word(r, item, word, "an index");
}

static bool take_value(reading *r, const candidate *item, span *rest, size_t i, size_t j, matrix *m)
{
    span word = span_take_word(rest);
    entry found;
    if (m->shape.count == 0 && reading_skips(r, i, j) && !span_empty(word))
        return true;
    return (entry_read(word, ENTRY_CELL, &found) && found.is_complex <= m->shape.is_complex &&
            matrix_add(m, i, j, found.parts)) ||
           refuse_word(r, item, word, "a finite number");
}

static bool read_entries(reading *r, const candidate *item, variable *v, matrix *m)
{
    size_t rows = v->rows, columns = v->columns, count = matrix_members(m) * rows * columns;
    bool is_sparse = span_find(v->type, "sparse"), is_diagonal = span_find(v->type, "diagonal");
    count = is_sparse ? v->nonzeros : !is_diagonal ? count : rows < columns ? rows : columns;
    for (size_t k = 0; k < count; k++) {
        size_t i = k, j = k;
        if (is_sparse) {
            if (!take_index(r, item, &v->rest, rows, &i) ||
                !take_index(r, item, &v->rest, columns, &j))
                return false;
        } else if (!is_diagonal) {
            i = v->by_columns ? k / (rows * columns) * rows + k % rows : k / columns;
            j = v->by_columns ? k / rows % columns : k % columns;
        }
        if (!take_value(r, item, &v->rest, i, j, m))
            return false;
    }
    span more = span_take_word(&v->rest);
    return span_empty(more) || *more.at == '#' || *more.at == '%' ||
           refuse_word(r, item, more, "nothing more");
}

bool read_octave_text(reading *r, span text, matrix *m)
{
    container box;
    const candidate *item = container_open(r, &box) && find_variables(r, text, &box)
                                ? container_choose(r, &box, m)
                                : NULL;
    if (!item)
        return false;
    variable v = read_header(item);
    if (item->rank != RANK_SHAPED)
        return reading_refuse(
            r, "unsupported_matrix",
            "%s, of type '%.*s', is not read. Save full(%s), of two or three dimensions.",
            item->name, SPAN_SHOWN(v.type), item->name);
    if (!matrix_create(r, item->shape, m) || !read_entries(r, item, &v, m))
        return false;
    if (span_find(v.type, "float"))
        m->precision = SINGLE_PRECISION;
    return report_format(r, m, "octave");
}
