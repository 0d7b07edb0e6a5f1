#include "api/result/documents.h"

#include <stdio.h>

static const grid_style json_style = {"[", "]", ",", ',', "null"};
static const grid_style csv_style = {"", "\n", "", ',', "inf"};
static const grid_style mtx_style = {"", "\n", "", '\n', "inf"};

static grid rows_of(const double *values, size_t rows, size_t columns, const grid_style *style)
{
    return (grid){values, rows, columns, columns, 1, style, NULL};
}

static void append_json_list(api_buffer *head, const char *before, const double *values,
                             size_t count)
{
    grid list = rows_of(values, 1, count, &json_style);
    size_t next = 0;
    api_buffer_text(head, before);
    grid_append(&list, &next, 1, 1, head);
}

static void append_json_text(api_buffer *head, const char *before, span text)
{
    if (!span_empty(text) && api_buffer_text(head, before))
        api_buffer_append(head, text.at, span_size(text));
}

/* The vectors come last, so that whoever reads along sees everything else first. */
static void lay_out_json(const excerpt *shown, document_parts *parts)
{
    api_buffer *head = &parts->head;
    api_buffer_printf(head, "{\"n\":%zu,\"select\":[%zu,%zu]", shown->n, shown->first,
                      shown->first + shown->count - 1);
    append_json_list(head, ",\"eigenvalues\":", shown->values, shown->count);
    if (shown->bounds)
        append_json_list(head, ",\"error_bounds\":", shown->bounds, shown->count);
    append_json_text(head, ",", (span){shown->fields.at + 1, shown->fields.end - 1});
    append_json_text(head, ",\"labels\":", shown->labels_text);
    parts->tail = shown->vectors ? "]}" : "}";
    if (shown->vectors) {
        api_buffer_text(head, ",\"eigenvectors\":[");
        parts->numbers = rows_of(shown->vectors, shown->count, shown->n, &json_style);
    }
}

/* As a comment, the header does not trouble numpy.loadtxt. */
static void lay_out_values_csv(const excerpt *shown, bool with_labels, document_parts *parts)
{
    api_buffer_printf(&parts->head, "%seigenvalue%s\n", with_labels ? "" : "# ",
                      shown->bounds ? ",error_bound" : "");
    parts->numbers = (grid){.values = shown->values,
                            .rows = shown->count,
                            .columns = shown->bounds ? 2 : 1,
                            .row_step = 1,
                            .column_step = shown->count,
                            .style = &csv_style};
}

static void lay_out_vectors_csv(const excerpt *shown, bool with_labels, document_parts *parts)
{
    parts->numbers = (grid){.values = shown->vectors,
                            .rows = shown->n,
                            .columns = shown->count,
                            .row_step = 1,
                            .column_step = shown->n,
                            .style = &csv_style,
                            .labels = with_labels ? shown->labels : NULL};
    if (!with_labels)
        return;
    /* Without a byte-order mark, Excel would take the labels for its local code page. */
    api_buffer_text(&parts->head, shown->labels ? "\xef\xbb\xbflabel," : "");
    for (size_t k = 0; k < shown->count; k++)
        api_buffer_printf(&parts->head, "v%zu%c", shown->first + k,
                          k + 1 < shown->count ? ',' : '\n');
}

/* Vectors that follow one another are the columns of an array in Fortran order. */
static void lay_out_npy(const excerpt *shown, document_parts *parts)
{
    char dictionary[100];
    const double *data = shown->vectors ? shown->vectors : shown->values;
    if (shown->vectors)
        snprintf(dictionary, sizeof dictionary, "True, 'shape': (%zu, %zu), }", shown->n,
                 shown->count);
    else
        snprintf(dictionary, sizeof dictionary, "False, 'shape': (%zu,), }", shown->count);

    /* Version 1.0, and 118 bytes of header, so that the data starts at byte 128. */
    api_buffer_append(&parts->head, "\x93NUMPY\x01\x00\x76\x00", 10);
    api_buffer_printf(&parts->head, "{'descr': '<f8', 'fortran_order': %-83s\n", dictionary);
    size_t count = shown->count * (shown->vectors ? shown->n : 1);
    parts->raw = (span){(const char *)data, (const char *)(data + count)};
}

static void lay_out_mtx(const excerpt *shown, document_parts *parts)
{
    size_t rows = shown->vectors ? shown->n : shown->count;
    size_t columns = shown->vectors ? shown->count : 1;
    api_buffer_printf(&parts->head, "%%%%MatrixMarket matrix array real general\n%zu %zu\n", rows,
                      columns);
    parts->numbers =
        rows_of(shown->vectors ? shown->vectors : shown->values, columns, rows, &mtx_style);
}

bool document_lay_out(const api_view *view, const excerpt *shown, document_parts *parts)
{
    *parts = (document_parts){.head = {.cap = API_MAX_STORED_TEXT}, .raw = span_of(""), .tail = ""};
    switch (view->document) {
    case API_RESULT_JSON:
        lay_out_json(shown, parts);
        break;
    case API_EIGENVALUES_CSV:
        lay_out_values_csv(shown, view->with_labels, parts);
        break;
    case API_EIGENVECTORS_CSV:
        lay_out_vectors_csv(shown, view->with_labels, parts);
        break;
    case API_EIGENVALUES_NPY:
    case API_EIGENVECTORS_NPY:
        lay_out_npy(shown, parts);
        break;
    case API_EIGENVALUES_MTX:
    case API_EIGENVECTORS_MTX:
        lay_out_mtx(shown, parts);
        break;
    }
    return !parts->head.failed;
}
