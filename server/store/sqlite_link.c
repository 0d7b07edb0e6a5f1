#include "server/store/sqlite_link.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "server/store/sqlite_log.h"

enum {
    BUSY_TIMEOUT_MS = 5000
};

static const char SETTINGS[] = "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                               "PRAGMA secure_delete = FAST; PRAGMA temp_store = MEMORY;";

typedef struct sqlite_connection {
    sqlite3 *database;
    sqlite3_stmt *prepared[SQL_COUNT];
} sqlite_connection;

sqlite3 *sqlite_database(const store_session *session)
{
    return ((const sqlite_connection *)session->connection)->database;
}

static bool check(store_session *session, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    if (code == SQLITE_INTERRUPT) { /* We asked for it. */
        session->fault = STORE_UNAVAILABLE;
        return false;
    }
    store_status fault = STORE_FAILED;
    if (code == SQLITE_FULL)
        fault = STORE_DISK_FULL;
    else if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB)
        fault = STORE_CORRUPT;
    else if (code == SQLITE_BUSY || code == SQLITE_NOMEM)
        fault = STORE_UNAVAILABLE;
    else if (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)
        fault = folder_fault(errno); /* sqlite3_system_errno() misses a failed commit. */
    session_fail(session, fault, sqlite3_errmsg(sqlite_database(session)));
    return false;
}

bool sqlite_script(store_session *session, const char *script)
{
    return !session->fault &&
           check(session, sqlite3_exec(sqlite_database(session), script, NULL, NULL, NULL));
}

void sqlite_disconnect(store_session *session)
{
    sqlite_connection *connection = session->connection;
    if (!connection)
        return;
    for (size_t k = 0; k < SQL_COUNT; k++)
        sqlite3_finalize(connection->prepared[k]);
    sqlite3_close(connection->database);
    free(connection);
    session->connection = NULL;
}

void sqlite_connect(store_session *session)
{
    if (session->connection)
        return;
    store_folder *folder = session->store->state;
    sqlite_connection *connection = session->connection = calloc(1, sizeof *connection);
    /* Once the store is open, a database that is missing must not be made anew. */
    int flags =
        SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX | (folder->in_use ? 0 : SQLITE_OPEN_CREATE);
    if (!connection) {
        session_fail(session, STORE_UNAVAILABLE, "out of memory");
        return;
    }
    if (check(session, sqlite3_open_v2(folder->database, &connection->database, flags, NULL)))
        sqlite3_busy_timeout(connection->database, BUSY_TIMEOUT_MS);
    if (session->fault || !sqlite_script(session, SETTINGS))
        sqlite_disconnect(session);
    else
        sqlite3_wal_hook(connection->database, sqlite_log_after_commit, folder->log);
}

/* SQLite would number $2 by where it first appears, so it gets ?2 instead. */
static sqlite3_stmt *prepare(store_session *session, sql_id id)
{
    sqlite_connection *connection = session->connection;
    if (!connection->prepared[id]) {
        char text[1024];
        text_copy(text, sizeof text, sql_statements[id].sqlite);
        for (char *mark = text; (mark = strchr(mark, '$'));)
            *mark = '?';
        check(session, sqlite3_prepare_v3(connection->database, text, -1, SQLITE_PREPARE_PERSISTENT,
                                          &connection->prepared[id], NULL));
    }
    return connection->prepared[id];
}

static int bind_value(sqlite3_stmt *statement, int position, const sql_value *value)
{
    switch (value->type) {
    case SQL_INTEGER:
        return sqlite3_bind_int64(statement, position, value->integer);
    case SQL_TEXT:
        return sqlite3_bind_text(statement, position, value->data, (int)value->size, SQLITE_STATIC);
    case SQL_BYTES:
        return sqlite3_bind_blob64(statement, position, value->data, value->size, SQLITE_STATIC);
    default:
        return sqlite3_bind_null(statement, position);
    }
}

/* Bytes are read as text too, so that a column of a damaged type still ends with a NUL. */
static sql_value read_column(sqlite3_stmt *statement, int column)
{
    if (sqlite3_column_type(statement, column) == SQLITE_INTEGER)
        return sql_integer(sqlite3_column_int64(statement, column));
    const void *bytes = sqlite3_column_text(statement, column);
    return sql_bytes(bytes, (size_t)sqlite3_column_bytes(statement, column));
}

size_t sqlite_run(store_session *session, const sql_call *call)
{
    sqlite3 *database = sqlite_database(session);
    /* Some faults have rolled the transaction back already. */
    if (!sql_statements[call->statement].sqlite ||
        (call->statement == SQL_ROLLBACK && sqlite3_get_autocommit(database)))
        return 0;
    sqlite3_stmt *statement = prepare(session, call->statement);
    if (!statement)
        return 0;
    for (size_t k = 0; k < call->parameter_count; k++)
        check(session, bind_value(statement, (int)k + 1, &call->parameters[k]));

    int code = SQLITE_OK, width = sqlite3_column_count(statement);
    size_t rows = 0;
    errno = 0;
    for (; !session->fault && (code = sqlite3_step(statement)) == SQLITE_ROW; rows++) {
        sql_value columns[COLUMN_COUNT];
        for (int k = 0; k < width; k++)
            columns[k] = read_column(statement, k);
        if (call->visit)
            call->visit(call->context, columns);
    }
    check(session, code);
    sqlite3_reset(statement);
    return width ? rows : (size_t)sqlite3_changes(database);
}

int64_t sqlite_number(store_session *session, const char *text)
{
    sqlite3_stmt *query = NULL;
    int64_t value = 0;
    if (!session->fault &&
        check(session, sqlite3_prepare_v2(sqlite_database(session), text, -1, &query, NULL)) &&
        check(session, sqlite3_step(query)))
        value = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    return value;
}
