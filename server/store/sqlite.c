/* The embedded back end: SQLite with a write-ahead log that is synced at every commit. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <sqlite3.h>

#include "server/store/folder.h"
#include "server/store/schema.h"
#include "server/support/clock.h"
#include "server/support/log.h"

enum {
    BUSY_TIMEOUT_MS = 5000,
    SPARE_PAGES = 32
};

static const char SETTINGS[] = "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON;"
                               "PRAGMA secure_delete = FAST; PRAGMA temp_store = MEMORY;";

typedef struct sqlite_connection {
    sqlite3 *database;
    sqlite3_stmt *prepared[SQL_COUNT];
} sqlite_connection;

static sqlite3 *database_of(const store_session *session)
{
    return ((const sqlite_connection *)session->connection)->database;
}

static bool check(store_session *session, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    store_status fault = STORE_FAILED;
    if (code == SQLITE_FULL)
        fault = STORE_DISK_FULL;
    else if (code == SQLITE_BUSY || code == SQLITE_NOMEM)
        fault = STORE_UNAVAILABLE;
    else if (code == SQLITE_IOERR || code == SQLITE_CANTOPEN)
        fault = folder_fault(errno); /* sqlite3_system_errno() misses a failed commit. */
    session_fail(session, fault, sqlite3_errmsg(database_of(session)));
    return false;
}

static bool run_script(store_session *session, const char *script)
{
    return !session->fault &&
           check(session, sqlite3_exec(database_of(session), script, NULL, NULL, NULL));
}

static void disconnect(store_session *session)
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

static void connect_session(store_session *session)
{
    if (session->connection)
        return;
    const store_folder *folder = session->store->state;
    sqlite_connection *connection = session->connection = calloc(1, sizeof *connection);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (!connection)
        session_fail(session, STORE_UNAVAILABLE, "out of memory");
    else if (check(session, sqlite3_open_v2(folder->database, &connection->database, flags, NULL)))
        sqlite3_busy_timeout(connection->database, BUSY_TIMEOUT_MS);
    if (session->fault || !run_script(session, SETTINGS))
        disconnect(session);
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

static size_t run(store_session *session, const sql_call *call)
{
    sqlite3 *database = database_of(session);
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

static int64_t begin(store_session *session)
{
    sql_command(session, SQL_BEGIN);
    return clock_wall_ms();
}

static int64_t read_number(store_session *session, const char *text)
{
    sqlite3_stmt *query = NULL;
    int64_t value = 0;
    if (!session->fault &&
        check(session, sqlite3_prepare_v2(database_of(session), text, -1, &query, NULL)) &&
        check(session, sqlite3_step(query)))
        value = sqlite3_column_int64(query, 0);
    sqlite3_finalize(query);
    return value;
}

/* Deleted rows do not shrink the file, but leave pages that new rows can have. */
static bool has_room(job_store *store, size_t size, bool in_row)
{
    if (folder_has_room(store->state, size))
        return true;
    store_session *session = session_take(store);
    bool reusable = in_row && read_number(session, "PRAGMA freelist_count") >= SPARE_PAGES;
    session_return(session, STORE_OK);
    return reusable;
}

static void close_store(job_store *store)
{
    folder_close(store->state);
}

static const store_backend sqlite_backend = {
    .connect = connect_session,
    .disconnect = disconnect,
    .begin = begin,
    .run = run,
    .has_room = has_room,
    .write_blob = folder_write_blob,
    .read_blob = folder_read_blob,
    .remove_blob = folder_remove_blob,
    .sweep_blobs = folder_sweep_blobs,
    .close = close_store,
};

static void explain_loss(const store_folder *folder)
{
    log_error("%s is missing or empty, but other files of its store are there. Nothing was "
              "deleted. Restore it from a backup, or move the whole folder away to start afresh",
              folder->database);
}

/* One transaction, so a kill leaves the old format or the new. */
static void migrate(store_session *session)
{
    int64_t format = read_number(session, "PRAGMA user_version");
    session_check_format(session, format);
    if (session->fault || format == STORE_FORMAT)
        return;
    if (format == 0 && folder_has_blobs(session->store->state)) {
        explain_loss(session->store->state);
        session->fault = STORE_FAILED;
    }
    run_script(session, "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE");
    for (int64_t step = format; step < STORE_FORMAT; step++)
        run_script(session, schema_steps[step].sqlite);
    if (run_script(session, "COMMIT") && format > 0)
        log_info("migrated the store from=%d to=%d", (int)format, STORE_FORMAT);
}

job_store *store_open_embedded(const char *path)
{
    /* Counting SQLite's memory would put every connection behind one lock. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    store_folder *folder = folder_open(path);
    if (!folder)
        return NULL;
    /* Asked before SQLite is, which would delete a log that has no database. */
    bool lost = folder_lost_database(folder);
    if (lost)
        explain_loss(folder);
    job_store *store = lost ? NULL : store_create(&sqlite_backend, folder);
    if (!store) {
        folder_close(folder);
        return NULL;
    }
    store_session *session = session_take(store);
    migrate(session);
    store->lease_clock = 1 + read_number(session, sql_statements[SQL_LAST_LEASE].sqlite);
    if (session_return(session, STORE_OK) != STORE_OK) {
        log_error("cannot open %s", folder->database);
        store_close(store);
        return NULL;
    }
    store_sweep_blobs(store, 0);
    return store;
}
