/* One connection to PostgreSQL. No call waits without a deadline, so a database that hangs looks
 * the same as one that is down. Failures go to session_fail(). */
#ifndef JACOBID_STORE_POSTGRES_LINK_H
#define JACOBID_STORE_POSTGRES_LINK_H

#include <libpq-fe.h>

#include "server/store/backend.h"

/* Opens `session->connection`, unless it is open and the server has not hung up. Returns true if it
 * has made a new one. */
bool link_connect(store_session *session, const char *url);
void link_disconnect(store_session *session);

/* Both return the last result, which the caller clears, or NULL. A script's values are text. */
PGresult *link_script(store_session *session, const char *script);
PGresult *link_query(store_session *session, const char *text, const sql_value *parameters,
                     size_t count);

/* A value from link_query(). It lives as long as `result`. */
sql_value link_value(const PGresult *result, int row, int column);

/* Takes in what the server sends by `deadline`. Returns false if nothing came, or on a fault. */
bool link_receive(store_session *session, double deadline);

#endif
