#include "api/formats/paste/brackets.h"

static const char *const environments[] = {"\\begin{bmatrix",     "\\begin{pmatrix",
                                           "\\begin{matrix",      "\\begin{Bmatrix",
                                           "\\begin{vmatrix",     "\\begin{Vmatrix",
                                           "\\begin{array",       "\\begin{tabular",
                                           "\\begin{smallmatrix", NULL};

void skip_latex_frame(span *text)
{
    static const char *const frames[] = {" ",
                                         "$",
                                         "\\[",
                                         "\\]",
                                         "\\(",
                                         "\\)",
                                         "\\left[",
                                         "\\left(",
                                         "\\right]",
                                         "\\right)",
                                         "\\displaystyle",
                                         "\\begin{equation}",
                                         "\\begin{equation*}",
                                         "\\end{equation}",
                                         "\\end{equation*}",
                                         NULL};
    while (span_take_any(text, frames))
        continue;
}

bool starts_latex_matrix(span text)
{
    return span_take_any(&text, environments);
}

static bool skip_past(cursor *c, char closer)
{
    const char *end = memchr(c->rest.at, closer, span_size(c->rest));
    c->rest.at = end ? end + 1 : c->rest.end;
    return end || cursor_refuse(c, "a closing bracket");
}

static void skip_spacing(cursor *c)
{
    static const char *const spacing[] = {"\\hline",      "\\toprule", "\\midrule", "\\bottomrule",
                                          "\\phantom{-}", "\\,",       "\\;",       "\\!",
                                          "\\ ",          "~",         NULL};
    do
        cursor_skip(c, true);
    while (span_take_any(&c->rest, spacing));
}

static bool take_opening(cursor *c)
{
    span_take_any(&c->rest, environments);
    bool has_columns = c->rest.at[-1] != 'x';
    if (!skip_past(c, '}') || (span_take(&c->rest, "[") && !skip_past(c, ']')))
        return false;
    if (!has_columns || !cursor_take(c, "{"))
        return true;
    for (int open = 1; open > 0 && !span_empty(c->rest); c->rest.at++)
        open += (*c->rest.at == '{') - (*c->rest.at == '}');
    return true;
}

static bool take_row(cursor *c)
{
    do {
        skip_spacing(c);
        if (!cursor_add_entry(c, ENTRY_LATEX))
            return false;
        skip_spacing(c);
    } while (span_take(&c->rest, "&"));
    if (!cursor_end_row(c))
        return false;
    if (span_take(&c->rest, "\\\\"))
        return !span_take(&c->rest, "[") || skip_past(c, ']');
    return span_take(&c->rest, "\\cr") || span_starts(c->rest, "\\end{") ||
           cursor_refuse(c, "'&' or '\\\\'");
}

bool take_latex_matrix(cursor *c)
{
    if (!take_opening(c))
        return false;
    for (skip_spacing(c); !span_take(&c->rest, "\\end{"); skip_spacing(c))
        if (!take_row(c))
            return false;
    return skip_past(c, '}');
}
