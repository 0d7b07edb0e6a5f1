/* The routes that need no key. They answer from memory, so they hold when the store does not. */
#include "server/http/reply.h"
#include "server/http/routes/routes.h"

void route_health(http_exchange *exchange)
{
    api_buffer_printf(&exchange->response.body, "{\"status\":\"ok\",\"version\":\"%s\"}\n",
                      bj_version());
    reply_send(exchange, 200, JSON_TYPE);
}

void route_readiness(http_exchange *exchange)
{
    api_error error;
    if (!service_is_ready(exchange->service, &error)) {
        reply_error(exchange, &error);
    } else {
        api_buffer_text(&exchange->response.body, "{\"status\":\"ready\"}\n");
        reply_send(exchange, 200, JSON_TYPE);
    }
}

void route_metrics(http_exchange *exchange)
{
    job_service *service = exchange->service;
    api_buffer *out = &exchange->response.body;
    const struct {
        const char *name, *help;
        size_t value;
    } gauges[] = {
        {"queue_depth", "Queued jobs in the store, of all replicas.", service->queued},
        {"jobs_running", "Running jobs in the store, of all replicas.", service->running},
        {"store_up", "Whether the store answers.", service_store_is_up(service)},
        {"draining", "Whether this replica is shutting down.", service->draining},
        {"workers", "Jobs that this replica may run at once.", service->config->workers},
        {"workers_busy", "Workers that have a job.", service->busy_workers},
        {"connections", "Open connections.", guard_count(exchange->server->guard)},
        {"streams", "Open event streams and waits.", hub_count(&service->hub)},
        {"memory_reserved_bytes", "What jobs and transfers hold.", service->memory.used},
        {"memory_reserved_peak_bytes", "The most that they have held.", service->memory.peak},
        {"memory_budget_bytes", "What jobs and transfers may hold.", service->memory.capacity},
    };
    for (size_t k = 0; k < sizeof gauges / sizeof *gauges; k++)
        metrics_print_gauge(gauges[k].name, gauges[k].help, gauges[k].value, out);
    metrics_print(&service->metrics, out);
    reply_send(exchange, 200, "text/plain; version=0.0.4; charset=utf-8");
}

void route_asset(http_exchange *exchange)
{
    const console_asset *asset = console_find_asset(exchange->request.path);
    exchange->response.asset = asset;
    reply_header(exchange, "Content-Security-Policy",
                 "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
                 "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'");
    reply_header(exchange, "Referrer-Policy", "no-referrer");
    reply_send(exchange, 200, asset->content_type);
}
