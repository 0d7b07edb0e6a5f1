/* The HTTP side. One thread moves bytes for all connections, and never waits for anything else:
 * whatever touches the store or takes time is done in a lane, while its connection is suspended. */
#ifndef JACOBID_HTTP_SERVER_H
#define JACOBID_HTTP_SERVER_H

#include "server/http/guard.h"
#include "server/http/keys.h"
#include "server/http/listener.h"
#include "server/http/revocation.h"

typedef struct http_server {
    job_service *service;
    http_listener listener;
    key_ring keys;
    key_revoker revoker;
    connection_guard *guard;
    work_lane *lanes[LANE_COUNT];
    struct MHD_Daemon *daemon;
    atomic_size_t exchanges, suspended;
    atomic_size_t admitted; /* Exchanges that hold their connection against newcomers. */
    atomic_bool halted;     /* No connection is suspended again. */
} http_server;

/* Reads the keys and takes the address, so that a wrong setting shows before any job runs. Both log
 * why they fail. */
bool http_prepare(http_server *server, const server_config *config);
bool http_start(http_server *server, job_service *service);

/* Both are for the main thread. The first is to be called many times a second. */
void http_tick(http_server *server, double now);
void http_reload_keys(http_server *server);

/* Ends streams and waits, and lets the other requests finish. */
void http_close(http_server *server);

/* Cuts off what is left. It returns false, and may be called again, while a lane is still busy. */
bool http_try_stop(http_server *server);

#endif
