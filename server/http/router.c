#include "server/http/router.h"

#include <string.h>

#include "server/http/access.h"
#include "server/http/query.h"
#include "server/http/reply.h"
#include "server/http/routes/routes.h"
#include "server/http/share.h"
#include "server/support/text.h"

static const http_route routes[] = {
    {"POST", "/v1/jobs", route_submit, ACCESS_KEY, BODY_JOB},
    {"GET", "/v1/jobs", route_list, ACCESS_KEY, BODY_IGNORED},
    {"GET", "/v1/jobs/#", route_job, ACCESS_KEY_OR_TOKEN, BODY_IGNORED},
    {"DELETE", "/v1/jobs/#", route_delete, ACCESS_KEY, BODY_IGNORED},
    {"POST", "/v1/jobs/#/cancel", route_cancel, ACCESS_KEY, BODY_IGNORED},
    {"GET", "/v1/jobs/#/events", route_events, ACCESS_KEY_OR_TOKEN, BODY_IGNORED},
    {"GET", "/v1/jobs/#/*", route_document, ACCESS_KEY_OR_TOKEN, BODY_IGNORED},
    {"GET", "/v1/strategies", route_strategies, ACCESS_KEY, BODY_IGNORED},
    {"POST", "/v1/strategies/analyze", route_analyze, ACCESS_KEY, BODY_STRATEGY},
    {"POST", "/v1/strategies/compare", route_compare, ACCESS_KEY, BODY_STRATEGY},
    {"POST", "/v1/strategies/operator", route_operator, ACCESS_KEY, BODY_STRATEGY},
    {"GET", "/healthz", route_health, ACCESS_OPEN, BODY_IGNORED},
    {"GET", "/readyz", route_readiness, ACCESS_OPEN, BODY_IGNORED},
    {"GET", "/metrics", route_metrics, ACCESS_OPEN, BODY_IGNORED},
};
static const http_route asset_route = {"GET", NULL, route_asset, ACCESS_OPEN, BODY_IGNORED};
static const http_route preflight_route = {"OPTIONS", NULL, access_preflight, ACCESS_OPEN,
                                           BODY_IGNORED};

/* An id of the wrong shape matches too, and becomes the empty id, which no job has. */
static bool matches(const char *pattern, const char *path, job_inquiry *inquiry)
{
    for (; *pattern; pattern++) {
        if (*pattern == '*')
            return api_document_named(path, &inquiry->view.document);
        if (*pattern == '#') {
            size_t length = strcspn(path, "/");
            if (length == JOB_ID_SIZE - 1 && text_is_hex(path, length))
                text_copy(inquiry->job.id, JOB_ID_SIZE, path);
            path += length;
        } else if (*pattern != *path++) {
            return false;
        }
    }
    return !*path;
}

static bool serves(const http_route *route, const char *method, api_buffer *others)
{
    bool get = strcmp(route->method, "GET") == 0;
    if (strcmp(route->method, method) == 0 || (get && strcmp(method, "HEAD") == 0))
        return true;
    api_buffer_printf(others, "%s%s", others->size ? ", " : "", get ? "GET, HEAD" : route->method);
    return false;
}

static bool find_route(http_exchange *exchange, api_error *error)
{
    http_request *request = &exchange->request;
    api_buffer others = {.cap = 64};
    for (const http_route *route = routes; route < routes + COUNT_OF(routes); route++)
        if (!request->route && matches(route->pattern, request->path, &exchange->inquiry) &&
            serves(route, request->method, &others))
            request->route = route;
    if (!request->route && console_find_asset(request->path) &&
        serves(&asset_route, request->method, &others))
        request->route = &asset_route;
    if (strcmp(request->method, preflight_route.method) == 0)
        request->route = &preflight_route;

    if (!request->route && others.size) {
        reply_header(exchange, "Allow", others.data);
        api_error_set(error, 405, "method_not_allowed", "This route takes %s, not %.20s.",
                      others.data, request->method);
    } else if (!request->route) {
        api_error_set(error, 404, "not_found",
                      "There is no route %.200s. The routes are listed at /openapi.json.",
                      request->path);
    }
    api_buffer_free(&others);
    return request->route;
}

/* Behind a database that hangs, each request would otherwise wait for a timeout of its own. */
static bool check_store(const http_exchange *exchange, api_error *error)
{
    static const char jobs[] = "/v1/jobs";
    if (strncmp(exchange->request.path, jobs, strlen(jobs)) != 0 ||
        service_store_is_up(exchange->service))
        return true;
    service_explain(exchange->service, STORE_UNAVAILABLE, error);
    return false;
}

bool router_admit(http_exchange *exchange, api_error *error)
{
    if (!access_check_origin(exchange, error) || !find_route(exchange, error) ||
        !query_read(exchange, error))
        return false;
    route_access access = exchange->request.route->access;
    return access == ACCESS_OPEN ||
           (access_check_key(exchange, access == ACCESS_KEY_OR_TOKEN, error) &&
            check_store(exchange, error) && share_take_connection(exchange, error));
}
