/* The table of the formats that a result can take. */
#ifndef JACOBID_API_RESULT_FORMATS_H
#define JACOBID_API_RESULT_FORMATS_H

#include "api/result/documents.h"

typedef struct result_format {
    const char *ending;
    const char *content_type;
    bool is_whole;      /* It holds the whole result, and not one array. */
    bool is_negotiable; /* An Accept header can ask for it. */
    void (*lay_out)(const api_view *view, excerpt *shown, document_parts *parts);
} result_format;

const result_format *result_format_of(api_document document);

#endif
