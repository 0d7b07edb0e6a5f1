#include "server/http/share.h"

#include <sys/param.h>

/* A key gets another while it holds less than so many times what is free. That is half of the
 * streams at most, and two thirds of the connections, so that it can still cancel its jobs. */
enum {
    STREAM_FACTOR = 1,
    CONNECTION_FACTOR = 2
};

static bool check_share(const http_exchange *exchange, const char *things, size_t held,
                        size_t allowed, api_error *error)
{
    return exchange->server->keys.count < 2 || held < MAX(allowed, 1) ||
           api_refuse(error, 429, "connection_share_full",
                      "This API key has %zu %s, which is its share of --max-connections. Close "
                      "some, or try again later.",
                      held, things);
}

bool share_take_connection(http_exchange *exchange, api_error *error)
{
    http_server *server = exchange->server;
    api_key *key = exchange->request.key;
    size_t limit = exchange->service->config->max_connections;
    size_t unused = limit - MIN(server->admitted, limit);
    if (key && !check_share(exchange, "requests under way", key->connections,
                            CONNECTION_FACTOR * unused, error))
        return false;
    if (key)
        key->connections++;
    server->admitted++;
    exchange->is_admitted = true;
    guard_protect(exchange->guarded);
    return true;
}

/* A tenth of the connections is kept for requests that end by themselves. */
bool share_take_stream(http_exchange *exchange, api_error *error)
{
    api_key *key = exchange->request.key;
    size_t connections = exchange->service->config->max_connections;
    size_t limit = connections - howmany(connections, 10);
    size_t open = hub_count(&exchange->service->hub);
    if (open >= limit)
        return api_refuse(error, 503, "too_many_streams",
                          "The server is at its limit of %zu open streams and waits "
                          "(--max-connections). Poll the job, or try again later.",
                          limit);
    if (!key)
        return true;
    /* Counted first, as the key's other requests may be asking at the same time. */
    exchange->is_stream = check_share(exchange, "streams and waits open", key->streams++,
                                      STREAM_FACTOR * (limit - open), error);
    if (!exchange->is_stream)
        key->streams--;
    return exchange->is_stream;
}

void share_give_back(http_exchange *exchange)
{
    api_key *key = exchange->request.key;
    exchange->server->admitted -= exchange->is_admitted;
    if (key) {
        key->connections -= exchange->is_admitted;
        key->streams -= exchange->is_stream;
    }
}
