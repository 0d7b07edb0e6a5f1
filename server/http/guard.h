/* Keeps idle and slow clients from holding connections.
 *
 * A timeout on silence alone is defeated by a byte a minute, so each connection has a deadline that
 * only real progress moves. And when all connections are taken, the one that has been idle longest
 * makes way, so that a flood of silent ones locks nobody out. A connection counts as idle unless
 * its request has been admitted. */
#ifndef JACOBID_HTTP_GUARD_H
#define JACOBID_HTTP_GUARD_H

#include "server/jobs/service.h"

/* A transfer may fall behind this rate by the idle timeout. */
enum {
    GUARD_BYTES_A_SECOND = 4096
};

typedef struct connection_guard connection_guard;
typedef struct guarded_connection guarded_connection;

/* NULL on failure. Stop it only once every connection has left. */
connection_guard *guard_start(job_service *service);
void guard_stop(connection_guard *guard);
size_t guard_count(connection_guard *guard);

/* The rest is for the HTTP thread. A connection must leave before its socket is closed. */
guarded_connection *guard_enter(connection_guard *guard, int socket);
void guard_leave(guarded_connection *connection);

/* The client is to send the head of a request. */
void guard_await_request(guarded_connection *connection);

/* It makes way for no other until its next request. */
void guard_protect(guarded_connection *connection);

/* It is the client's turn, to send or to take `bytes` and more as guard_credit() notes. */
void guard_await_transfer(guarded_connection *connection, size_t bytes);
void guard_credit(guarded_connection *connection, size_t bytes);

/* It is the server's turn. */
void guard_excuse(guarded_connection *connection);

/* The client may still be sending a body that was refused. Closing on unread bytes would reset the
 * connection and lose the refusal, so they are read and dropped for a while. */
void guard_linger(guarded_connection *connection);

#endif
