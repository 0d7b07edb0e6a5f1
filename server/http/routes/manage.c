/* Listing, cancelling and deleting jobs. The last two take effect in the store at once. The worker,
 * wherever it is, finds out afterwards, and can no longer write. */
#include <inttypes.h>
#include <string.h>

#include "server/http/query.h"
#include "server/http/reply.h"
#include "server/http/routes/job_text.h"
#include "server/http/routes/routes.h"
#include "server/support/text.h"

enum {
    DEFAULT_PAGE = 50,
    MAX_PAGE = 1000
};

typedef struct job_page {
    http_exchange *exchange;
    int64_t limit, seen;
    int64_t last_serial;
} job_page;

static void add_to_page(void *context, const job_record *job)
{
    job_page *page = context;
    if (page->seen++ >= page->limit)
        return;
    api_buffer *out = &page->exchange->response.body;
    api_buffer_text(out, page->seen > 1 ? "," : "");
    job_text_open(page->exchange, job);
    api_buffer_text(out, "}");
    page->last_serial = job->serial;
}

static bool take_status(http_exchange *exchange, job_status *status, api_error *error)
{
    const char *name = query_take(exchange, "status");
    *status = name ? job_status_named(name) : JOB_STATUS_COUNT;
    return !name || *status != JOB_STATUS_COUNT ||
           api_refuse(error, 400, "invalid_parameter",
                      "The parameter status must be queued, running, succeeded, unconverged, "
                      "failed or cancelled, not '%.40s'.",
                      name);
}

static bool is_operator(const http_exchange *exchange)
{
    return exchange->request.key && exchange->request.key->is_operator;
}

/* Whose jobs to list. NULL is everyone's. */
static bool take_owner(http_exchange *exchange, const char **owner, api_error *error)
{
    const char *asked = query_take(exchange, "owner");
    if (asked && !is_operator(exchange))
        return api_refuse(
            error, 403, "not_operator",
            "Only an operator's key may list others' jobs. Remove the parameter owner.");
    *owner = !asked ? exchange_owner(exchange) : strcmp(asked, "all") == 0 ? NULL : asked;
    return !asked || !*owner ||
           (strlen(asked) == JOB_OWNER_SIZE - 1 && text_is_hex(asked, JOB_OWNER_SIZE - 1)) ||
           api_refuse(
               error, 400, "invalid_parameter",
               "The parameter owner must be all, or the owner that a job shows, not '%.40s'.",
               asked);
}

void route_list(http_exchange *exchange)
{
    job_page page = {.exchange = exchange, .limit = DEFAULT_PAGE};
    int64_t cursor = INT64_MAX;
    job_status wanted;
    const char *owner;
    api_error error;
    if (!query_take_count(exchange, "limit", 1, MAX_PAGE, &page.limit, &error) ||
        !query_take_count(exchange, "cursor", 1, INT64_MAX, &cursor, &error) ||
        !take_status(exchange, &wanted, &error) || !take_owner(exchange, &owner, &error) ||
        !query_is_spent(exchange, &error)) {
        reply_error(exchange, &error);
        return;
    }
    api_buffer *out = &exchange->response.body;
    api_buffer_text(out, "{\"jobs\":[");
    store_status status = store_list(exchange->service->store, owner, wanted, cursor,
                                     (size_t)page.limit + 1, add_to_page, &page);
    if (page.seen > page.limit)
        api_buffer_printf(out, "],\"next\":\"%" PRId64 "\"}\n", page.last_serial);
    else
        api_buffer_text(out, "],\"next\":null}\n");
    if (status == STORE_OK)
        reply_send(exchange, 200, JSON_TYPE);
    else
        reply_store_error(exchange, status);
}

static store_status cancel(store_session *session, void *context)
{
    http_exchange *exchange = context;
    job_inquiry *inquiry = &exchange->inquiry;
    const char *owner = is_operator(exchange) ? NULL : exchange_owner(exchange);
    return store_cancel(session, inquiry->job.id, owner, &inquiry->job, &inquiry->interrupted);
}

static store_status erase(store_session *session, void *context)
{
    http_exchange *exchange = context;
    job_inquiry *inquiry = &exchange->inquiry;
    return store_delete(session, inquiry->job.id, exchange_owner(exchange), &inquiry->job,
                        &inquiry->interrupted);
}

static void after_change(http_exchange *exchange)
{
    const job_inquiry *inquiry = &exchange->inquiry;
    if (exchange->write.verdict != STORE_OK) {
        reply_store_error(exchange, exchange->write.verdict);
        return;
    }
    bool is_own = strcmp(inquiry->job.owner, exchange_owner(exchange)) == 0;
    if (inquiry->interrupted)
        service_record_end(exchange->service, &inquiry->job, is_own ? "" : " cause=operator");
    service_announce(exchange->service, inquiry->job.id, NEWS_ENDED);
    if (exchange->write.apply == cancel)
        job_text_reply(exchange, 200);
    else
        reply_send(exchange, 204, NULL);
}

static void change(http_exchange *exchange, store_status (*apply)(store_session *, void *))
{
    api_error error;
    if (query_is_spent(exchange, &error))
        exchange_commit(exchange, apply, after_change);
    else
        reply_error(exchange, &error);
}

void route_cancel(http_exchange *exchange)
{
    change(exchange, cancel);
}

void route_delete(http_exchange *exchange)
{
    change(exchange, erase);
}
