/* matrix(c(...), nrow = 3, byrow = TRUE), and what dput() writes: structure(c(...), dim = c(3L,
 * 3L), dimnames = list(...)). The shape follows the entries, so these are counted, and then read
 * again. */
#include "api/formats/paste/brackets.h"
#include "api/text/encoding.h"

#define BYTES_PER_LABEL 96

typedef struct arguments {
    size_t rows, columns, unnamed;
    bool by_rows;
} arguments;

bool starts_r_vector(span text)
{
    cursor c = {.rest = text};
    return (!cursor_take(&c, "data") || cursor_take(&c, "=")) && cursor_take(&c, "c(");
}

/* A `length` of 0 makes one row of all. */
static bool take_vector(cursor *c, size_t length)
{
    do {
        cursor_skip(c, true);
        if (!cursor_add_entry(c, ENTRY_LOOSE) || (c->column == length && !cursor_end_row(c)))
            return false;
    } while (cursor_take(c, ","));
    return cursor_expect(c, ")");
}

static bool take_size(cursor *c, size_t *size)
{
    cursor_skip(c, true);
    if (!span_to_size(span_take_digits(&c->rest), size) || *size == 0)
        return cursor_refuse(c, "a number of rows or columns");
    span_take(&c->rest, "L");
    return true;
}

static bool take_flag(cursor *c, bool *flag)
{
    *flag = cursor_take(c, "TRUE") || cursor_take(c, "T");
    return *flag || cursor_take(c, "FALSE") || cursor_take(c, "F") ||
           cursor_refuse(c, "TRUE or FALSE");
}

static bool take_label(cursor *c, json_t *labels)
{
    cursor_skip(c, true);
    char quote = span_starts(c->rest, "'") ? '\'' : '"', text[MAX_LABEL_SIZE];
    size_t size = 0;
    const char *at = c->rest.at + !span_empty(c->rest);
    for (; at < c->rest.end && *at != quote && *at && size < sizeof text; at++) {
        at += *at == '\\' && at + 1 < c->rest.end && at[1];
        text[size++] = *at;
    }
    if (at == c->rest.end || *c->rest.at != quote || *at != quote ||
        !encoding_is_utf8((span){text, text + size}))
        return cursor_refuse(c, "a name in quotes, of at most 256 bytes");
    c->rest.at = at + 1;
    return !labels || (reading_reserve(c->r, size + BYTES_PER_LABEL) &&
                       (json_array_append_new(labels, json_stringn(text, size)) == 0 ||
                        api_out_of_memory(c->r->error)));
}

/* `labels` is NULL the first time. */
static bool take_labels(cursor *c, json_t **labels, size_t count)
{
    if (cursor_take(c, "NULL"))
        return true;
    if (!cursor_expect(c, "c("))
        return false;
    if (labels) {
        json_decref(*labels);
        if (!(*labels = json_array()))
            return api_out_of_memory(c->r->error);
    }
    do {
        if (!take_label(c, labels ? *labels : NULL))
            return false;
    } while (cursor_take(c, ","));
    return cursor_expect(c, ")") &&
           (!labels || json_array_size(*labels) == count ||
            reading_refuse(c->r, "invalid_matrix",
                           "dimnames has %zu names where the matrix needs %zu.",
                           json_array_size(*labels), count));
}

static bool take_dimnames(cursor *c)
{
    matrix *m = c->m;
    return cursor_expect(c, "list(") &&
           take_labels(c, m ? &m->labels : NULL, m ? m->shape.rows : 0) && cursor_expect(c, ",") &&
           take_labels(c, m ? &m->column_labels : NULL, m ? m->shape.columns : 0) &&
           cursor_expect(c, ")");
}

static bool take_argument(cursor *c, arguments *given)
{
    static const char *const in_order[] = {"nrow", "ncol", "byrow"};
    cursor_skip(c, true);
    cursor ahead = *c;
    span name = take_name(&ahead.rest);
    cursor start = *c;
    if (cursor_take(&ahead, "="))
        *c = ahead;
    else if (given->unnamed < 3)
        name = span_of(in_order[given->unnamed++]);

    if (span_is(name, "nrow") && given->rows == 0)
        return take_size(c, &given->rows);
    if (span_is(name, "ncol") && given->columns == 0)
        return take_size(c, &given->columns);
    if (span_is(name, "byrow"))
        return take_flag(c, &given->by_rows);
    if (span_is(name, "dim") || span_is(name, ".Dim"))
        return cursor_expect(c, "c(") && take_size(c, &given->rows) && cursor_expect(c, ",") &&
               take_size(c, &given->columns) && cursor_expect(c, ")");
    if (span_is(name, "dimnames") || span_is(name, ".Dimnames"))
        return take_dimnames(c);
    return cursor_refuse(&start, "nrow, ncol, byrow, dim or dimnames");
}

/* R would repeat entries that are too few. */
static bool settle_shape(reading *r, size_t count, arguments *given)
{
    if (given->rows == 0)
        given->rows = given->columns ? count / given->columns : count;
    if (given->columns == 0)
        given->columns = count / given->rows;
    return (given->rows > 0 && count % given->rows == 0 && count / given->rows == given->columns) ||
           reading_refuse(r, "invalid_matrix",
                          "its %zu entries do not fill %zu rows and %zu columns.", count,
                          given->rows, given->columns);
}

bool take_r_matrix(cursor *c)
{
    if (cursor_take(c, "data"))
        cursor_take(c, "=");
    cursor_take(c, "c(");
    cursor counting = *c;
    counting.m = NULL;
    if (!take_vector(&counting, 0))
        return false;
    arguments given = {0};
    counting.m = c->m;
    while (cursor_take(&counting, ","))
        if (!take_argument(&counting, &given))
            return false;
    if (!cursor_expect(&counting, ")") || !settle_shape(c->r, counting.column, &given))
        return false;
    c->by_columns = !given.by_rows;
    bool ok = take_vector(c, given.by_rows ? given.columns : given.rows);
    c->rest = counting.rest;
    return ok;
}
