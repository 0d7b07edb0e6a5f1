/* One connection to PostgreSQL. No call waits without a deadline, so a database that hangs looks
 * the same as one that is down. Failures go to session_fail(). */
#ifndef JACOBID_STORE_POSTGRES_LINK_H
#define JACOBID_STORE_POSTGRES_LINK_H

#include <libpq-fe.h>

#include "server/store/backend.h"

enum {
    LINK_ANSWER_SECONDS = 10
};

/* Opens `session->connection`, unless it is open and the server has not hung up. Returns true if it
 * has made a new one. */
bool link_connect(store_session *session, const char *url);
void link_disconnect(store_session *session);

/* Sends a statement without waiting for those before it. */
void link_send(store_session *session, const char *text, const sql_value *parameters, size_t count);

/* Both return the last result, which the caller clears, or NULL: the first once all that was sent
 * has been answered. A script's values are text. */
PGresult *link_await(store_session *session);
PGresult *link_script(store_session *session, const char *script, double seconds);

/* A value from link_await(). It lives as long as `result`. */
sql_value link_value(const PGresult *result, int row, int column);

/* Takes in what the server sends by `deadline`. Returns false if nothing came, or on a fault. */
bool link_receive(store_session *session, double deadline);

#endif
