/* One connection to PostgreSQL. No call waits without a deadline, so a database that hangs looks
 * the same as one that is down. Failures go to session_fail(). */
#ifndef JACOBID_STORE_POSTGRES_LINK_H
#define JACOBID_STORE_POSTGRES_LINK_H

#include <libpq-fe.h>

#include "server/store/backend.h"

enum {
    LINK_ANSWER_SECONDS = 10
};

/* What `session->connection` points to. */
typedef struct postgres_link {
    PGconn *connection;
    bool prepared; /* Every statement is, under its sql_id. */
    size_t syncs;  /* That the database has yet to answer. */
    size_t unsynced_bytes;
} postgres_link;

/* Opens `session->connection`, unless it is open and the server has not hung up. Returns true if it
 * has made a new one. */
bool link_connect(store_session *session, const char *url);
void link_disconnect(store_session *session);

/* NULL if there is none. */
PGconn *link_connection(const store_session *session);

/* Only for a connection that leads to the same server process for as long as it lasts. */
void link_prepare(store_session *session);

/* Both send without waiting for what went before. */
void link_send(store_session *session, const sql_call *call);
void link_send_text(store_session *session, const char *text);

/* Both return the last result, which the caller clears, or NULL: the first once all that was sent
 * has been answered. A script's values are text. */
PGresult *link_await(store_session *session);
PGresult *link_script(store_session *session, const char *script, double seconds);

/* A value from link_await(). It lives as long as `result`. */
sql_value link_value(const PGresult *result, int row, int column);

/* Takes in what the server sends by `deadline`. Returns false if nothing came, or on a fault. */
bool link_receive(store_session *session, double deadline);

#endif
