#include "server/http/exchange.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include <microhttpd.h>

#include "server/support/clock.h"

enum {
    MAX_HEADER_BYTES = 16 << 10,
    MAX_OVERRIDE_BYTES = 4 << 10,
    SLIGHT_MEMORY_BYTES = 128 << 10,
    SLIGHT_PARTS = 16
};

static void run_step(void *context)
{
    http_exchange *exchange = context;
    exchange->step(exchange);
}

http_exchange *exchange_create(http_server *server, struct MHD_Connection *connection,
                               guarded_connection *guarded)
{
    http_exchange *exchange = calloc(1, sizeof *exchange);
    if (!exchange)
        return NULL;
    exchange->server = server;
    exchange->service = server->service;
    exchange->connection = connection;
    exchange->guarded = guarded;
    exchange->task = (pool_task){.run = run_step, .context = exchange};
    exchange->request.began = clock_seconds();
    exchange->request.overrides.cap = MAX_OVERRIDE_BYTES;
    exchange->response.headers.cap = MAX_HEADER_BYTES;
    exchange->response.body.cap = SIZE_MAX;
    server->exchanges++;
    return exchange;
}

void exchange_free(http_exchange *exchange)
{
    watch_end(&exchange->service->hub, &exchange->inquiry.watch);
    job_payload_free(&exchange->inquiry.job.payload);
    api_writer_free(exchange->inquiry.writer);
    api_buffer_free(&exchange->request.overrides);
    api_buffer_free(&exchange->response.headers);
    api_buffer_free(&exchange->response.body);
    free(exchange->scratch);
    exchange_drop_body(exchange);
    exchange->server->exchanges--;
    free(exchange);
}

const char *exchange_header(const http_exchange *exchange, const char *name)
{
    const api_buffer *overrides = &exchange->request.overrides;
    for (size_t at = 0; at < overrides->size && !overrides->failed;) {
        const char *listed = overrides->data + at, *value = listed + strlen(listed) + 1;
        if (strcasecmp(listed, name) == 0)
            return value;
        at += strlen(listed) + 1 + strlen(value) + 1;
    }
    return MHD_lookup_connection_value(exchange->connection, MHD_HEADER_KIND, name);
}

const char *exchange_owner(const http_exchange *exchange)
{
    return exchange->request.key ? exchange->request.key->owner : "";
}

bool exchange_key_holds(const http_exchange *exchange, api_error *error)
{
    return !exchange->request.key || !exchange->request.key->is_revoked ||
           api_refuse(error, 401, "unauthorized",
                      "The API key has been revoked. Ask the operator for a new one.");
}

lane_party *exchange_party(const http_exchange *exchange, http_lane lane)
{
    return exchange->request.key ? &exchange->request.key->turns[lane] : NULL;
}

static bool refuse_memory(const http_exchange *exchange, size_t bytes, api_error *error)
{
    size_t capacity = exchange->service->memory.capacity;
    if (bytes <= capacity && exchange->memory <= capacity - bytes)
        return api_refuse(error, 503, "memory_busy",
                          "Other jobs and transfers hold the server's memory (--max-memory). Try "
                          "again shortly.");
    return api_refuse(error, 413, "memory_limit",
                      "This request needs at least %zu MiB of memory, and the limit (--max-memory) "
                      "leaves %zu MiB. Ask for less.",
                      (bytes >> 20) + (exchange->memory >> 20) + 1, capacity >> 20);
}

/* One request may need the whole budget. But several of one key leave a third of what they find,
 * by the rule of share.h, so that its slow uploads do not stop another key's. */
static bool is_within_share(const http_exchange *exchange, size_t bytes)
{
    const api_key *key = exchange->request.key;
    const memory_budget *budget = &exchange->service->memory;
    if (exchange->server->keys.count < 2 || !key || bytes > budget->capacity)
        return true;
    size_t held = key->memory, unused = budget_unused(budget);
    bool is_alone = held - exchange->memory <= budget->capacity / SLIGHT_PARTS;
    return is_alone || exchange->memory + bytes <= SLIGHT_MEMORY_BYTES ||
           (bytes <= unused && held + bytes <= 2 * (unused - bytes));
}

bool exchange_reserve(http_exchange *exchange, size_t bytes, api_error *error)
{
    if (!is_within_share(exchange, bytes) ||
        !budget_reserve(&exchange->service->memory, &exchange->memory, bytes))
        return refuse_memory(exchange, bytes, error);
    if (exchange->request.key)
        exchange->request.key->memory += bytes;
    return true;
}

void exchange_release(http_exchange *exchange, size_t keep)
{
    if (exchange->request.key && exchange->memory > keep)
        exchange->request.key->memory -= exchange->memory - keep;
    budget_shrink(&exchange->service->memory, &exchange->memory, keep);
}

bool exchange_could_reserve(const http_exchange *exchange, size_t bytes, api_error *error)
{
    size_t trial = 0;
    bool room = bytes <= budget_unused(&exchange->service->memory) ||
                budget_reserve(&exchange->service->memory, &trial, bytes);
    budget_shrink(&exchange->service->memory, &trial, 0);
    return (room && is_within_share(exchange, bytes)) || refuse_memory(exchange, bytes, error);
}

void exchange_drop_body(http_exchange *exchange)
{
    api_buffer_free(&exchange->request.body);
    exchange_release(exchange, 0);
}

/* It counts itself before it looks, and http_try_stop() does the reverse, so one sees the other. */
bool exchange_suspend(http_exchange *exchange)
{
    exchange->server->suspended++;
    if (exchange->server->halted) {
        exchange->server->suspended--;
        return false;
    }
    guard_excuse(exchange->guarded);
    exchange->suspended = true;
    MHD_suspend_connection(exchange->connection);
    return true;
}

void exchange_continue(http_exchange *exchange, http_lane lane, exchange_step *step)
{
    exchange->step = step;
    lane_post(exchange->server->lanes[lane], exchange_party(exchange, lane), &exchange->task);
}

static void after_commit(void *context, store_status status)
{
    http_exchange *exchange = context;
    exchange->write.verdict = status;
    exchange_continue(exchange, LANE_QUICK, exchange->step);
}

void exchange_commit(http_exchange *exchange, store_status (*apply)(store_session *, void *),
                     exchange_step *step)
{
    exchange->step = step;
    exchange->write = (scribe_write){.apply = apply, .done = after_commit, .context = exchange};
    scribe_post(exchange->service->scribe, &exchange->write);
}

static void after_parking(void *context, watch_cause cause)
{
    http_exchange *exchange = context;
    exchange->inquiry.cause = cause;
    exchange_continue(exchange, LANE_QUICK, exchange->step);
}

void exchange_watch(http_exchange *exchange, bool wants_progress)
{
    job_watch *watch = &exchange->inquiry.watch;
    watch_end(&exchange->service->hub, watch);
    *watch = (job_watch){
        .wants_progress = wants_progress,
        .socket = MHD_get_connection_info(exchange->connection, MHD_CONNECTION_INFO_CONNECTION_FD)
                      ->connect_fd,
        .wake = after_parking,
        .context = exchange,
    };
    memcpy(watch->id, exchange->inquiry.job.id, sizeof watch->id);
    watch_begin(&exchange->service->hub, watch);
}

void exchange_park(http_exchange *exchange, double deadline, exchange_step *step)
{
    job_inquiry *inquiry = &exchange->inquiry;
    exchange->step = step;
    watch_park(&exchange->service->hub, &inquiry->watch, inquiry->job.last_event, deadline);
}

void exchange_send(http_exchange *exchange)
{
    if (!exchange->suspended)
        return;
    http_server *server = exchange->server;
    exchange->suspended = false;
    MHD_resume_connection(exchange->connection);
    server->suspended--;
}
