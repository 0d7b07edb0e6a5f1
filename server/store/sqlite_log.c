/* Before 3.51.3, SQLite can corrupt a database if a checkpoint begins while a commit restarts the
 * log. Only a log that is wholly copied is restarted. So a checkpoint is begun only for pages that
 * none has seen, and never beside another. */
#include "server/store/sqlite_log.h"

#include <stdlib.h>

#include "server/support/pool.h"

/* The longer the log has grown, the more of its pages are versions of the same few, and are copied
 * only once. */
enum {
    SHORT_LOG_PAGES = 1000,
    LONG_LOG_PAGES = 10000,
    ROOM_FOR_LONG_LOG = 256 << 20
};

typedef enum log_state {
    LOG_GROWING,
    LOG_COPYING,
    LOG_COPIED, /* But for its newest pages. */
} log_state;

struct sqlite_log {
    const store_folder *folder;
    thread_pool *copier;
    pool_task task;
    _Atomic log_state state;
};

/* If this fails, the writer copies it all. */
static void copy(void *context)
{
    sqlite_log *log = context;
    sqlite3 *database = NULL;
    if (sqlite3_open_v2(log->folder->database, &database, SQLITE_OPEN_READWRITE, NULL) == SQLITE_OK)
        sqlite3_exec(database, "PRAGMA synchronous = FULL; PRAGMA wal_checkpoint(PASSIVE)", NULL,
                     NULL, NULL);
    sqlite3_close(database);
    log->state = LOG_COPIED;
}

sqlite_log *sqlite_log_start(const store_folder *folder)
{
    sqlite_log *log = calloc(1, sizeof *log);
    if (!log || !(log->copier = pool_start("copier", 1))) {
        free(log);
        return NULL;
    }
    log->folder = folder;
    log->task = (pool_task){.run = copy, .context = log};
    return log;
}

void sqlite_log_stop(sqlite_log *log)
{
    if (log)
        pool_stop(log->copier);
    free(log);
}

int sqlite_log_after_commit(void *context, sqlite3 *writer, const char *name, int pages)
{
    sqlite_log *log = context;
    log_state state = log->state;
    if (state == LOG_COPYING)
        return SQLITE_OK;
    log->state = LOG_GROWING;
    if (pages < SHORT_LOG_PAGES)
        return SQLITE_OK;
    if (state == LOG_COPIED || !folder_has_room(log->folder, ROOM_FOR_LONG_LOG)) {
        sqlite3_wal_checkpoint(writer, name);
    } else if (pages >= LONG_LOG_PAGES) {
        log->state = LOG_COPYING;
        pool_post(log->copier, &log->task);
    }
    return SQLITE_OK;
}
