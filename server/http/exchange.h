/* One request and its response.
 *
 * An exchange has one owner at a time: the HTTP thread, a lane, the scribe or the hub. So it needs
 * no lock. Its work is a chain of steps, each of which ends by passing it on with one of the
 * functions marked "passes" here, and must not touch it afterwards. */
#ifndef JACOBID_HTTP_EXCHANGE_H
#define JACOBID_HTTP_EXCHANGE_H

#include "api/writer.h"
#include "server/console/assets.h"
#include "server/http/server.h"

#define JSON_TYPE "application/json"

enum {
    MAX_PARAMETERS = 32,
    REQUEST_ID_SIZE = 65
};

typedef struct http_exchange http_exchange;
typedef void exchange_step(http_exchange *exchange);

typedef struct http_request {
    const char *method, *path;
    char id[REQUEST_ID_SIZE];
    double began;
    const struct http_route *route;
    api_buffer overrides; /* Headers in place of those received, laid out as a response's. */
    api_key *key;         /* NULL without keys. */
    api_parameter parameters[MAX_PARAMETERS];
    size_t parameter_count;
    api_buffer body;
    size_t received; /* More than the body holds, if it was refused. */
    bool complete;
} http_request;

typedef struct http_response {
    unsigned status;            /* 0 until there is an answer. */
    const char *code;           /* A refusal's, for the log. */
    api_buffer headers;         /* Names and values in turn, each with its NUL. */
    api_buffer body;            /* The whole, or the current piece. */
    size_t sent;                /* Of `body`. */
    const console_asset *asset; /* In place of `body`. */
    exchange_step *more;        /* Makes the next piece, in `lane`. NULL after the last. */
    http_lane lane;
    bool started; /* The status and headers have gone to libmicrohttpd. */
    struct {
        bool is_on;
        uint32_t crc;
        size_t plain_size;
    } gzip;
} http_response;

/* What the routes about a job keep from one step to the next. */
typedef struct job_inquiry {
    job_record job;
    job_watch watch;
    watch_cause cause;
    bool known;       /* `job` is a state that it really had, and not just an id. */
    bool submitted;   /* This exchange made the job, */
    bool interrupted; /* or cancelled it. */
    bool waits;       /* The client asked to wait, if only for 0 seconds. */
    double wait_until;
    int64_t last_event;
    api_view view;
    api_writer *writer;
    const char *ending; /* Follows the writer's text. */
} job_inquiry;

struct http_exchange {
    http_server *server;
    job_service *service;
    struct MHD_Connection *connection;
    guarded_connection *guarded;
    bool suspended;
    bool is_admitted, is_stream; /* It counts towards these shares. */
    size_t memory;               /* Its share of the budget. */
    pool_task task;
    scribe_write write;
    exchange_step *step;
    void *scratch; /* A route's own, from malloc. */
    http_request request;
    http_response response;
    job_inquiry inquiry;
};

/* NULL without memory. */
http_exchange *exchange_create(http_server *server, struct MHD_Connection *connection,
                               guarded_connection *guarded);
void exchange_free(http_exchange *exchange);

/* A request header's value, or NULL. */
const char *exchange_header(const http_exchange *exchange, const char *name);

/* The owner of the jobs that this request may see. */
const char *exchange_owner(const http_exchange *exchange);

/* Refuses if the key has been revoked since the request began. */
bool exchange_key_holds(const http_exchange *exchange, api_error *error);

/* Whose turn its steps take in a lane. */
lane_party *exchange_party(const http_exchange *exchange, http_lane lane);

/* Adds to the exchange's share of the memory budget, or explains why not. */
bool exchange_reserve(http_exchange *exchange, size_t bytes, api_error *error);
bool exchange_could_reserve(const http_exchange *exchange, size_t bytes, api_error *error);

/* Gives back all of that share beyond `keep`. */
void exchange_release(http_exchange *exchange, size_t keep);

/* Frees the request's body, and gives back all memory. */
void exchange_drop_body(http_exchange *exchange);

/* Takes the exchange off the HTTP thread. Returns false if the server has halted. */
bool exchange_suspend(http_exchange *exchange);

/* Passes it to a lane. */
void exchange_continue(http_exchange *exchange, http_lane lane, exchange_step *step);

/* Passes it to the scribe, then to `step` in the quick lane with the result in `write.verdict`. */
void exchange_commit(http_exchange *exchange, store_status (*apply)(store_session *, void *),
                     exchange_step *step);

/* Passes it to the hub until the job has news, then to `step` in the quick lane. The watch must
 * have begun before the job was last read. */
void exchange_watch(http_exchange *exchange, bool wants_progress);
void exchange_park(http_exchange *exchange, double deadline, exchange_step *step);

/* Passes it back to the HTTP thread, to send what the response holds. */
void exchange_send(http_exchange *exchange);

#endif
