/* A copy of an embedded store, made by a process of its own while the daemon goes on.
 *
 * A blob is complete before any row names it, never changes, and is not removed while the backup
 * holds its lock. So a snapshot of the database, and then the blobs that it names, make a whole
 * store. The database gets its name last, and a daemon refuses a folder that lacks it. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <sqlite3.h>

#include "server/store/folder.h"
#include "server/support/log.h"

enum {
    COPY_STEP = 1 << 30,
    BUSY_TIMEOUT_MS = 10000
};

typedef struct backup {
    const char *source_path, *target_path;
    int source, target;
    sqlite3 *original, *copy;
    size_t blobs;
} backup;

static bool complain(const char *what, const char *why)
{
    log_error("the backup failed: %s: %s", what, why);
    return false;
}

static bool sync_entry(int folder, const char *name)
{
    int file = openat(folder, name, O_RDONLY | O_CLOEXEC);
    bool synced = (file >= 0 && fsync(file) == 0) || complain(name, strerror(errno));
    if (file >= 0)
        close(file);
    return synced;
}

static bool open_database(const char *folder, const char *name, int flags, sqlite3 **database)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return complain(folder, strerror(ENAMETOOLONG));
    if (sqlite3_open_v2(path, database, flags, NULL) != SQLITE_OK)
        return complain(path, sqlite3_errmsg(*database));
    sqlite3_busy_timeout(*database, BUSY_TIMEOUT_MS);
    return true;
}

static bool open_source(backup *work)
{
    work->source = open(work->source_path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (work->source < 0 || flock(work->source, LOCK_EX) != 0)
        return complain(work->source_path, strerror(errno));
    return open_database(work->source_path, "jobs.sqlite", SQLITE_OPEN_READONLY, &work->original);
}

/* Every store has blobs/, so no store and no earlier backup is written over. */
static bool open_target(backup *work)
{
    char path[PATH_MAX];
    errno = ENAMETOOLONG;
    if (snprintf(path, sizeof path, "%s/", work->target_path) >= (int)sizeof path ||
        !folder_make(path) || (work->target = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0)
        return complain(work->target_path, strerror(errno));
    if (faccessat(work->target, "jobs.sqlite", F_OK, 0) == 0 ||
        faccessat(work->target, "blobs", F_OK, 0) == 0)
        return complain(work->target_path, "it holds a store already; name a new folder");
    if (mkdirat(work->target, "blobs", 0700) != 0)
        return complain(work->target_path, strerror(errno));
    return open_database(work->target_path, FOLDER_UNFINISHED,
                         SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, &work->copy);
}

/* All in one step, which is one snapshot, and holds up no writer. */
static bool copy_database(const backup *work)
{
    sqlite3_backup *pages = sqlite3_backup_init(work->copy, "main", work->original, "main");
    int code = pages ? sqlite3_backup_step(pages, -1) : sqlite3_errcode(work->copy);
    sqlite3_backup_finish(pages);
    return code == SQLITE_DONE || complain("jobs.sqlite", sqlite3_errstr(code));
}

static bool copy_file(const backup *work, const char *name)
{
    int from = openat(work->source, name, O_RDONLY | O_CLOEXEC);
    if (from < 0 && errno == ENOENT) {
        log_warning("%s is missing, so its job is as damaged in the backup as in the store", name);
        return true;
    }
    int to =
        from < 0 ? -1 : openat(work->target, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    ssize_t sent = -1;
    while (to >= 0 && (sent = sendfile(to, from, NULL, COPY_STEP)) > 0)
        ;
    bool copied = (sent == 0 && fsync(to) == 0) || complain(name, strerror(errno));
    if (from >= 0)
        close(from);
    if (to >= 0)
        close(to);
    return copied;
}

static bool is_blob_name(const char *name)
{
    return name && strlen(name) < JOB_BLOB_SIZE && !strchr(name, '/');
}

static bool copy_blobs(backup *work)
{
    /* The second is for format 1, of which a backup is wanted before it is migrated. */
    const char *queries[] = {sql_statements[SQL_LIST_BLOBS].sqlite,
                             "SELECT blob FROM jacobid_jobs WHERE blob IS NOT NULL"};
    sqlite3_stmt *names = NULL;
    for (size_t k = 0; k < COUNT_OF(queries) && !names; k++)
        sqlite3_prepare_v2(work->copy, queries[k], -1, &names, NULL);
    if (!names)
        return complain("jobs.sqlite", "it is no store of a format that this jacobid knows");
    int code = SQLITE_OK;
    bool copied = true;
    while (copied && (code = sqlite3_step(names)) == SQLITE_ROW) {
        const char *name = (const char *)sqlite3_column_text(names, 0);
        char path[sizeof "blobs/" + JOB_BLOB_SIZE];
        if (!is_blob_name(name))
            continue;
        snprintf(path, sizeof path, "blobs/%s", name);
        copied = copy_file(work, path);
        work->blobs++;
    }
    sqlite3_finalize(names);
    return copied && (code == SQLITE_DONE || complain("jobs.sqlite", sqlite3_errstr(code)));
}

static bool publish(const backup *work)
{
    return sync_entry(work->target, FOLDER_UNFINISHED) && sync_entry(work->target, "blobs") &&
           (renameat(work->target, FOLDER_UNFINISHED, work->target, "jobs.sqlite") == 0 ||
            complain(FOLDER_UNFINISHED, strerror(errno))) &&
           sync_entry(work->target, ".");
}

bool store_back_up(const char *path, const char *destination)
{
    backup work = {path, destination, .source = -1, .target = -1};
    bool copied =
        open_source(&work) && open_target(&work) && copy_database(&work) && copy_blobs(&work);
    sqlite3_close(work.original);
    sqlite3_close(work.copy);
    bool done = copied && publish(&work);
    if (work.source >= 0)
        close(work.source);
    if (work.target >= 0)
        close(work.target);
    if (done)
        log_info("backed up from=%s to=%s blobs=%zu", path, destination, work.blobs);
    return done;
}
