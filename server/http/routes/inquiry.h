/* Steps that the routes about one job share. */
#ifndef JACOBID_HTTP_ROUTES_INQUIRY_H
#define JACOBID_HTTP_ROUTES_INQUIRY_H

#include "server/http/exchange.h"

/* How soon a wait or a stream tries again when the store or the memory was not to be had. */
#define INQUIRY_RETRY_SECONDS 0.5

/* Reads the job afresh, with its result if that is small. On failure the old state stays. */
store_status inquiry_read(http_exchange *exchange);

/* Begins to watch the job, unless too many clients are doing so. */
bool inquiry_watch(http_exchange *exchange, bool wants_progress, api_error *error);

/* Goes on with `step` in the lane that suits the size of the job's result. Passes the exchange. */
void inquiry_turn_to_result(http_exchange *exchange, exchange_step *step);

/* Loads the numbers that the view shows. */
bool inquiry_open_result(http_exchange *exchange, api_error *error);

/* Appends the first piece of the result to the response, and arranges for the others and for
 * `ending`. The caller sends it. */
void inquiry_print_result(http_exchange *exchange, const char *ending);

/* Answers with the job as it is known, which has a result. */
exchange_step inquiry_send_job_with_result;

/* Steps that answer once the job has ended, or the wait is over: with the job, or its events. */
exchange_step inquiry_await_job, inquiry_stream_events;

#endif
