/* The parts of a multipart/form-data body (RFC 7578), found in place. */
#ifndef JACOBID_API_FORMATS_MULTIPART_H
#define JACOBID_API_FORMATS_MULTIPART_H

#include "api/error.h"
#include "api/text/span.h"

typedef struct multipart {
    span rest;          /* What follows the last boundary seen. */
    char delimiter[80]; /* A line feed, two hyphens and the boundary. */
    bool bare_line_feeds;
} multipart;

typedef struct form_part {
    char name[64];
    span content;
} form_part;

/* Whether the body is a form. The boundary is taken from `content_type`, which may be NULL, or
 * failing that from the body's first line. */
bool multipart_open(span body, const char *content_type, multipart *form);

bool multipart_ended(const multipart *form);
bool multipart_next(multipart *form, form_part *part, api_error *error);

#endif
