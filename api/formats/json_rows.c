/* A JSON list of rows, in two passes: one that only finds the rows, and so the order, and one that
 * converts them in parallel. */
#include <math.h>

#include "api/formats/formats.h"
#include "api/parallel.h"

typedef struct row_scan {
    const reading *r;
    span document;
    const span *rows;
    matrix *m;
} row_scan;

static bool take_row(reading *r, json_text *rest, size_t index, span *row)
{
    json_text value;
    if (!scan_value(r, rest, &value))
        return false;
    *row = value.value;
    return *row->at == '[' ||
           reading_refuse(r, "invalid_matrix",
                          "row %zu is %.*s, not a list. Write rows, as in [[2, 1], [1, 2]].",
                          index + 1, SPAN_SHOWN(*row));
}

static bool find_rows(reading *r, json_text text, span *rows, size_t capacity, size_t *count)
{
    *count = 0;
    scan_take(&text.value, '[');
    if (scan_take(&text.value, ']'))
        return scan_end(r, text);
    do {
        if (*count == capacity)
            return reading_refuse(r, "too_large",
                                  "it has more than %zu rows, this server's limit (--max-n).",
                                  r->limits->max_n);
        if (!take_row(r, &text, *count, &rows[*count]))
            return false;
        ++*count;
    } while (scan_take(&text.value, ','));
    if (!scan_take(&text.value, ']'))
        return scan_refuse(r, text.document, text.value.at, "',' or ']'");
    return scan_end(r, text);
}

static size_t count_entries(span row)
{
    span inside = span_trim((span){row.at + 1, row.end - 1});
    size_t count = !span_empty(inside);
    for (const char *at = inside.at; at < inside.end; at++)
        count += *at == ',';
    return count;
}

static bool take_gap(span *text)
{
    return span_take(text, "null") || span_take(text, "NaN");
}

static bool refuse_entry(reading *r, span document, span text, size_t i, size_t j)
{
    span entry = {skip_spaces(text.at, text.end), NULL};
    for (entry.end = entry.at; entry.end < text.end && !strchr(",]", *entry.end);)
        entry.end++;
    entry = span_trim(entry);
    if (span_empty(entry))
        return scan_refuse(r, document, text.at, "a number");

    double value;
    span rest = entry;
    if (scan_number(&rest, &value) && span_empty(rest))
        return reading_refuse(r, "not_finite",
                              "row %zu, column %zu is %.*s, which is too large for a double. "
                              "Scale the matrix.",
                              i + 1, j + 1, SPAN_SHOWN(entry));
    bool named = span_is(entry, "nan") || span_find(entry, "Inf");
    return reading_refuse(r, named ? "not_finite" : "not_a_number",
                          "row %zu, column %zu is %.*s. Every entry must be a finite JSON number, "
                          "without quotes.",
                          i + 1, j + 1, SPAN_SHOWN(entry));
}

static bool refuse_length(reading *r, size_t i, size_t length, size_t n)
{
    return reading_refuse(r, i == 0 ? "not_square" : "ragged_rows",
                          "row %zu has length %zu, but a square matrix of %zu rows needs %zu. To "
                          "send one half, set triangle to lower or upper.",
                          i + 1, length, n, n);
}

static bool read_row(reading *r, const row_scan *scan, size_t i)
{
    /* With `triangle`, a row may hold only its part of that half. */
    triangle half = r->hints.triangle;
    size_t n = scan->m->n, length = half == BOTH_TRIANGLES ? n : count_entries(scan->rows[i]);
    size_t first = half == UPPER_TRIANGLE && length == n - i ? i : 0;
    size_t end = half == LOWER_TRIANGLE && length == i + 1 ? length : n;
    span text = {scan->rows[i].at + 1, scan->rows[i].end};
    double *entries = scan->m->entries + i * n;

    for (size_t j = first; j < end; j++) {
        span entry = text;
        bool number = scan_number(&text, &entries[j]) && isfinite(entries[j]);
        if (!number && j == first && scan_take(&text, ']'))
            return refuse_length(r, i, 0, n);
        if (!number && !(reading_skips(r, i, j) && take_gap(&text)))
            return refuse_entry(r, scan->document, entry, i, j);
        if (scan_take(&text, j + 1 < end ? ',' : ']'))
            continue;
        if (scan_take(&text, ',') && scan_take(&text, ']'))
            return scan_refuse(r, scan->document, text.at - 1, "a number after the comma");
        if (count_entries(scan->rows[i]) != end - first)
            return refuse_length(r, i, count_entries(scan->rows[i]), n);
        return scan_refuse(r, scan->document, text.at, "',' or ']'");
    }
    return true;
}

static bool try_row(void *context, size_t i)
{
    const row_scan *scan = context;
    api_error unused;
    reading own = reading_aside(scan->r, &unused);
    return read_row(&own, scan, i);
}

bool read_json_rows(reading *r, json_text text, matrix *m)
{
    size_t capacity = span_size(text.value) / 2 + 1, n;
    if (capacity > r->limits->max_n)
        capacity = r->limits->max_n;
    span *rows = reading_scratch(r, capacity * sizeof *rows);
    if (!rows || !find_rows(r, text, rows, capacity, &n))
        return false;
    /* Thousands of empty rows must not claim the memory of a full matrix. */
    if (n > 0 && span_size(text.value) < n * n && !r->hints.triangle && count_entries(*rows) != n)
        return refuse_length(r, 0, count_entries(*rows), n);
    if (!matrix_create(r, n, n, m))
        return false;

    row_scan scan = {r, text.document, rows, m};
    size_t failed = api_parallel_for(n, reading_threads(r, span_size(text.value)), try_row, &scan);
    return failed == n || read_row(r, &scan, failed);
}
