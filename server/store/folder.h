/* The embedded store's folder. It holds the SQLite database, and each blob as a file of its own:
 * through the database's log, a matrix would be written to the disk twice.
 *
 * A daemon holds a lock on blobs/ for as long as it runs. A backup holds one on the folder itself,
 * and no blob is removed meanwhile. */
#ifndef JACOBID_STORE_FOLDER_H
#define JACOBID_STORE_FOLDER_H

#include <limits.h>

#include "server/store/backend.h"

/* What a backup calls its database until all else is there. */
#define FOLDER_UNFINISHED "unfinished.sqlite"

typedef struct store_folder {
    char database[PATH_MAX];
    int blobs; /* The open folder of blobs. Its lock keeps other daemons out. */
    bool in_use;
    struct sqlite_log *log;
} store_folder;

/* Creates what is missing, or logs why it cannot and returns NULL. */
store_folder *folder_open(const char *path);
void folder_close(store_folder *folder);

/* Makes a folder and those above it. `path` ends with a slash, and is left as it was. */
bool folder_make(char *path);

/* True also if that cannot be told. */
bool folder_has_blobs(const store_folder *folder);

/* Whether the database is missing or empty, while other files of its store are still there. */
bool folder_lost_database(const store_folder *folder);

/* Whether `size` bytes fit on the disk and leave enough for ending and deleting jobs. */
bool folder_has_room(const store_folder *folder, size_t size);

/* The fault that a failed system call stands for. */
store_status folder_fault(int error_number);

/* The back end's operations on blobs. */
void folder_write_blob(store_session *session, const char *name, const struct iovec *parts,
                       size_t count);
bool folder_read_blob(store_session *session, const char *name, size_t offset, size_t size,
                      char *destination);
bool folder_remove_blob(store_session *session, const char *name);
void folder_sweep_blobs(store_session *session, double age_seconds);

#endif
