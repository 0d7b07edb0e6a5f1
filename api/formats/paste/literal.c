/*     literal = [factor *] {call(} body {, arguments )} [* factor | / factor] */
#include <float.h>
#include <math.h>

#include "api/formats/paste/brackets.h"
#include "api/formats/paste/paste.h"
#include "api/formats/report.h"

#define MAX_CALLS 4
#define MAX_BRACKETED_LABEL 40

/* A factor before the body, and one after it. */
typedef struct scaling {
    entry before, after;
    bool divides;
    span texts[2];
} scaling;

static bool is_among(span name, const char *const *names)
{
    const char *dot = memrchr(name.at, '.', span_size(name));
    name.at = dot ? dot + 1 : name.at;
    while (*names && !span_is(name, *names))
        names++;
    return *names;
}

/* Those that leave the entries as they are. */
static bool is_constructor(span name)
{
    static const char *const names[] = {
        "array",   "asarray", "matrix",     "mat",   "tensor",    "sparse", "double", "single",
        "float64", "float32", "complexf64", "int64", "structure", "rbind",  "cbind",  NULL};
    return is_among(name, names);
}

static bool is_single(span name)
{
    static const char *const names[] = {"single", "float32", "complex64", NULL};
    return is_among(name, names);
}

/* A factor must be plainly one: followed by a star, or in LaTeX by the matrix itself. */
static bool take_factor(span *text, entry *factor)
{
    static const char *const times[] = {"*", ".*", "\\cdot", "\\times", "\u00d7", NULL};
    span rest = *text;
    if (!entry_take(&rest, ENTRY_TIGHT, factor))
        return false;
    while (span_take(&rest, " "))
        continue;
    bool has_sign = span_take_any(&rest, times);
    skip_latex_frame(&rest);
    rest.at = skip_spaces(rest.at, rest.end);
    skip_latex_frame(&rest);
    if (!has_sign && !starts_latex_matrix(rest))
        return false;
    *text = rest;
    return true;
}

static bool starts_with_number(span text)
{
    entry unused;
    return entry_take(&text, ENTRY_CELL, &unused);
}

/* R prints "[1,]" before a row, and a table's labels may be intervals such as [0,10]. */
static bool is_label(span text)
{
    size_t reach = span_size(text) < MAX_BRACKETED_LABEL ? span_size(text) : MAX_BRACKETED_LABEL;
    span inside = {text.at + 1, memchr(text.at, ']', reach)};
    if (*text.at != '[' || !inside.end || span_find(inside, ";") || span_find(inside, "[") ||
        span_find(inside, "\n") || span_find(inside, "\r"))
        return false;
    span rest = {inside.end + 1, text.end};
    while (!span_empty(rest) && *rest.at && strchr(" \t,;|", *rest.at))
        rest.at++;
    return span_ends(inside, " columns") || span_starts(rest, "[") ||
           starts_with_number((span){skip_spaces(rest.at, rest.end), rest.end});
}

/* A title may be in brackets too, as "[kN/m]" is. */
static bool starts_body(span text)
{
    static const char *const openers[] = {"[", "{", NULL};
    static const char *const starts[] = {"[", "{", "(", "...", "array(", "np.array(", NULL};
    if (starts_latex_matrix(text) || span_starts(text, "(("))
        return true;
    cursor c = {.rest = text};
    if (!span_take_any(&c.rest, openers) || is_label(text))
        return false;
    cursor_skip(&c, true);
    entry unused;
    return span_take_any(&c.rest, starts) || entry_take(&c.rest, ENTRY_TIGHT, &unused);
}

bool starts_literal(span text)
{
    entry unused;
    skip_latex_frame(&text);
    take_factor(&text, &unused);
    span name = take_name(&text);
    return span_empty(name)
               ? starts_body(text)
               : is_constructor(name) && (span_starts(text, "(") || span_starts(text, "["));
}

static bool take_type(cursor *c)
{
    static const char *const exact[] = {"float",  "float64", "double", "complex", "complex128",
                                        "object", "int",     "int64",  "int32",   "int16",
                                        "int8",   "uint8",   NULL};
    cursor start = *c;
    bool quoted = cursor_take(c, "'") || cursor_take(c, "\"");
    span name = take_name(&c->rest);
    c->rest.at += quoted && !span_empty(c->rest);
    c->is_single |= is_single(name);
    return is_single(name) || is_among(name, exact) ||
           cursor_refuse(&start, "a type such as float64");
}

static bool close_call(cursor *c)
{
    while (cursor_take(c, ",")) {
        cursor_skip(c, true);
        if (span_starts(c->rest, ")"))
            break;
        if ((span_take(&c->rest, "dtype") && !cursor_expect(c, "=")) || !take_type(c))
            return false;
    }
    return cursor_expect(c, ")");
}

static bool take_body(cursor *c, int calls)
{
    cursor start = *c;
    span name = take_name(&c->rest);
    if (span_empty(name))
        return starts_latex_matrix(c->rest) ? take_latex_matrix(c) : take_brackets(c);
    if (calls == MAX_CALLS || !is_constructor(name))
        return cursor_refuse(&start, "an opening bracket");
    c->is_single |= is_single(name);
    c->by_columns = span_is(name, "cbind");
    if (c->by_columns || span_is(name, "rbind"))
        return take_bound_vectors(c);
    if (span_starts(c->rest, "[")) /* Julia's Float64[1 2; 2 1] */
        return take_brackets(c);
    if (!cursor_expect(c, "("))
        return false;
    cursor_skip(c, true);
    return starts_r_vector(c->rest) ? take_r_matrix(c) : take_body(c, calls + 1) && close_call(c);
}

static bool take_last_factor(cursor *c, scaling *scale)
{
    static const char *const signs[] = {"*", ".*", "/", "./", "\\cdot", "\\times", NULL};
    skip_latex_frame(&c->rest);
    const char *start = c->rest.at;
    if (span_starts(c->rest, "//") || !span_take_any(&c->rest, signs))
        return true;
    scale->divides = c->rest.at[-1] == '/';
    cursor_skip(c, false);
    span rest = c->rest;
    /* After a division, 1/2 would be two of them. */
    if (!entry_take(&rest, ENTRY_TIGHT, &scale->after) || scale->after.is_complex ||
        (scale->divides && span_find((span){c->rest.at, rest.at}, "/")))
        return cursor_refuse(c, "a real factor");
    c->rest = rest;
    scale->texts[1] = (span){start, rest.at};
    skip_latex_frame(&c->rest);
    return true;
}

/* A transpose, an index or a sum after it would make it another matrix. */
static bool end_statement(cursor *c)
{
    static const char *const ends[] = {";", ",", "//MatrixForm", "// MatrixForm", NULL};
    bool has_mark = span_take_any(&c->rest, ends);
    if (!has_mark && span_starts(c->rest, ".") &&
        (span_size(c->rest) == 1 || is_space(c->rest.at[1])))
        c->rest.at++;
    cursor_skip(c, false);
    return has_mark || span_empty(c->rest) || is_space(*c->rest.at) ||
           cursor_refuse(c, "the end of the matrix");
}

static bool take_literal(cursor *c, scaling *scale)
{
    *scale =
        (scaling){.before.parts = {1}, .after.parts = {1}, .texts = {span_of(""), span_of("")}};
    skip_latex_frame(&c->rest);
    const char *start = c->rest.at;
    entry factor;
    if (take_factor(&c->rest, &factor)) {
        scale->before = factor;
        scale->texts[0] = span_trim((span){start, c->rest.at});
    }
    if (!take_body(c, 0) || !take_last_factor(c, scale) || !end_statement(c))
        return false;
    c->shape.is_complex |= scale->before.is_complex;
    if (c->shape.count == 0)
        c->shape.rows = c->by_columns ? c->shape.columns : c->rows;
    if (c->by_columns)
        c->shape.columns = c->rows;
    return true;
}

bool literal_measure(reading *r, span document, span *rest, matrix_shape *shape)
{
    cursor c = {.r = r, .document = document, .rest = *rest};
    scaling unused;
    bool ok = take_literal(&c, &unused);
    *rest = c.rest;
    *shape = c.shape;
    return ok;
}

/* In the order and the precision in which the program would. */
static void apply_scaling(const scaling *scale, bool in_single, matrix *m)
{
    const double *by = scale->before.parts, after = scale->after.parts[0];
    size_t width = matrix_width(m);
    double *end = matrix_entry(m, matrix_members(m) * m->shape.rows, 0);
    for (double *value = m->entries; value < end; value += width) {
        double parts[2] = {value[0], value[width - 1]};
        for (size_t part = 0; part < width; part++) {
            double x = by[0] * parts[part];
            if (scale->before.is_complex)
                x += (part ? by[1] : -by[1]) * parts[1 - part];
            x = scale->divides ? x / after : x * after;
            value[part] = in_single ? (fabs(x) > FLT_MAX ? INFINITY : (float)x) : x;
        }
    }
}

bool literal_read(reading *r, span text, matrix_shape shape, matrix *m)
{
    cursor c = {.r = r, .document = text, .rest = text, .m = m};
    scaling scale;
    if (!matrix_create(r, shape, m) || !take_literal(&c, &scale))
        return false;
    bool is_scaled = !span_empty(scale.texts[0]) || !span_empty(scale.texts[1]);
    if (is_scaled || c.is_single)
        apply_scaling(&scale, c.is_single, m);
    if (c.is_single)
        m->precision = SINGLE_PRECISION;
    return matrix_check_finite(r, m) && report_format(r, m, "literal") &&
           (!is_scaled || report_factor(r, m, scale.texts[0], scale.texts[1]));
}
