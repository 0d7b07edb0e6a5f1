/* Preloaded into PostgreSQL: while the file $DISK_IS_FULL exists, no table or index can grow. */
#include <errno.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool needs_room(int file, off_t end)
{
    char link[32], path[PATH_MAX] = "";
    struct stat status;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/base/") &&
           fstat(file, &status) == 0 && end > status.st_size;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
ssize_t pwrite(int file, const void *bytes, size_t size, off_t offset)
{
    const char *flag = getenv("DISK_IS_FULL");
    if (flag && access(flag, F_OK) == 0 && needs_room(file, offset + (off_t)size)) {
        errno = ENOSPC;
        return -1;
    }
    return syscall(SYS_pwrite64, file, bytes, size, offset);
}
