#include "api/formats/paste/cursor.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

#include "api/formats/notes.h"

#define MAX_QUOTED 30

static text_place place_of(const cursor *c)
{
    text_place place = span_place(c->document, c->rest.at);
    place.line += c->r->lines_before;
    return place;
}

bool cursor_refuse(const cursor *c, const char *expected)
{
    static const char *const not_finite[] = {"NaN", "nan",  "NA",   "Inf",
                                             "inf", "-Inf", "-inf", NULL};
    text_place place = place_of(c);
    span next = c->rest, word = c->rest;
    if (span_empty(next))
        return reading_refuse(c->r, "invalid_matrix",
                              "it is cut off at line %zu, where %s should follow.", place.line,
                              expected);
    if (span_size(next) > MAX_QUOTED)
        next.end = next.at + MAX_QUOTED;
    next = span_take_line(&next);
    if (starts_with_ellipsis(next))
        return reading_refuse(c->r, "invalid_matrix", "line %zu, column %zu has '%.*s': " CUT_SHORT,
                              place.line, place.column, SPAN_SHOWN(next));
    return reading_refuse(c->r, span_take_any(&word, not_finite) ? "not_finite" : "not_a_number",
                          "line %zu, column %zu has '%.*s' where %s should stand. Of expressions, "
                          "only fractions and complex numbers are read.",
                          place.line, place.column, SPAN_SHOWN(next), expected);
}

void cursor_skip(cursor *c, bool across_lines)
{
    span *rest = &c->rest;
    while (!span_empty(*rest)) {
        char next = *rest->at;
        if (next == ' ' || next == '\t' || (across_lines && is_space(next))) {
            rest->at++;
        } else if (next == '%' ||
                   (next == '#' &&
                    !starts_with_spreadsheet_error((span){
                        rest->at, rest->at + (span_size(*rest) < MAX_QUOTED ? span_size(*rest)
                                                                            : MAX_QUOTED)}))) {
            span ahead = *rest;
            rest->at = span_take_line(&ahead).end;
        } else if (!span_take(rest, "\u00a0")) {
            return;
        }
    }
}

bool cursor_take(cursor *c, const char *mark)
{
    cursor_skip(c, true);
    return span_take(&c->rest, mark);
}

bool cursor_expect(cursor *c, const char *mark)
{
    char quoted[32];
    if (cursor_take(c, mark))
        return true;
    snprintf(quoted, sizeof quoted, "'%s'", mark);
    return cursor_refuse(c, quoted);
}

span take_name(span *text)
{
    const char *start = text->at;
    while (!span_empty(*text) &&
           (isalpha((unsigned char)*text->at) || *text->at == '_' ||
            (*text->at == '.' && span_size(*text) > 1 && isalpha((unsigned char)text->at[1])) ||
            (text->at > start && is_digit(*text->at))))
        text->at++;
    return (span){start, text->at};
}

bool cursor_add_entry(cursor *c, entry_style style)
{
    span rest = c->rest;
    entry found;
    if (!entry_take(&rest, style, &found) || !isfinite(found.parts[0]) ||
        !isfinite(found.parts[1]) ||
        !(span_empty(rest) || (*rest.at && strchr(" ,;])}\t\r\n&\\\xc2", *rest.at))))
        return cursor_refuse(c, "a finite number");
    c->rest = rest;
    c->shape.is_complex |= found.is_complex;
    size_t i = c->by_columns ? c->column : c->rows, j = c->by_columns ? c->rows : c->column;
    if (c->m)
        memcpy(matrix_entry(c->m, i, j), found.parts, matrix_width(c->m) * sizeof(double));
    c->column++;
    return true;
}

bool cursor_end_row(cursor *c)
{
    if (c->column == 0)
        return true;
    if (c->rows > 0 && c->column != c->shape.columns)
        return reading_refuse(c->r, "ragged_rows",
                              "row %zu, which ends on line %zu, has length %zu, but the first row "
                              "has length %zu.",
                              c->rows + 1, place_of(c).line, c->column, c->shape.columns);
    c->shape.columns = c->column;
    c->column = 0;
    c->rows++;
    return true;
}
