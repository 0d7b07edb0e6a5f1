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
#include "api/payload.h"
#include "api/request.h"

/* The most that api_writer_next() appends for each thread. */
#define API_MAX_PIECE ((size_t)2 << 20)

/* CSV, NPY and MTX hold one array of a result, and the others all of it. */
typedef enum api_format {
    API_JSON = 0, /* One line with no newline, so that it fits an event or a job's object. */
    API_NPZ,
    API_CSV,
    API_NPY,
    API_MTX,
    API_TABLE, /* Text for people, without the vectors. */
} api_format;

typedef struct api_document {
    api_format format;
    char array[API_NAME_SIZE]; /* Empty for the values, whatever they are called. */
} api_document;

#define API_RESULT_JSON ((api_document){.format = API_JSON})

/* A table with more values is shortened. Each of its warnings is a line with this opening. */
#define API_TABLE_MAX_ROWS ((size_t)2000000)
#define API_TABLE_WARNING "warning: "

typedef struct api_table_options {
    bool frequencies, variance; /* Further columns. */
    bool is_shortened;          /* To `rows` values. */
    size_t rows;
} api_table_options;

/* What a reader wants. All zeros is the whole result as JSON. */
typedef struct api_view {
    api_document document;
    api_range select;     /* Counted as in the job, and within what the job selected. */
    bool without_vectors; /* `vectors=false` */
    bool with_labels;     /* `labels=true`: vectors in CSV get a header and row labels. */
    api_table_options table;
} api_view;

/* Finds the document called `name`: "result", "result.npz", or an array's name and an ending, as in
 * "eigenvalues.csv". Whether a result has that array shows when it is opened. */
bool api_document_named(const char *name, api_document *document);

/* The document that an Accept header prefers. JSON if it is NULL, or names none of them. */
api_document api_document_accepted(const char *accept);

/* Whether an Accept header names the event stream, and puts no document above it. */
bool api_accepts_events(const char *accept);

const char *api_document_content_type(api_document document);

/* The end of its name, such as ".csv", and whether it holds the whole result. */
const char *api_document_ending(api_document document);
bool api_document_is_whole(api_document document);

/* Reads `select`, `vectors`, `labels` and a table's options, and refuses any other parameter. */
bool api_view_parse(api_document document, const api_parameter *parameters, size_t parameter_count,
                    api_view *view, api_error *error);

typedef struct api_writer api_writer;

/* Checks `view` against the payload's `text`, which is not needed afterwards. NULL on failure. */
api_writer *api_writer_open(const char *text, size_t text_size, const api_view *view,
                            api_error *error);

/* The bytes that api_writer_load() will allocate. The text is at most about 3.2 times as long. */
size_t api_writer_memory(const api_writer *writer);

/* Fetches only the arrays that the view shows, in at most one read each, by rising offset. */
bool api_writer_load(api_writer *writer, api_read_data *read, void *context, api_error *error);

/* Appends the next part of the document, made on up to `threads` threads, the caller's included. A
 * small document comes whole in one call. Returns false if `out` has failed. */
bool api_writer_next(api_writer *writer, unsigned threads, api_buffer *out);
bool api_writer_done(const api_writer *writer);

/* NULL is allowed. */
void api_writer_free(api_writer *writer);

#endif
