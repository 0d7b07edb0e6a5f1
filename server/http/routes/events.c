/* A job's server-sent events. Each round reads what the store has beyond the last event sent, so a
 * live stream, a resumed one and one on another replica are all the same code. */
#include <inttypes.h>

#include "server/http/query.h"
#include "server/http/reply.h"
#include "server/http/routes/inquiry.h"
#include "server/http/routes/job_text.h"
#include "server/http/routes/routes.h"
#include "server/support/clock.h"
#include "server/support/text.h"

static const double HEARTBEAT_SECONDS = 15;
static const char EVENT_END[] = "\n\n";

/* Few enough for their text to be part of what a connection costs. */
enum {
    EVENTS_A_ROUND = 8
};

static api_buffer *open_event(http_exchange *exchange, int64_t id, const char *name)
{
    exchange->inquiry.last_event = id;
    api_buffer_printf(&exchange->response.body, "id: %" PRId64 "\nevent: %s\ndata: ", id, name);
    return &exchange->response.body;
}

static void print_status(http_exchange *exchange, int64_t id, const job_record *job,
                         const char *reason)
{
    api_buffer *out = open_event(exchange, id, "status");
    job_text_open(exchange, job);
    if (reason)
        api_buffer_printf(out, ",\"reason\":\"%s\"", reason);
    api_buffer_printf(out, "}%s", EVENT_END);
}

static void print_event(void *context, const job_event *event)
{
    http_exchange *exchange = context;
    if (event->kind == EVENT_NAMED) {
        api_buffer_printf(open_event(exchange, event->id, event->name), "%s%s", event->data,
                          EVENT_END);
        return;
    }
    const job_record *now = &exchange->inquiry.job;
    bool started = event->kind == EVENT_STARTED;
    job_record then = {
        .status = started ? JOB_RUNNING : JOB_QUEUED,
        .n = now->n,
        .attempt = event->attempt,
        .created_at = now->created_at,
        .started_at = started ? event->time : 0,
    };
    text_copy(then.id, sizeof then.id, now->id);
    text_copy(then.owner, sizeof then.owner, now->owner);
    print_status(exchange, event->id, &then, event->data);
}

/* Sends what has been printed. `more` follows, or the stream ends if that is NULL. */
static void flush(http_exchange *exchange, exchange_step *more, http_lane lane)
{
    exchange->response.more = more;
    exchange->response.lane = lane;
    if (exchange->response.started) {
        exchange_send(exchange);
    } else {
        reply_header(exchange, "X-Accel-Buffering", "no");
        reply_send(exchange, 200, "text/event-stream");
    }
}

static void end_with_error(http_exchange *exchange, const api_error *error)
{
    api_buffer *out = open_event(exchange, exchange->inquiry.last_event + 1, "error");
    reply_print_error(error, out);
    api_buffer_text(out, EVENT_END);
    flush(exchange, NULL, LANE_QUICK);
}

static void send_comment(http_exchange *exchange, const char *line, exchange_step *more)
{
    api_buffer_printf(&exchange->response.body, "%s%s", line, EVENT_END);
    flush(exchange, more, LANE_QUICK);
}

/* A browser comes back after a stream that simply ends, and then reaches another replica. */
static void after_sleep(http_exchange *exchange)
{
    if (exchange->inquiry.cause == WATCH_OVER)
        send_comment(exchange, "retry: 1000", NULL);
    else if (exchange->inquiry.cause == WATCH_DEADLINE)
        send_comment(exchange, ":", inquiry_stream_events);
    else
        inquiry_stream_events(exchange);
}

static void rest(http_exchange *exchange, double seconds)
{
    if (exchange->response.body.size)
        flush(exchange, inquiry_stream_events, LANE_QUICK);
    else if (!exchange->response.started)
        send_comment(exchange, ":", inquiry_stream_events);
    else
        exchange_park(exchange, clock_seconds() + seconds, after_sleep);
}

/* A browser gives up on a 503, so a stream waits that out once its job is known to exist. */
static void meet_error(http_exchange *exchange, const api_error *error)
{
    if (error->status == 503 && exchange->inquiry.known)
        rest(exchange, INQUIRY_RETRY_SECONDS);
    else if (exchange->response.started || exchange->inquiry.submitted)
        end_with_error(exchange, error);
    else
        reply_error(exchange, error);
}

static void send_result(http_exchange *exchange)
{
    api_error error;
    if (!inquiry_open_result(exchange, &error)) {
        meet_error(exchange, &error);
        return;
    }
    open_event(exchange, job_newest_event(&exchange->inquiry.job), "result");
    inquiry_print_result(exchange, EVENT_END);
    flush(exchange, exchange->response.more, exchange->response.lane);
}

static void send_ending(http_exchange *exchange)
{
    const job_record *job = &exchange->inquiry.job;
    if (exchange->inquiry.last_event <= job->last_event)
        print_status(exchange, job->last_event + 1, job, NULL);
    if (exchange->inquiry.last_event >= job_newest_event(job)) {
        if (exchange->response.started)
            flush(exchange, NULL, LANE_QUICK);
        else
            reply_send(exchange, 204, NULL);
    } else if (job_has_result(job)) {
        inquiry_turn_to_result(exchange, send_result);
    } else {
        api_error error;
        job_text_error(job, &error);
        end_with_error(exchange, &error);
    }
}

static store_status print_stored_events(http_exchange *exchange)
{
    job_inquiry *inquiry = &exchange->inquiry;
    store_status status = inquiry_read(exchange);
    if (status == STORE_OK && inquiry->last_event < 1)
        print_event(exchange, &(job_event){.id = 1, .kind = EVENT_REQUEUED});
    int64_t before = inquiry->last_event;
    if (status != STORE_OK || before >= inquiry->job.last_event)
        return status;
    status = store_read_events(exchange->service->store, &inquiry->job, before, EVENTS_A_ROUND,
                               print_event, exchange);
    bool removed_meanwhile = status == STORE_OK && inquiry->last_event == before;
    return removed_meanwhile ? STORE_NOT_FOUND : status;
}

void inquiry_stream_events(http_exchange *exchange)
{
    const job_inquiry *inquiry = &exchange->inquiry;
    api_error error;
    if (!exchange_key_holds(exchange, &error)) {
        meet_error(exchange, &error);
        return;
    }
    store_status status = print_stored_events(exchange);
    if (status != STORE_OK) {
        service_explain(exchange->service, status, &error);
        meet_error(exchange, &error);
    } else if (job_has_ended(&inquiry->job) && inquiry->last_event >= inquiry->job.last_event) {
        send_ending(exchange);
    } else {
        rest(exchange, HEARTBEAT_SECONDS);
    }
}

/* The header wins, since a browser that reconnects adds it to the URL that it began with. */
static bool take_last_event(http_exchange *exchange, api_error *error)
{
    int64_t *last = &exchange->inquiry.last_event;
    const char *header = exchange_header(exchange, "Last-Event-ID");
    return query_take_count(exchange, "last_event_id", 0, INT32_MAX, last, error) &&
           (!header || !*header || (text_to_count(header, last) && *last <= INT32_MAX) ||
            api_refuse(error, 400, "invalid_header",
                       "Last-Event-ID must be the number of an event, not '%.40s'.", header));
}

void route_events(http_exchange *exchange)
{
    api_error error;
    if (take_last_event(exchange, &error) && query_take_view(exchange, API_RESULT_JSON, &error) &&
        inquiry_watch(exchange, true, &error))
        inquiry_stream_events(exchange);
    else
        reply_error(exchange, &error);
}
