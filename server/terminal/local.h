/* A job in this process, by the calls that the daemon makes. The limits are the machine's. */
#ifndef JACOBID_TERMINAL_LOCAL_H
#define JACOBID_TERMINAL_LOCAL_H

#include "api/run.h"
#include "api/writer.h"

size_t local_max_body(void);

/* Frees `body` as soon as it is parsed. `content_type` may be NULL. */
bool local_solve(api_buffer *body, const char *content_type, const api_listener *listener,
                 api_payload *result, api_error *error);

/* Takes the next bytes of a document. Whoever owns the sink keeps track of its failures. */
typedef void document_sink(void *context, const char *bytes, size_t size);

bool local_write(api_payload *result, const api_view *view, document_sink *sink, void *context,
                 api_error *error);

#endif
