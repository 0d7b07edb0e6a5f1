/* The HTTP side. One thread moves bytes for all connections, and never waits for anything else:
 * whatever touches the store or takes time is done in a lane, while its connection is suspended. */
#ifndef JACOBID_HTTP_SERVER_H
#define JACOBID_HTTP_SERVER_H

#include "server/http/guard.h"
#include "server/http/keys.h"
#include "server/http/listener.h"
#include "server/support/pool.h"

/* Each has its own threads, so that one kind of work does not queue behind a slower kind. */
typedef enum http_lane {
    LANE_QUICK,    /* Reads of the store, and small jobs' text. */
    LANE_BULK,     /* Parsing and printing large matrices. */
    LANE_ANALYSIS, /* Questions about strategies. */
    LANE_COUNT,
} http_lane;

typedef struct http_server {
    job_service *service;
    http_listener listener;
    key_ring keys;
    connection_guard *guard;
    thread_pool *lanes[LANE_COUNT];
    struct MHD_Daemon *daemon;
    atomic_size_t exchanges, suspended;
    atomic_bool halted; /* No connection is suspended again. */
} http_server;

/* Reads the keys and takes the address, so that a wrong setting shows before any job runs. Both log
 * why they fail. */
bool http_prepare(http_server *server, const server_config *config);
bool http_start(http_server *server, job_service *service);

/* Ends streams and waits, and lets the other requests finish. */
void http_close(http_server *server);

/* Cuts off what is left. It returns false, and may be called again, while a lane is still busy. */
bool http_try_stop(http_server *server);

#endif
