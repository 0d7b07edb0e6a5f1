/* The embedded back end: SQLite with a write-ahead log that is synced at every commit. */
#include <string.h>

#include "server/store/folder.h"
#include "server/store/schema.h"
#include "server/store/sqlite_link.h"
#include "server/store/sqlite_log.h"
#include "server/support/clock.h"
#include "server/support/log.h"

enum {
    SPARE_PAGES = 32,
    STEPS_BETWEEN_LOOKS = 1000
};

static int64_t begin(store_session *session)
{
    sql_command(session, SQL_BEGIN);
    return clock_wall_ms();
}

/* Deleted rows do not shrink the file, but leave pages that new rows can have. */
static bool has_room(job_store *store, size_t size, bool in_row)
{
    if (folder_has_room(store->state, size))
        return true;
    store_session *session = session_take(store);
    bool reusable = in_row && sqlite_number(session, "PRAGMA freelist_count") >= SPARE_PAGES;
    session_return(session, STORE_OK);
    return reusable;
}

/* SQLite may have the first page in its log or its cache, and not look at the file. It is read
 * through SQLite's own handle, since closing another would drop the process's locks. */
static bool file_is_sound(sqlite3 *database)
{
    static const char expected[] = "SQLite format 3";
    char header[sizeof expected];
    sqlite3_file *file = NULL;
    int moved = 0;
    sqlite3_file_control(database, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
    sqlite3_file_control(database, "main", SQLITE_FCNTL_FILE_POINTER, &file);
    return !moved && file->pMethods->xRead(file, header, sizeof header, 0) == SQLITE_OK &&
           memcmp(header, expected, sizeof header) == 0;
}

static int should_stop(void *stop)
{
    return *(const atomic_bool *)stop;
}

static void inspect(store_session *session, const atomic_bool *stop)
{
    sqlite3 *database = sqlite_database(session);
    if (!file_is_sound(database))
        session_fail(session, STORE_CORRUPT, "jobs.sqlite has been removed or written over");
    sqlite3_db_release_memory(database);
    sqlite3_progress_handler(database, STEPS_BETWEEN_LOOKS, should_stop, (void *)stop);
    if (sqlite_number(session, "SELECT quick_check != 'ok' FROM pragma_quick_check LIMIT 1"))
        session_fail(session, STORE_CORRUPT, "jobs.sqlite fails PRAGMA quick_check");
    sqlite3_progress_handler(database, 0, NULL, NULL);
}

static void close_store(job_store *store)
{
    store_folder *folder = store->state;
    sqlite_log_stop(folder->log);
    folder_close(folder);
}

static const store_backend sqlite_backend = {
    .connect = sqlite_connect,
    .disconnect = sqlite_disconnect,
    .begin = begin,
    .run = sqlite_run,
    .has_room = has_room,
    .write_blob = folder_write_blob,
    .read_blob = folder_read_blob,
    .remove_blob = folder_remove_blob,
    .sweep_blobs = folder_sweep_blobs,
    .inspect = inspect,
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
    int64_t format = sqlite_number(session, "PRAGMA user_version");
    session_check_format(session, format);
    if (session->fault || format == STORE_FORMAT)
        return;
    if (format == 0 && folder_has_blobs(session->store->state)) {
        explain_loss(session->store->state);
        session->fault = STORE_FAILED;
    }
    sqlite_script(session, "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE");
    for (int64_t step = format; step < STORE_FORMAT; step++)
        sqlite_script(session, schema_steps[step].sqlite);
    if (sqlite_script(session, "COMMIT") && format > 0)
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
    if (!(folder->log = sqlite_log_start(folder))) {
        log_error("cannot start a thread for %s", folder->database);
        store_close(store);
        return NULL;
    }
    store_session *session = session_take(store);
    migrate(session);
    store->lease_clock = 1 + sqlite_number(session, sql_statements[SQL_LAST_LEASE].sqlite);
    if (session_return(session, STORE_OK) != STORE_OK) {
        log_error("cannot open %s", folder->database);
        store_close(store);
        return NULL;
    }
    folder->in_use = true;
    store_sweep_blobs(store, 0);
    return store;
}
