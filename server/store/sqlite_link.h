/* One connection to SQLite. Failures go to session_fail(). */
#ifndef JACOBID_STORE_SQLITE_LINK_H
#define JACOBID_STORE_SQLITE_LINK_H

#include <sqlite3.h>

#include "server/store/backend.h"

/* The back end's operations. */
void sqlite_connect(store_session *session);
void sqlite_disconnect(store_session *session);
size_t sqlite_run(store_session *session, const sql_call *call);

sqlite3 *sqlite_database(const store_session *session);

/* Neither does anything once the session has failed. */
bool sqlite_script(store_session *session, const char *script);
int64_t sqlite_number(store_session *session, const char *text);

#endif
