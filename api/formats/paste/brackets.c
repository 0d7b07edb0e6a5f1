#include "api/formats/paste/brackets.h"

#define MAX_DEPTH 3

typedef struct nesting {
    bool has_commas, has_blanks; /* Between things on one line. */
    int row_depth;               /* Or 0 until the first row. */
} nesting;

static bool is_at_line_break(const cursor *c)
{
    return !span_empty(c->rest) && (*c->rest.at == '\n' || *c->rest.at == '\r');
}

/* MATLAB's "..." continues a line that it ends. Anywhere else it stands for what was left out. */
static void skip_continuations(cursor *c)
{
    for (cursor ahead = *c; span_take(&ahead.rest, "..."); ahead = *c) {
        cursor_skip(&ahead, false);
        if (!is_at_line_break(&ahead))
            return;
        span_take_line(&ahead.rest);
        cursor_skip(&ahead, false);
        *c = ahead;
    }
}

static bool refuse_mixture(const cursor *c)
{
    text_place place = span_place(c->document, c->rest.at);
    return reading_refuse(c->r, "ambiguous_number",
                          "by line %zu, column %zu both commas and blanks separate the entries, so "
                          "a comma may be a part of a number. Use one of them, and decimal points.",
                          c->r->lines_before + place.line, place.column);
}

/* What follows an entry. A comma that touches digits on both sides may be inside one number. */
static bool take_separator(cursor *c, bool is_flat, nesting *found)
{
    const char *start = c->rest.at;
    cursor_skip(c, !is_flat);
    if (is_flat)
        skip_continuations(c);
    if (span_take(&c->rest, ",")) {
        bool touches = c->rest.at == start + 1 && !span_empty(c->rest) && is_digit(*c->rest.at);
        found->has_commas |= touches || !is_flat;
        if (touches && *c->rest.at == '0' && span_size(c->rest) > 1 && is_digit(c->rest.at[1]))
            return cursor_refuse(c, "a number without thousands separators");
        cursor_skip(c, !is_flat);
        if (is_flat)
            skip_continuations(c);
    } else if (!span_empty(c->rest) && !strchr(";])}\r\n", *c->rest.at)) {
        if (c->rest.at == start || starts_with_ellipsis(c->rest))
            return cursor_refuse(c, "a separator");
        found->has_blanks = true;
    }
    return !(found->has_commas && found->has_blanks) || refuse_mixture(c);
}

/* A semicolon or a line break ends a row. */
static bool take_flat_rows(cursor *c, const char *closer)
{
    nesting found = {0};
    cursor_skip(c, false);
    skip_continuations(c);
    while (!span_take(&c->rest, closer)) {
        bool is_semicolon = span_starts(c->rest, ";") && !span_starts(c->rest, ";;");
        if (!is_semicolon && !is_at_line_break(c)) {
            if (!cursor_add_entry(c, ENTRY_TIGHT) || !take_separator(c, true, &found))
                return false;
            continue;
        }
        if (!cursor_end_row(c))
            return false;
        found = (nesting){0};
        c->rest.at++;
        cursor_skip(c, false);
        if (is_semicolon)
            skip_continuations(c);
    }
    return cursor_end_row(c);
}

/* Returns the mark that closes it, or NULL if no list starts here. */
static const char *take_opener(cursor *c)
{
    static const char *const vectors[] = {"c(", "array([", "np.array([", NULL};
    span rest = c->rest;
    entry unused;
    if (span_take_any(&c->rest, vectors))
        return c->rest.at[-1] == '(' ? ")" : "])";
    if (span_take(&c->rest, "["))
        return "]";
    if (span_take(&c->rest, "{"))
        return "}";
    return span_starts(rest, "(") && !entry_take(&rest, ENTRY_LOOSE, &unused) &&
                   span_take(&c->rest, "(")
               ? ")"
               : NULL;
}

static bool is_at_opener(const cursor *c)
{
    cursor ahead = *c;
    cursor_skip(&ahead, true);
    return take_opener(&ahead);
}

/* NumPy wraps a long row over several lines. */
static bool take_row(cursor *c, const char *closer, nesting *found)
{
    cursor_skip(c, true);
    do {
        if (!cursor_add_entry(c, ENTRY_LOOSE) || !take_separator(c, false, found))
            return false;
    } while (!span_take(&c->rest, closer));
    return cursor_end_row(c);
}

static bool end_member(cursor *c)
{
    if (c->shape.count++ == 0)
        c->shape.rows = c->rows;
    return c->rows == c->shape.count * c->shape.rows ||
           reading_refuse(c->r, "ragged_rows",
                          "member %zu has not the first member's %zu rows. A stack's members must "
                          "all have one shape.",
                          c->shape.count, c->shape.rows);
}

/* In MATLAB and Julia, [[1 2], [3 4]] and [[1, 2] [3, 4]] are not rows: hence one kind of mark. */
static bool take_gap_between_lists(cursor *c, nesting *found)
{
    cursor_skip(c, false);
    if (span_take(&c->rest, ","))
        found->has_commas = true;
    else if (!span_take(&c->rest, ";") && !is_at_line_break(c) && is_at_opener(c))
        found->has_blanks = true;
    cursor_skip(c, true);
    return !(found->has_commas && found->has_blanks) || refuse_mixture(c);
}

static bool take_lists(cursor *c, const char *closer, int depth, nesting *found)
{
    cursor_skip(c, true);
    do {
        const char *inner = take_opener(c);
        if (!inner)
            return cursor_refuse(c, "a row in brackets");
        bool is_row = !is_at_opener(c);
        if (is_row && found->row_depth == 0)
            found->row_depth = depth + 1;
        if (is_row ? found->row_depth != depth + 1
                   : found->row_depth == depth + 1 || depth + 1 == MAX_DEPTH)
            return cursor_refuse(c, is_row ? "a row in brackets" : "a finite number");
        if (is_row ? !take_row(c, inner, found)
                   : !take_lists(c, inner, depth + 1, found) || !end_member(c))
            return false;
        if (!take_gap_between_lists(c, found))
            return false;
    } while (!span_take(&c->rest, closer));
    return true;
}

/* mpmath and SymPy print each row in brackets of its own, one below the other. */
static bool take_next_printed_row(cursor *c)
{
    span rest = c->rest;
    if (!span_empty(span_trim(span_take_line(&rest))))
        return false;
    rest.at = skip_spaces(rest.at, rest.end);
    if (!span_take(&rest, "["))
        return false;
    c->rest = rest;
    return true;
}

bool take_brackets(cursor *c)
{
    const char *closer = take_opener(c);
    if (!closer)
        return cursor_refuse(c, "an opening bracket");
    if (is_at_opener(c))
        return take_lists(c, closer, 1, &(nesting){0});
    size_t lists = 0;
    do {
        if (!take_flat_rows(c, closer))
            return false;
    } while (c->rows == ++lists && take_next_printed_row(c));
    return lists == 1 || c->rows == lists || cursor_refuse(c, "nothing more");
}

bool take_bound_vectors(cursor *c)
{
    return cursor_expect(c, "(") && take_lists(c, ")", 1, &(nesting){.row_depth = 2});
}
