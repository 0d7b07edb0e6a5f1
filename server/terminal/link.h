/* Calls to a daemon, by libcurl. A call is tried again after a fault that may pass, so each must be
 * safe to repeat. */
#ifndef JACOBID_TERMINAL_LINK_H
#define JACOBID_TERMINAL_LINK_H

#include <curl/curl.h>

#include "api/buffer.h"
#include "server/terminal/arguments.h"

typedef struct daemon_link {
    CURL *curl;
    const char *url;
    char *key; /* Or NULL. */
    bool has_answered;

    /* Why the last call failed. The status is 0 if no daemon answered. */
    long status;
    char detail[1024];
} daemon_link;

typedef struct daemon_call {
    const char *path;       /* Under /v1, with its query. */
    const api_buffer *body; /* NULL for a GET. */
    const char *content_type;
    bool creates_job; /* Then it has an idempotency key, and an interrupt awaits its answer. */
    bool is_farewell; /* It is made in spite of an interrupt, but with little patience. */

    /* For a stream: takes what it can out of the answer so far. It may change the text at `path`
     * to where a later attempt is to resume, and returns false when it has had enough. */
    bool (*consume)(void *context, api_buffer *answer);
    void *context;
} daemon_call;

/* Complains of --server or --key-file, if they make no sense. */
bool link_check_flags(const arguments *given);

/* Complains if it fails. The link is to be closed either way. */
bool link_open(const arguments *given, daemon_link *link);
void link_close(daemon_link *link);

/* Replaces the contents of `answer` by the body of a success. */
bool link_call(daemon_link *link, const daemon_call *call, api_buffer *answer);

#endif
