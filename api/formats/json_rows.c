/* A JSON list of rows, or of a stack's members, in two passes: one that only finds these items, and
 * so the shape, and one that converts them in parallel. */
#include <stdio.h>

#include "api/formats/formats.h"
#include "api/formats/json_row.h"
#include "api/parallel.h"

typedef struct outline {
    json_text text;
    span *items;
    size_t item_count;
    matrix_shape shape;
} outline;

typedef struct conversion {
    const reading *r;
    const outline *list;
    matrix *m;
    size_t part; /* 0 for the real part, 1 for the imaginary one. */
} conversion;

/* Walks a list of lists. Start with `rest` at the opening bracket. */
typedef struct item_walk {
    json_text rest;
    const char *noun;
    size_t count;
    bool ended;
} item_walk;

static item_walk walk_items(json_text list, const char *noun)
{
    item_walk walk = {.rest = list, .noun = noun};
    scan_take(&walk.rest.value, '[');
    walk.ended = scan_take(&walk.rest.value, ']');
    return walk;
}

static bool take_item(reading *r, item_walk *walk, json_text *item)
{
    if (!scan_value(r, &walk->rest, item))
        return false;
    walk->count++;
    if (*item->value.at != '[')
        return reading_refuse(r, "invalid_matrix",
                              "%s %zu is %.*s, not a list. Write rows, as in [[2, 1], [1, 2]].",
                              walk->noun, walk->count, SPAN_SHOWN(item->value));
    walk->ended = scan_take(&walk->rest.value, ']');
    return walk->ended || scan_take(&walk->rest.value, ',') ||
           scan_refuse(r, item->document, walk->rest.value.at, "',' or ']'");
}

/* Counts all items, and keeps as many as `capacity`. */
static bool find_items(reading *r, json_text list, const char *noun, span *items, size_t capacity,
                       size_t *count)
{
    item_walk walk = walk_items(list, noun);
    while (!walk.ended) {
        json_text item;
        if (!take_item(r, &walk, &item))
            return false;
        if (walk.count <= capacity)
            items[walk.count - 1] = item.value;
    }
    *count = walk.count;
    return scan_end(r, walk.rest);
}

static bool is_stack(span text)
{
    size_t depth = 0;
    while (depth < 3 && scan_take(&text, '['))
        depth++;
    return depth == 3;
}

/* Of a matrix, or of a stack's first member. An eigenproblem's rows are held to the square's length
 * as they are read, unless they could not possibly fill it: thousands of empty rows must not claim
 * the memory of a full matrix. */
static bool find_columns(reading *r, span text, span first_row, matrix_shape *shape)
{
    size_t n = shape->columns = shape->rows;
    if (n == 0 || r->hints.triangle)
        return true;
    size_t length = json_row_length(first_row);
    if (r->hints.kind == API_SVD_PROBLEM) {
        shape->columns = length;
    } else if (length != n && (n > r->limits->max_n || span_size(text) / n < n)) {
        json_row_fail_length(r, *shape, 0, length);
        return false;
    }
    return true;
}

static bool find_outline(reading *r, json_text text, outline *list)
{
    bool stacked = is_stack(text.value);
    const char *noun = stacked ? "member" : "row";
    size_t capacity = span_size(text.value) / 2 + 1;
    if (capacity > r->limits->max_n)
        capacity = r->limits->max_n;
    *list = (outline){.text = text, .items = reading_scratch(r, capacity * sizeof(span))};
    if (!list->items || !find_items(r, text, noun, list->items, capacity, &list->item_count))
        return false;

    span first = list->item_count > 0 ? list->items[0] : text.value, first_row = first;
    list->shape = (matrix_shape){.rows = list->item_count, .count = stacked ? list->item_count : 0};
    if ((stacked && !find_items(r, (json_text){text.document, first}, "row", &first_row, 1,
                                &list->shape.rows)) ||
        !find_columns(r, stacked ? first : text.value, first_row, &list->shape) ||
        !matrix_check_shape(r, list->shape))
        return false;
    if (list->item_count <= capacity)
        return true;
    list->items = reading_scratch(r, list->item_count * sizeof(span));
    return list->items &&
           find_items(r, text, noun, list->items, list->item_count, &list->item_count);
}

static bool read_member(reading *r, const conversion *work, size_t k)
{
    matrix_shape shape = work->m->shape;
    item_walk walk =
        walk_items((json_text){work->list->text.document, work->list->items[k]}, "row");
    while (!walk.ended && walk.count < shape.rows) {
        size_t i = walk.count;
        double *entries = matrix_entry(work->m, k * shape.rows + i, 0) + work->part;
        json_text row;
        if (!take_item(r, &walk, &row) || !json_row_read(r, row, shape, i, entries))
            return false;
    }
    return (walk.ended && walk.count == shape.rows) ||
           reading_refuse(r, "ragged_rows",
                          "it has %s rows than the first member's %zu. A stack's members must all "
                          "have one shape.",
                          walk.ended ? "fewer" : "more", shape.rows);
}

static bool read_item(reading *r, const conversion *work, size_t k)
{
    if (work->m->shape.count > 0)
        return read_member(r, work, k);
    json_text row = {work->list->text.document, work->list->items[k]};
    return json_row_read(r, row, work->m->shape, k, matrix_entry(work->m, k, 0) + work->part);
}

static bool try_item(void *context, size_t k)
{
    const conversion *work = context;
    api_error unused;
    reading own = reading_aside(work->r, &unused);
    return read_item(&own, work, k);
}

static bool convert(reading *r, const outline *list, size_t part, matrix *m)
{
    conversion work = {r, list, m, part};
    unsigned threads = reading_threads(r, span_size(list->text.value));
    size_t failed = api_parallel_for(list->item_count, threads, try_item, &work);
    if (failed == list->item_count)
        return true;

    char name[128], member[32] = "";
    if (m->shape.count > 0)
        snprintf(member, sizeof member, ", member %zu", failed + 1);
    const char *const part_names[] = {".real", ".imag"};
    snprintf(name, sizeof name, "%s%s%s", r->name, m->shape.is_complex ? part_names[part] : "",
             member);
    reading placed = reading_aside(r, r->error);
    placed.name = name;
    return read_item(&placed, &work, failed);
}

bool read_json_rows(reading *r, json_text text, matrix *m)
{
    outline list;
    return find_outline(r, text, &list) && matrix_create(r, list.shape, m) &&
           convert(r, &list, 0, m);
}

bool read_json_complex_rows(reading *r, json_text real, json_text imaginary, matrix *m)
{
    outline re, im;
    if (!find_outline(r, real, &re) || !find_outline(r, imaginary, &im))
        return false;
    if (re.shape.count != im.shape.count || re.shape.rows != im.shape.rows ||
        re.shape.columns != im.shape.columns)
        return reading_refuse(r, "invalid_matrix", "real and imag must have the same shape.");
    re.shape.is_complex = true;
    return matrix_create(r, re.shape, m) && convert(r, &re, 0, m) && convert(r, &im, 1, m);
}
