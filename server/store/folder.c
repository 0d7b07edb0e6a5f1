#include "server/store/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/vfs.h>
#include <time.h>
#include <unistd.h>

#include "server/store/rows.h"
#include "server/support/log.h"

enum {
    WRITE_STEP = 1 << 20,
    SPARE_BYTES = 16 << 20
};

static int open_folder(int parent, const char *path)
{
    return openat(parent, path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
}

/* A new folder is durable only once its parent is synced. */
static bool make_folder(const char *path)
{
    if (mkdir(path, 0700) != 0)
        return errno == EEXIST;
    char above[PATH_MAX + sizeof "/.."];
    snprintf(above, sizeof above, "%s/..", path);
    int parent = open_folder(AT_FDCWD, above);
    if (parent >= 0) {
        fsync(parent);
        close(parent);
    }
    return true;
}

bool folder_make(char *path)
{
    bool made = true;
    for (char *slash = path; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        made = make_folder(path);
        *slash = '/';
    }
    return made;
}

/* SQLite's write-ahead log relies on shared memory and on locks, which these do not keep. */
static bool is_on_network(int folder)
{
    static const uint32_t kinds[] = {NFS_SUPER_MAGIC, SMB_SUPER_MAGIC, CIFS_SUPER_MAGIC,
                                     SMB2_SUPER_MAGIC};
    struct statfs disk;
    if (fstatfs(folder, &disk) != 0)
        return false;
    for (size_t k = 0; k < COUNT_OF(kinds); k++)
        if ((uint32_t)disk.f_type == kinds[k])
            return true;
    return false;
}

store_folder *folder_open(const char *path)
{
    char blobs[PATH_MAX];
    store_folder *folder = malloc(sizeof *folder);
    if (!folder)
        return NULL;
    *folder = (store_folder){.blobs = -1};
    errno = ENAMETOOLONG;
    bool opened = snprintf(folder->database, PATH_MAX, "%s/jobs.sqlite", path) < PATH_MAX &&
                  snprintf(blobs, PATH_MAX, "%s/blobs/", path) < PATH_MAX && folder_make(blobs) &&
                  (folder->blobs = open_folder(AT_FDCWD, blobs)) >= 0;
    if (opened && is_on_network(folder->blobs))
        log_error("%s is on a network file system (NFS or SMB), where SQLite can lose jobs; give "
                  "a --data-dir on a local disk, or a --database",
                  path);
    else if (opened && flock(folder->blobs, LOCK_EX | LOCK_NB) == 0)
        return folder;
    else if (errno == EWOULDBLOCK)
        log_error("another jacobid is using %s; stop it, or give another --data-dir", path);
    else
        log_error("cannot use %s as --data-dir: %s", path, strerror(errno));
    folder_close(folder);
    return NULL;
}

void folder_close(store_folder *folder)
{
    if (folder->blobs >= 0)
        close(folder->blobs);
    free(folder);
}

bool folder_has_room(const store_folder *folder, size_t size)
{
    struct statvfs disk;
    if (fstatvfs(folder->blobs, &disk) != 0 || disk.f_blocks == 0)
        return true;
    return disk.f_bavail * disk.f_frsize >=
           size + MIN(SPARE_BYTES, disk.f_blocks * disk.f_frsize / 4);
}

store_status folder_fault(int error_number)
{
    if (error_number == ENOSPC || error_number == EDQUOT || error_number == EFBIG)
        return STORE_DISK_FULL;
    bool passing = error_number == EMFILE || error_number == ENFILE || error_number == ENOMEM;
    return passing ? STORE_UNAVAILABLE : STORE_FAILED;
}

static int blobs_of(const store_session *session)
{
    return ((const store_folder *)session->store->state)->blobs;
}

static void fail_on(store_session *session, const char *name)
{
    char message[256];
    store_status fault = folder_fault(errno);
    snprintf(message, sizeof message, "blob %s: %s", name, strerror(errno));
    session_fail(session, fault, message);
}

/* Sends each step to the disk at once, so that it works while the next step is copied. */
static bool write_part(int file, const struct iovec *part)
{
    for (size_t done = 0; done < part->iov_len;) {
        size_t left = part->iov_len - done;
        ssize_t written =
            write(file, (const char *)part->iov_base + done, left < WRITE_STEP ? left : WRITE_STEP);
        if (written < 0)
            return false;
        done += (size_t)written;
        if (done < part->iov_len)
            sync_file_range(file, 0, 0, SYNC_FILE_RANGE_WRITE);
    }
    return true;
}

void folder_write_blob(store_session *session, const char *name, const struct iovec *parts,
                       size_t count)
{
    int blobs = blobs_of(session);
    int file = openat(blobs, name, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    bool written = file >= 0;
    for (size_t k = 0; written && k < count; k++)
        written = write_part(file, &parts[k]);
    if (!written || fdatasync(file) != 0 || fsync(blobs) != 0) {
        fail_on(session, name);
        unlinkat(blobs, name, 0);
    }
    if (file >= 0)
        close(file);
}

bool folder_read_blob(store_session *session, const char *name, size_t offset, size_t size,
                      char *destination)
{
    int file = openat(blobs_of(session), name, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        if (errno != ENOENT)
            fail_on(session, name);
        return false;
    }
    size_t done = 0;
    for (ssize_t got = 1; done < size && got > 0;) {
        got = pread(file, destination + done, size - done, (off_t)(offset + done));
        if (got < 0)
            fail_on(session, name);
        else
            done += (size_t)got;
    }
    close(file);
    return done == size;
}

bool folder_remove_blob(store_session *session, const char *name)
{
    int whole = open_folder(blobs_of(session), "..");
    bool allowed = whole >= 0 && flock(whole, LOCK_SH | LOCK_NB) == 0;
    if (allowed)
        unlinkat(blobs_of(session), name, 0);
    if (whole >= 0)
        close(whole);
    return allowed;
}

static bool is_old_blob(int blobs, const char *name, double age_seconds)
{
    struct stat file;
    return text_is_hex(name, JOB_ID_SIZE - 1) && fstatat(blobs, name, &file, 0) == 0 &&
           (age_seconds == 0 || difftime(time(NULL), file.st_mtime) >= age_seconds);
}

static DIR *list_blobs(const store_folder *folder)
{
    int blobs = open_folder(folder->blobs, ".");
    DIR *listing = blobs >= 0 ? fdopendir(blobs) : NULL;
    if (!listing && blobs >= 0)
        close(blobs);
    return listing;
}

void folder_sweep_blobs(store_session *session, double age_seconds)
{
    int blobs = blobs_of(session);
    DIR *listing = list_blobs(session->store->state);
    if (!listing) {
        fail_on(session, "folder");
        return;
    }
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (is_old_blob(blobs, entry->d_name, age_seconds) &&
            !rows_blob_in_use(session, entry->d_name))
            folder_remove_blob(session, entry->d_name);
    closedir(listing);
}

bool folder_has_blobs(const store_folder *folder)
{
    DIR *listing = list_blobs(folder);
    if (!listing)
        return true;
    const struct dirent *entry;
    while ((entry = readdir(listing)) && !is_old_blob(folder->blobs, entry->d_name, 0))
        ;
    bool found = entry != NULL;
    closedir(listing);
    return found;
}

static bool has_content(const store_folder *folder, const char *suffix)
{
    char path[PATH_MAX + sizeof "-wal"];
    struct stat file;
    snprintf(path, sizeof path, "%s%s", folder->database, suffix);
    return stat(path, &file) == 0 && file.st_size > 0;
}

bool folder_lost_database(const store_folder *folder)
{
    bool half_a_backup = faccessat(folder->blobs, "../" FOLDER_UNFINISHED, F_OK, 0) == 0;
    return !has_content(folder, "") &&
           (half_a_backup || has_content(folder, "-wal") || folder_has_blobs(folder));
}
