#include "server/http/server.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "server/http/callbacks.h"
#include "server/support/log.h"

/* The guard holds the limit on connections. The library's is higher, so that it still accepts the
 * one for which an idle one makes way. */
enum {
    SPARE_CONNECTIONS = 64,
    MAX_LANE_WIDTH = 4
};

bool http_prepare(http_server *server, const server_config *config)
{
    if ((config->api_keys_file && !keys_load(&server->keys, config->api_keys_file)) ||
        !listener_open(&server->listener, config->listen))
        return false;
    if (server->listener.loopback || server->keys.count || config->allow_anonymous)
        return true;
    log_error("other machines can reach %s, so give --api-keys-file, or --allow-anonymous to serve "
              "anyone",
              config->listen);
    return false;
}

static bool start_lanes(http_server *server)
{
    const server_config *config = server->service->config;
    size_t wide = MAX(2, MIN(config->threads, MAX_LANE_WIDTH));
    /* A database's answer is a round trip away, and SQLite's is not. */
    size_t quick = config->database ? MAX_LANE_WIDTH : wide;
    work_lane **lanes = server->lanes;
    return (lanes[LANE_QUICK] = lane_start("quick", quick, LANE_MOST_THREADS)) &&
           (lanes[LANE_PARSE] = lane_start("parse", wide, LANE_MOST_THREADS)) &&
           (lanes[LANE_BULK] = lane_start("bulk", wide, LANE_MOST_THREADS)) &&
           (lanes[LANE_ANALYSIS] = lane_start("analysis", wide / 2, wide / 2));
}

bool http_start(http_server *server, job_service *service)
{
    server->service = service;
    unsigned limit = (unsigned)service->config->max_connections + SPARE_CONNECTIONS;
    if (start_lanes(server) && (server->guard = guard_start(service)))
        server->daemon = MHD_start_daemon(
            MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
            http_on_request, server, MHD_OPTION_LISTEN_SOCKET, server->listener.socket,
            MHD_OPTION_CONNECTION_LIMIT, limit, MHD_OPTION_NOTIFY_CONNECTION, http_on_connection,
            server, MHD_OPTION_NOTIFY_COMPLETED, http_on_completion, server,
            MHD_OPTION_URI_LOG_CALLBACK, http_on_target, server, MHD_OPTION_SIGPIPE_HANDLED_BY_APP,
            1, MHD_OPTION_END);
    if (!server->daemon)
        log_error("cannot start the HTTP server: %s", strerror(errno));
    server->revoker =
        (key_revoker){.service = service, .keys = &server->keys, .lane = server->lanes[LANE_BULK]};
    return server->daemon;
}

void http_tick(http_server *server, double now)
{
    for (http_lane lane = 0; lane < LANE_COUNT; lane++)
        lane_tick(server->lanes[lane], now);
    revoker_tick(&server->revoker, now);
}

void http_reload_keys(http_server *server)
{
    const char *path = server->service->config->api_keys_file;
    if (!path)
        log_warning("SIGHUP changes nothing, as there is no --api-keys-file");
    else if (keys_load(&server->keys, path))
        log_info("keys reloaded keys=%zu", server->keys.count);
    else
        log_error("keys not reloaded; the old ones stay");
}

/* The library may use the descriptor until it stops, so the socket is only shut here. */
void http_close(http_server *server)
{
    if (server->daemon && MHD_quiesce_daemon(server->daemon) >= 0)
        shutdown(server->listener.socket, SHUT_RDWR);
    hub_close(&server->service->hub);
}

/* libmicrohttpd aborts if it is stopped with a connection suspended. */
bool http_try_stop(http_server *server)
{
    server->halted = true;
    if (server->suspended || server->revoker.is_busy)
        return false;
    if (server->daemon)
        MHD_stop_daemon(server->daemon);
    close(server->listener.socket);
    guard_stop(server->guard);
    for (http_lane lane = 0; lane < LANE_COUNT; lane++)
        lane_stop(server->lanes[lane]);
    keys_free(&server->keys);
    return true;
}
