/* Empties SQLite's write-ahead log into the database. A thread copies most of it beside the writer,
 * which then stops only for the few pages that have come meanwhile. */
#ifndef JACOBID_STORE_SQLITE_LOG_H
#define JACOBID_STORE_SQLITE_LOG_H

#include <sqlite3.h>

#include "server/store/folder.h"

typedef struct sqlite_log sqlite_log;

/* NULL without memory or a thread. */
sqlite_log *sqlite_log_start(const store_folder *folder);
void sqlite_log_stop(sqlite_log *log);

/* The hook for sqlite3_wal_hook(). Only one connection may write. */
int sqlite_log_after_commit(void *context, sqlite3 *writer, const char *name, int pages);

#endif
