/* Fetching a job or its result, at once or after a wait. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "server/http/query.h"
#include "server/http/reply.h"
#include "server/http/routes/inquiry.h"
#include "server/http/routes/job_text.h"
#include "server/http/routes/routes.h"
#include "server/support/clock.h"

static bool may_wait(const job_inquiry *inquiry)
{
    return inquiry->cause != WATCH_OVER && clock_seconds() < inquiry->wait_until;
}

static void retry_soon(http_exchange *exchange, exchange_step *step)
{
    double soon = clock_seconds() + INQUIRY_RETRY_SECONDS;
    exchange_park(exchange, fmin(soon, exchange->inquiry.wait_until), step);
}

/* Returns true if it is time to answer with the job as it now is. Otherwise it has passed the
 * exchange on, to come back to `step` or with a refusal. */
static bool wait_is_over(http_exchange *exchange, exchange_step *step)
{
    const job_inquiry *inquiry = &exchange->inquiry;
    store_status status = inquiry_read(exchange);
    bool waiting = may_wait(inquiry);
    if (status == STORE_OK && waiting && !job_has_ended(&inquiry->job))
        exchange_park(exchange, inquiry->wait_until, step);
    else if (status == STORE_UNAVAILABLE && waiting && inquiry->known)
        retry_soon(exchange, step);
    /* A job that has been stored is acknowledged, whatever has become of the store since. */
    else if (status == STORE_OK || (inquiry->submitted && status != STORE_NOT_FOUND))
        return true;
    else
        reply_store_error(exchange, status);
    return false;
}

/* JSON takes a newline, for the terminal's sake. */
static void send_open_result(http_exchange *exchange)
{
    api_document document = exchange->inquiry.view.document;
    inquiry_print_result(exchange, document.format == API_JSON ? "\n" : "");
    reply_send(exchange, 200, api_document_content_type(document));
}

/* Only JSON has room for the job around its result. */
void inquiry_send_job_with_result(http_exchange *exchange)
{
    const job_inquiry *inquiry = &exchange->inquiry;
    api_error error;
    if (inquiry_open_result(exchange, &error)) {
        reply_header(exchange, "Vary", "Accept");
        if (inquiry->view.document.format != API_JSON) {
            send_open_result(exchange);
            return;
        }
        job_text_open(exchange, &inquiry->job);
        api_buffer_text(&exchange->response.body, ",\"result\":");
        inquiry_print_result(exchange, "}\n");
        reply_send(exchange, 200, JSON_TYPE);
    } else if (error.status == 503 && may_wait(inquiry)) {
        retry_soon(exchange, inquiry_await_job);
    } else if (inquiry->submitted) {
        job_text_reply(exchange, 202);
    } else {
        reply_error(exchange, &error);
    }
}

void inquiry_await_job(http_exchange *exchange)
{
    const job_inquiry *inquiry = &exchange->inquiry;
    if (!wait_is_over(exchange, inquiry_await_job))
        return;
    if (job_has_result(&inquiry->job) && inquiry->waits) {
        inquiry_turn_to_result(exchange, inquiry_send_job_with_result);
    } else if (inquiry->submitted && inquiry->job.status == JOB_FAILED) {
        api_error error;
        job_text_error(&inquiry->job, &error);
        reply_error(exchange, &error);
    } else {
        job_text_reply(exchange, inquiry->submitted && !job_has_ended(&inquiry->job) ? 202 : 200);
    }
}

/* NULL for the result's own route, whose format is the Accept header's choice. */
static const char *file_name(const http_exchange *exchange)
{
    const char *name = strrchr(exchange->request.path, '/') + 1;
    return strchr(name, '.') ? name : NULL;
}

static void send_document(http_exchange *exchange)
{
    api_error error;
    if (!inquiry_open_result(exchange, &error)) {
        reply_error(exchange, &error);
        return;
    }
    if (file_name(exchange)) {
        char disposition[64];
        snprintf(disposition, sizeof disposition, "attachment; filename=\"%s\"",
                 file_name(exchange));
        reply_header(exchange, "Content-Disposition", disposition);
    } else {
        reply_header(exchange, "Vary", "Accept");
    }
    send_open_result(exchange);
}

static void await_document(http_exchange *exchange)
{
    const job_record *job = &exchange->inquiry.job;
    if (!wait_is_over(exchange, await_document))
        return;
    if (job_has_result(job))
        inquiry_turn_to_result(exchange, send_document);
    else if (job_has_ended(job))
        reply_refusal(exchange, 409, "no_result", "The job has no result: %s%s",
                      job->status == JOB_FAILED ? "it failed. " : "it was cancelled.",
                      job->error.detail);
    else
        reply_refusal(exchange, 409, "not_finished",
                      "The job is %s, so it has no result yet. Add ?wait=60, or follow its events.",
                      job_status_name(job->status));
}

static void begin(http_exchange *exchange, exchange_step *step)
{
    api_error error;
    api_document document = file_name(exchange)
                                ? exchange->inquiry.view.document
                                : api_document_accepted(exchange_header(exchange, "Accept"));
    if (query_take_wait(exchange, &error) && query_take_view(exchange, document, &error) &&
        (!exchange->inquiry.waits || inquiry_watch(exchange, false, &error)))
        step(exchange);
    else
        reply_error(exchange, &error);
}

void route_job(http_exchange *exchange)
{
    begin(exchange, inquiry_await_job);
}

void route_document(http_exchange *exchange)
{
    begin(exchange, await_document);
}
