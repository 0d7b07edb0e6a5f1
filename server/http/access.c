#include "server/http/access.h"

#include <arpa/inet.h>
#include <string.h>

#include "server/http/query.h"
#include "server/http/reply.h"
#include "server/support/text.h"

static bool names_this_machine(const char *name)
{
    struct in_addr address;
    const char *last_label = strrchr(name, '.');
    return strcasecmp(last_label ? last_label + 1 : name, "localhost") == 0 ||
           strcmp(name, "[::1]") == 0 ||
           (inet_pton(AF_INET, name, &address) == 1 && ntohl(address.s_addr) >> 24 == 127);
}

/* A page can point its own name at 127.0.0.1, and is then of the same origin. Its Host shows it. */
static bool check_host(const http_exchange *exchange, const char *host, api_error *error)
{
    const http_server *server = exchange->server;
    if (!host || server->keys.count || !server->listener.loopback)
        return true;
    char name[CONFIG_NAME_SIZE];
    text_copy(name, sizeof name, host);
    char *port = strrchr(name, ':');
    if (port && !strchr(port, ']'))
        *port = '\0';
    return names_this_machine(name) ||
           config_lists(&exchange->service->config->allowed_hosts, name) ||
           api_refuse(error, 403, "host_not_allowed",
                      "This daemon has no keys, so it answers only to localhost, and not to the "
                      "Host '%.100s'. Start it with --allow-host or --api-keys-file.",
                      name);
}

static bool is_same_origin(const char *origin, const char *host)
{
    const char *authority = strstr(origin, "://");
    return authority && host && strcasecmp(authority + strlen("://"), host) == 0;
}

bool access_check_origin(http_exchange *exchange, api_error *error)
{
    const config_names *allowed = &exchange->service->config->cors_origins;
    const char *host = exchange_header(exchange, "Host");
    const char *origin = exchange_header(exchange, "Origin");
    if (allowed->count)
        reply_header(exchange, "Vary", "Origin");
    if (!check_host(exchange, host, error))
        return false;
    if (!origin || is_same_origin(origin, host))
        return true;
    bool listed = config_lists(allowed, origin);
    if (!listed && !config_lists(allowed, "*"))
        return api_refuse(error, 403, "origin_not_allowed",
                          "Pages from the origin '%.100s' may not call this daemon. Start it with "
                          "--cors-origin to let them.",
                          origin);
    reply_header(exchange, "Access-Control-Allow-Origin", listed ? origin : "*");
    reply_header(exchange, "Access-Control-Expose-Headers",
                 "Location, Retry-After, X-Request-Id, Idempotent-Replayed, Content-Disposition, "
                 "WWW-Authenticate");
    return true;
}

void access_preflight(http_exchange *exchange)
{
    reply_header(exchange, "Access-Control-Allow-Methods", "GET, HEAD, POST, DELETE");
    reply_header(exchange, "Access-Control-Allow-Headers",
                 "Authorization, Content-Type, Content-Encoding, Accept, Prefer, Idempotency-Key, "
                 "Last-Event-ID, X-Request-Id, Cache-Control");
    reply_header(exchange, "Access-Control-Max-Age", "600");
    if (exchange_header(exchange, "Access-Control-Request-Private-Network"))
        reply_header(exchange, "Access-Control-Allow-Private-Network", "true");
    reply_send(exchange, 204, NULL);
}

static const char *bearer_key(const char *authorization)
{
    static const char scheme[] = "Bearer ";
    if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0)
        return NULL;
    return authorization + strlen(scheme) + strspn(authorization + strlen(scheme), " ");
}

bool access_check_key(http_exchange *exchange, bool by_token, api_error *error)
{
    const key_ring *ring = &exchange->server->keys;
    const char *token = by_token ? query_take(exchange, "token") : NULL;
    if (!ring->count)
        return true;
    const char *key = bearer_key(exchange_header(exchange, "Authorization"));
    if (!key && !token)
        return api_refuse(error, 401, "unauthorized",
                          "This server needs an API key. Send it as 'Authorization: Bearer KEY'.");
    exchange->request.key =
        key ? keys_find(ring, key) : keys_find_by_token(ring, exchange->inquiry.job.id, token);
    return exchange->request.key ||
           api_refuse(
               error, 401, "unauthorized", "%s",
               key ? "The API key is not known. Ask the operator for one."
                   : "The token is not valid for this job. Use the one in the job's object.");
}
