/* A document as a sequence of parts, of which only the short texts are held in memory. */
#ifndef JACOBID_API_RESULT_PARTS_H
#define JACOBID_API_RESULT_PARTS_H

#include "api/buffer.h"
#include "api/payload/result.h"
#include "api/result/grid.h"
#include "api/text/span.h"

/* A complex array takes two, and the last text one. */
#define MAX_PARTS (2 * MAX_RESULT_ARRAYS + 1)

/* The document's text up to `text_end`, and then bytes or numbers, if it has any. */
typedef struct document_part {
    size_t text_end;
    span bytes;
    grid numbers;
} document_part;

/* To lay one out, append to `text` and add bytes and numbers, in the document's order. */
typedef struct document_parts {
    api_buffer text;
    document_part items[MAX_PARTS];
    size_t count;

    size_t next, sent_text, sent_numbers;
} document_parts;

/* Both borrow. */
void parts_add_bytes(document_parts *parts, const void *bytes, size_t size);
void parts_add_numbers(document_parts *parts, grid numbers);

/* Ends the layout. False if `text` has failed. */
bool parts_close(document_parts *parts);

/* Appends the next piece, of at most API_MAX_PIECE bytes for each thread. */
bool parts_send(document_parts *parts, unsigned threads, api_buffer *out);

static inline bool parts_sent(const document_parts *parts)
{
    return parts->next == parts->count;
}

#endif
