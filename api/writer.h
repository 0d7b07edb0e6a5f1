/* Turns a stored result into a document piece by piece, so the whole text is never in memory.
 *
 *     api_view_parse()  api_writer_open()  api_writer_load()
 *     while (!api_writer_done()) api_writer_next()
 *
 * A writer may move between threads, but serves one call at a time. */
#ifndef JACOBID_API_WRITER_H
#define JACOBID_API_WRITER_H

#include <stdbool.h>
#include <stddef.h>

#include "api/buffer.h"
#include "api/error.h"
#include "api/request.h"

/* The most that api_writer_next() appends for each thread. */
#define API_MAX_PIECE ((size_t)2 << 20)

typedef enum api_document {
    API_RESULT_JSON = 0, /* One line with no newline, so that it fits an event or a job's object. */
    API_EIGENVALUES_CSV,
    API_EIGENVALUES_NPY,
    API_EIGENVALUES_MTX,
    API_EIGENVECTORS_CSV,
    API_EIGENVECTORS_NPY,
    API_EIGENVECTORS_MTX,
} api_document;

/* What a reader wants. All zeros is the whole result as JSON. */
typedef struct api_view {
    api_document document;
    api_range select;     /* Counted as in the job, and within what the job selected. */
    bool without_vectors; /* `vectors=false` */
    bool with_labels;     /* `labels=true`: eigenvectors.csv gets a header and row labels. */
} api_view;

/* Finds the document called `name`: "result", "eigenvalues.csv" and so on. */
bool api_document_named(const char *name, api_document *document);
const char *api_document_content_type(api_document document);

/* Reads `select`, `vectors` and `labels`, and refuses any other parameter. */
bool api_view_parse(api_document document, const api_parameter *parameters, size_t parameter_count,
                    api_view *view, api_error *error);

/* Copies `size` bytes of the stored result's `data`, from `offset` on, or fills in `error`. */
typedef bool api_read_data(void *context, size_t offset, size_t size, void *destination,
                           api_error *error);

typedef struct api_writer api_writer;

/* Checks `view` against the stored `summary`, which is not needed afterwards. NULL on failure. */
api_writer *api_writer_open(const char *summary, size_t summary_size, const api_view *view,
                            api_error *error);

/* The bytes that api_writer_load() will allocate. The text is at most about 3.2 times as long. */
size_t api_writer_memory(const api_writer *writer);

/* Fetches only the numbers that the view shows, in at most three reads, by rising offset. */
bool api_writer_load(api_writer *writer, api_read_data *read, void *context, api_error *error);

/* Appends the next part of the document, made on up to `threads` threads, the caller's included. A
 * small document comes whole in one call. Returns false if `out` has failed. */
bool api_writer_next(api_writer *writer, unsigned threads, api_buffer *out);
bool api_writer_done(const api_writer *writer);

/* NULL is allowed. */
void api_writer_free(api_writer *writer);

#endif
