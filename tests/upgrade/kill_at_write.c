/* Preloaded into a daemon, it kills it halfway through write number $KILL_AT_WRITE of SQLite's. */
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
ssize_t pwrite64(int file, const void *bytes, size_t size, off64_t offset)
{
    static atomic_long writes;
    const char *fatal = getenv("KILL_AT_WRITE");
    if (fatal && ++writes == strtol(fatal, NULL, 10)) {
        syscall(SYS_pwrite64, file, bytes, size / 2, offset);
        raise(SIGKILL);
    }
    return syscall(SYS_pwrite64, file, bytes, size, offset);
}
