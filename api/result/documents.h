/* What each document consists of. */
#ifndef JACOBID_API_RESULT_DOCUMENTS_H
#define JACOBID_API_RESULT_DOCUMENTS_H

#include "api/result/grid.h"
#include "api/text/span.h"
#include "api/writer.h"

/* The part of a result that a view shows. An array that it does not show is NULL. */
typedef struct excerpt {
    size_t n, first, count;
    const double *values;
    const double *bounds; /* Right after the values. */
    const double *vectors;
    const json_t *labels; /* If the view asks for them. */
    span labels_text;     /* A JSON list, or empty. */
    span fields;          /* A JSON object. */
} excerpt;

/* A document is these parts in this order. Any may be empty. */
typedef struct document_parts {
    api_buffer head;
    span raw;
    grid numbers;
    const char *tail;
} document_parts;

/* The parts borrow from `shown`. False if `head` has failed. */
bool document_lay_out(const api_view *view, const excerpt *shown, document_parts *parts);

#endif
