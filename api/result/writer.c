#include "api/writer.h"

#include <stdlib.h>

#include "api/json/load.h"
#include "api/json/scan.h"
#include "api/result/documents.h"

/* A call may append a slice of the head and a piece of the rest, which fits the longest row. */
#define HEAD_SLICE (API_MAX_PIECE / 4)
#define PIECE (API_MAX_PIECE / 2)

/* So many doubles from such an index of the stored data. */
typedef struct stretch {
    size_t start, count;
} stretch;

struct api_writer {
    api_view view;
    api_buffer summary;
    json_t *labels;
    excerpt shown;
    stretch values, bounds, vectors;
    double *data;

    document_parts parts;
    span unsent_head;
    size_t next_row;
    bool done;
};

static span member(const json_members *summary, const char *name)
{
    const json_text *text = scan_member(summary, name);
    return text ? text->value : span_of("");
}

static size_t size_member(const json_members *summary, const char *name)
{
    size_t value;
    return span_to_size(member(summary, name), &value) && value <= BJ_MAX_ORDER ? value : 0;
}

static bool refuse_damaged(api_error *error)
{
    return api_refuse(error, 500, "damaged_job", "The stored result cannot be read.");
}

static bool plan_reads(api_writer *writer, const json_members *summary, api_error *error)
{
    size_t n = size_member(summary, "n"), first = size_member(summary, "first");
    size_t stored = size_member(summary, "count"), last = first + stored - 1;
    if (n == 0 || first == 0 || stored == 0 || !span_starts(member(summary, "fields"), "{"))
        return refuse_damaged(error);

    api_range range = writer->view.select.first ? writer->view.select : (api_range){first, last};
    if (range.first < first || range.last > last || range.first > range.last)
        return api_refuse(error, 422, "invalid_field",
                          "select must lie within %zu to %zu, the eigenpairs that this job kept.",
                          first, last);

    api_document document = writer->view.document;
    bool has_bounds = span_is(member(summary, "bounds"), "true");
    bool has_vectors = span_is(member(summary, "vectors"), "true");
    bool only_vectors = document >= API_EIGENVECTORS_CSV;
    if (only_vectors && !has_vectors)
        return api_refuse(error, 409, "no_vectors",
                          "This job has no eigenvectors, since it was sent with vectors false.");

    size_t skipped = range.first - first, count = range.last - range.first + 1;
    if (!only_vectors)
        writer->values = (stretch){skipped, count};
    if (has_bounds && (document == API_RESULT_JSON || document == API_EIGENVALUES_CSV))
        writer->bounds = (stretch){stored + skipped, count};
    if (only_vectors ||
        (document == API_RESULT_JSON && has_vectors && !writer->view.without_vectors))
        writer->vectors = (stretch){(has_bounds ? 2 : 1) * stored + skipped * n, count * n};
    writer->shown = (excerpt){.n = n,
                              .first = range.first,
                              .count = count,
                              .labels_text = member(summary, "labels"),
                              .fields = member(summary, "fields")};
    return true;
}

/* The summary is only split, since most of it goes into the result's JSON as it is. */
static bool read_summary(api_writer *writer, const char *summary, size_t size, api_error *error)
{
    if (!api_buffer_append(&writer->summary, summary, size))
        return api_out_of_memory(error);
    span text = {writer->summary.data, writer->summary.data + size};
    reading r = {.limits = &(api_limits){0}, .error = error, .name = "result"};
    json_members members;
    if (!scan_members(&r, (json_text){text, text}, &members))
        return refuse_damaged(error);
    if (!plan_reads(writer, &members, error))
        return false;

    span labels = writer->shown.labels_text;
    if (!writer->view.with_labels || span_empty(labels))
        return true;
    writer->shown.labels = writer->labels =
        api_json_load_stored(labels.at, span_size(labels), error);
    return writer->labels;
}

api_writer *api_writer_open(const char *summary, size_t summary_size, const api_view *view,
                            api_error *error)
{
    api_writer *writer = malloc(sizeof *writer);
    if (!writer) {
        (void)api_out_of_memory(error);
        return NULL;
    }
    *writer = (api_writer){.view = *view, .summary = {.cap = summary_size}};
    if (read_summary(writer, summary, summary_size, error))
        return writer;
    api_writer_free(writer);
    return NULL;
}

size_t api_writer_memory(const api_writer *writer)
{
    return (writer->values.count + writer->bounds.count + writer->vectors.count) * sizeof(double);
}

/* Stretches that adjoin in the store are fetched in one read. */
static bool read_stretches(const api_writer *writer, api_read_data *read, void *context,
                           api_error *error)
{
    const stretch wanted[] = {writer->values, writer->bounds, writer->vectors};
    double *to = writer->data;
    for (size_t k = 0; k < 3;) {
        stretch run = wanted[k++];
        while (k < 3 && (wanted[k].count == 0 || wanted[k].start == run.start + run.count))
            run.count += wanted[k++].count;
        if (run.count > 0 &&
            !read(context, run.start * sizeof *to, run.count * sizeof *to, to, error))
            return false;
        to += run.count;
    }
    return true;
}

bool api_writer_load(api_writer *writer, api_read_data *read, void *context, api_error *error)
{
    const double *values = writer->data = malloc(api_writer_memory(writer));
    if (!values)
        return api_out_of_memory(error);
    if (!read_stretches(writer, read, context, error))
        return false;

    const double *bounds = values + writer->values.count, *vectors = bounds + writer->bounds.count;
    writer->shown.values = writer->values.count ? values : NULL;
    writer->shown.bounds = writer->bounds.count ? bounds : NULL;
    writer->shown.vectors = writer->vectors.count ? vectors : NULL;
    if (!document_lay_out(&writer->view, &writer->shown, &writer->parts))
        return api_out_of_memory(error);
    const api_buffer *head = &writer->parts.head;
    writer->unsent_head = head->data ? (span){head->data, head->data + head->size} : span_of("");
    return true;
}

/* Returns whether that was all of `bytes`. */
static bool send_slice(span *bytes, size_t most, api_buffer *out)
{
    size_t size = span_size(*bytes) < most ? span_size(*bytes) : most;
    api_buffer_append(out, bytes->at, size);
    bytes->at += size;
    return span_empty(*bytes);
}

bool api_writer_next(api_writer *writer, unsigned threads, api_buffer *out)
{
    document_parts *parts = &writer->parts;
    const grid *numbers = &parts->numbers;
    if (!writer->done && send_slice(&writer->unsent_head, HEAD_SLICE, out) &&
        send_slice(&parts->raw, PIECE, out) &&
        grid_append(numbers, &writer->next_row, PIECE / grid_row_size(numbers),
                    threads ? threads : 1, out) &&
        writer->next_row == numbers->rows)
        writer->done = api_buffer_text(out, parts->tail);
    return !out->failed;
}

bool api_writer_done(const api_writer *writer)
{
    return writer->done;
}

void api_writer_free(api_writer *writer)
{
    if (!writer)
        return;
    api_buffer_free(&writer->summary);
    json_decref(writer->labels);
    free(writer->data);
    api_buffer_free(&writer->parts.head);
    free(writer);
}
