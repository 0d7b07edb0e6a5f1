/* A data frame, as pandas' to_json writes it in each orientation:
 *
 *   columns, index  {"a": {"a": 2, "b": 1}, "b": ...}     which of the two it is does not show
 *   records         [{"a": 2, "b": 1}, ...]               or with lines=True, one on each line
 *   split           {"columns": [...], "index": [...], "data": rows}
 *   table           {"schema": {"primaryKey": [...], ...}, "data": records} */
#include <math.h>

#include "api/formats/formats.h"
#include "api/formats/report.h"

#define BYTES_PER_LABEL 96

/* Walks an object's members, a list's items, or values that only follow one another. */
typedef struct walk {
    json_text rest;
    char closer; /* Or 0. */
    bool ended;
    json_text key, value;
} walk;

typedef struct frame {
    json_text lines; /* Each an object: a row, or under a key a column. */
    bool is_keyed, is_bare;
    span label_key; /* The member of a record that is its label, with its quotes. */
    span first;
    span *keys; /* Those of the first line, which all others must have. */
    size_t key_count;
} frame;

static walk walk_of(json_text text, bool is_bare)
{
    walk w = {.rest = text, .key.value = span_of("")};
    if (!is_bare && scan_take(&w.rest.value, '{'))
        w.closer = '}';
    else if (!is_bare && scan_take(&w.rest.value, '['))
        w.closer = ']';
    w.ended = w.closer && scan_take(&w.rest.value, w.closer);
    return w;
}

static bool take_key(reading *r, walk *w)
{
    return w->closer != '}' ||
           (scan_value(r, &w->rest, &w->key) &&
            ((*w->key.value.at == '"' && scan_take(&w->rest.value, ':')) ||
             scan_refuse(r, w->rest.document, w->key.value.at, "a name in double quotes and ':'")));
}

static bool take_value(reading *r, walk *w)
{
    span *rest = &w->rest.value;
    if (!scan_value(r, &w->rest, &w->value))
        return false;
    w->ended = w->closer ? scan_take(rest, w->closer) : span_empty(span_trim(*rest));
    if (w->ended)
        return scan_end(r, w->rest);
    return !w->closer || scan_take(rest, ',') ||
           scan_refuse(r, w->rest.document, rest->at, "',' or a closing bracket");
}

static bool take_next(reading *r, walk *w)
{
    return take_key(r, w) && take_value(r, w);
}

static bool is_key(const walk *w, const char *quoted)
{
    return span_equal(w->key.value, span_of(quoted));
}

static bool starts_with_number(span text)
{
    double unused;
    return scan_number(&text, &unused) || span_starts(span_trim(text), "null");
}

/* A job has "matrix", and our own objects have "format" or "real"; neither holds plain numbers
 * under the keys of its first member. */
bool is_json_frame(span text)
{
    api_error unused;
    reading r = {.error = &unused, .name = ""};
    walk w = walk_of((json_text){text, text}, false);
    if (w.closer == ']')
        return scan_take(&w.rest.value, '{');
    bool has_data = false, has_axes = false, has_numbers = false;
    for (size_t k = 0; !w.ended && take_key(&r, &w); k++) {
        if (is_key(&w, "\"matrix\"") || is_key(&w, "\"format\"") || is_key(&w, "\"real\""))
            return false;
        has_data |= is_key(&w, "\"data\"");
        has_axes |= is_key(&w, "\"columns\"") || is_key(&w, "\"schema\"");
        if (!take_value(&r, &w))
            return w.ended && scan_take(&w.rest.value, '{') && starts_with_number(w.value.value);
        walk inner = walk_of(w.value, false);
        if (k == 0 && inner.closer == '}' && !inner.ended && take_key(&r, &inner))
            has_numbers = starts_with_number(inner.rest.value);
    }
    return w.ended && (has_numbers || (has_data && has_axes));
}

/* A label that is no string stays as it is written. */
static bool add_label(reading *r, json_t **labels, json_text text)
{
    json_t *label = scan_load(r, text);
    if (label && !json_is_string(label)) {
        json_decref(label);
        if (!(label = json_stringn(text.value.at, span_size(text.value))))
            return api_out_of_memory(r->error);
    }
    if (!label)
        return false;
    if (!*labels)
        *labels = json_array();
    size_t size = json_string_length(label);
    if (json_array_append_new(*labels, label) != 0)
        return api_out_of_memory(r->error);
    return size <= MAX_LABEL_SIZE
               ? reading_reserve(r, BYTES_PER_LABEL)
               : reading_refuse(r, "too_large", "the label %.*s... is longer than %d bytes.",
                                SPAN_SHOWN(text.value), MAX_LABEL_SIZE);
}

/* Without a primary key, a first or last member that is a string is the label, as R writes "_row".
 */
static bool measure(reading *r, frame *f, size_t *lines, size_t *length)
{
    *lines = *length = 0;
    for (walk w = walk_of(f->lines, f->is_bare); !w.ended; ++*lines) {
        if (!take_next(r, &w))
            return false;
        if (*w.value.value.at != '{')
            return reading_refuse(r, "invalid_matrix",
                                  "item %zu is %.*s, but the first is an object.", *lines + 1,
                                  SPAN_SHOWN(w.value.value));
        f->first = *lines == 0 ? w.value.value : f->first;
    }
    for (walk w = walk_of((json_text){f->lines.document, f->first}, false);
         *lines > 0 && !w.ended;) {
        if (!take_next(r, &w))
            return false;
        span inside = {w.value.value.at + 1, w.value.value.end};
        if (!f->is_keyed && span_empty(f->label_key) && *w.value.value.at == '"' &&
            (*length == 0 || w.ended) &&
            !(scan_number(&inside, &(double){0}) && span_size(inside) == 1 &&
              !is_key(&w, "\"_row\"")))
            f->label_key = w.key.value;
        *length += !span_equal(w.key.value, f->label_key);
        f->key_count++;
    }
    return true;
}

static bool read_number(reading *r, const walk *w, size_t i, size_t j, matrix *m)
{
    span text = w->value.value;
    double *entry = matrix_entry(m, i, j);
    return reading_skips(r, i, j) ||
           (scan_number(&text, entry) && span_empty(text) && isfinite(*entry)) ||
           reading_refuse(r, span_is(w->value.value, "null") ? "not_finite" : "not_a_number",
                          "row %zu, column %zu, under %.*s, is %.*s. Every entry must be a finite "
                          "JSON number.",
                          i + 1, j + 1, SPAN_SHOWN(w->key.value), SPAN_SHOWN(w->value.value));
}

static bool read_line(reading *r, const frame *f, json_text line, size_t k, matrix *m)
{
    json_t **across = f->is_keyed ? &m->labels : &m->column_labels;
    walk w = walk_of(line, false);
    for (size_t key = 0, place = 0; !w.ended || key < f->key_count; key++) {
        bool both = !w.ended && key < f->key_count;
        if (both && !take_next(r, &w))
            return false;
        if (both && k == 0)
            f->keys[key] = w.key.value;
        if (!both || !span_equal(w.key.value, f->keys[key]))
            return reading_refuse(r, "ragged_rows",
                                  "object %zu has not the keys of the first, in their order.",
                                  k + 1);
        if (span_equal(w.key.value, f->label_key)) {
            if (!add_label(r, &m->labels, w.value))
                return false;
            continue;
        }
        if ((k == 0 && !add_label(r, across, w.key)) ||
            !read_number(r, &w, f->is_keyed ? place : k, f->is_keyed ? k : place, m))
            return false;
        place++;
    }
    return true;
}

static bool read_lines(reading *r, frame f, matrix *m)
{
    size_t lines, length;
    if (!measure(r, &f, &lines, &length) ||
        !matrix_create(r,
                       (matrix_shape){.rows = f.is_keyed ? length : lines,
                                      .columns = f.is_keyed ? lines : length},
                       m))
        return false;
    if (!(f.keys = reading_scratch(r, f.key_count * sizeof *f.keys)))
        return false;
    walk w = walk_of(f.lines, f.is_bare);
    for (size_t k = 0; k < lines; k++)
        if (!take_next(r, &w) || (f.is_keyed && !add_label(r, &m->column_labels, w.key)) ||
            !read_line(r, &f, w.value, k, m))
            return false;
    return !f.is_keyed || (r->hints.kind == API_SYMMETRIC_PROBLEM && !r->hints.triangle) ||
           reading_warn(r, "its outer keys were taken as the columns, as pandas writes them by "
                           "default. With orient='index' it is transposed.");
}

static bool read_axis(reading *r, const json_text *list, json_t **labels)
{
    if (list && *list->value.at != '[')
        return reading_refuse(r, "invalid_matrix", "columns and index must be lists.");
    for (walk w = list ? walk_of(*list, false) : (walk){.ended = true}; !w.ended;)
        if (!take_next(r, &w) || !add_label(r, labels, w.value))
            return false;
    return true;
}

static bool read_table_orientation(reading *r, json_text schema, json_text data, matrix *m)
{
    json_members members;
    frame f = {.lines = data, .label_key = span_of(""), .first = span_of("")};
    if (!scan_members(r, schema, &members))
        return false;
    const json_text *key = scan_member(&members, "primaryKey");
    walk w = key ? walk_of(*key, false) : (walk){.ended = true};
    if (!w.ended) {
        if (!take_next(r, &w))
            return false;
        if (!w.ended)
            return reading_refuse(r, "invalid_matrix",
                                  "its index has several levels. Write it with orient='split'.");
        f.label_key = w.value.value;
    }
    return read_lines(r, f, m);
}

static bool read_orientation(reading *r, json_text text, matrix *m)
{
    frame f = {.lines = text, .label_key = span_of(""), .first = span_of("")};
    walk w = walk_of(text, false);
    if (w.closer == ']')
        return read_lines(r, f, m);
    json_text rest = text, whole;
    if (!scan_value(r, &rest, &whole) || !take_next(r, &w))
        return false;
    f.is_bare = !span_empty(span_trim(rest.value));
    f.is_keyed = !f.is_bare && *w.value.value.at == '{' && !is_key(&w, "\"schema\"");
    if (f.is_bare || f.is_keyed)
        return read_lines(r, f, m);

    json_members members;
    if (!scan_members(r, text, &members))
        return false;
    const json_text *data = scan_member(&members, "data"),
                    *schema = scan_member(&members, "schema");
    const json_text *index = scan_member(&members, "index"),
                    *columns = scan_member(&members, "columns");
    if (!data || *data->value.at != '[' ||
        members.count != (size_t)(schema ? 2 : 1 + (index != NULL) + (columns != NULL)))
        return reading_refuse(r, "invalid_matrix",
                              "a data frame has a list called data, and beside it only columns and "
                              "index, or schema.");
    if (schema)
        return read_table_orientation(r, *schema, *data, m);
    return read_json_rows(r, *data, m) && read_axis(r, index, &m->labels) &&
           read_axis(r, columns, &m->column_labels);
}

bool read_json_frame(reading *r, json_text text, matrix *m)
{
    return read_orientation(r, text, m) && matrix_settle_labels(r, m) &&
           report_format(r, m, "pandas-json");
}
