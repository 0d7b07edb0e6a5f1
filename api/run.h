/* From a request to its result, with no store and no socket. api/writer.h turns the result into a
 * document. */
#ifndef JACOBID_API_RUN_H
#define JACOBID_API_RUN_H

#include <stdbool.h>
#include <sys/uio.h>

#include "api/payload.h"
#include "api/request.h"

/* Any member may be NULL. The functions are called only on the thread that called api_run(). */
typedef struct api_listener {
    /* A `sweep`, `stage` or `progress` event, with its data as JSON. */
    void (*on_event)(void *context, const char *name, const char *data);
    bool (*cancelled)(void *context); /* Polled often, so it must be cheap. It may block. */
    void *context;
    const double *blocked_seconds; /* How long it has blocked so far, which is no solving time. */

    /* Asked between sweeps and stages. After a yes, it is handed the solve's state, as byte ranges
     * to store back to back. Give both or neither. */
    bool (*checkpoint_due)(void *context);
    void (*save_checkpoint)(void *context, const struct iovec *pieces, size_t count);
    struct iovec checkpoint; /* Such a state to go on from, or empty. */
    double earlier_seconds;  /* The solving time that it holds. It counts toward the timeout. */
} api_listener;

typedef struct api_result {
    api_payload payload;
    bool converged;
    size_t sweeps;
    double solve_seconds;
} api_result;

/* Solves on up to `threads` threads; 0 takes all. It frees the request's entries as soon as it is
 * done with them. `listener` may be NULL. On failure `result` is left empty, and else its payload
 * is the caller's to free. */
bool api_run(api_request *request, unsigned threads, const api_listener *listener,
             api_result *result, api_error *error);

#endif
