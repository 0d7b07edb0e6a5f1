/* The helper is this program started afresh, and not a fork: so it has none of the daemon's memory,
 * descriptors or settings. */
#include "api/formats/mat/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "api/formats/mat/protocol.h"

#define LEAST_SECONDS 20
#define BYTES_PER_SECOND ((size_t)4 << 20)

static time_t now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec;
}

/* NULL unless the libraries are in a place of their own. */
static char *library_path(void)
{
    char **setting = environ;
    while (*setting && !span_starts(span_of(*setting), "LD_LIBRARY_PATH="))
        setting++;
    return *setting;
}

static bool spawn(const staged_file *file, int socket, helper_process *helper)
{
    char seconds[32];
    snprintf(seconds, sizeof seconds, "%ld", (long)(2 * helper->seconds));
    char *const arguments[] = {"jacobid", MAT_HELPER_FLAG, (char *)file->path, seconds, NULL};
    char *const environment[] = {"OMP_NUM_THREADS=1", library_path(), NULL};

    posix_spawn_file_actions_t steps;
    if (posix_spawn_file_actions_init(&steps) != 0)
        return false;
    bool ok =
        posix_spawn_file_actions_adddup2(&steps, socket, MAT_SOCKET_FD) == 0 &&
        posix_spawn_file_actions_adddup2(&steps, file->fd, MAT_FILE_FD) == 0 &&
        posix_spawn_file_actions_addopen(&steps, STDOUT_FILENO, "/dev/null", O_WRONLY, 0) == 0 &&
        posix_spawn_file_actions_adddup2(&steps, STDOUT_FILENO, STDERR_FILENO) == 0 &&
        posix_spawn_file_actions_addclosefrom_np(&steps, MAT_FILE_FD + 1) == 0 &&
        posix_spawn(&helper->id, "/proc/self/exe", &steps, NULL, arguments, environment) == 0;
    posix_spawn_file_actions_destroy(&steps);
    return ok;
}

bool helper_start(reading *r, const staged_file *file, helper_process *helper)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return api_out_of_memory(r->error);
    *helper = (helper_process){.socket = ends[0],
                               .seconds = LEAST_SECONDS + (time_t)(file->size / BYTES_PER_SECOND)};
    helper->deadline = now() + helper->seconds;
    bool ok = spawn(file, ends[1], helper);
    close(ends[1]);
    if (!ok)
        close(ends[0]);
    return ok || api_refuse(r->error, 503, "out_of_memory",
                            "The server could not start the process that reads MATLAB files. Try "
                            "again later, or send another format.");
}

bool helper_hear(helper_process *helper, void *bytes, size_t size)
{
    for (char *at = bytes, *end = at + size; at < end;) {
        ssize_t count = recv(helper->socket, at, (size_t)(end - at), MSG_DONTWAIT);
        if (count == 0 || (count < 0 && errno != EAGAIN) || now() > helper->deadline)
            return false;
        if (count > 0)
            at += count;
        else
            poll(&(struct pollfd){.fd = helper->socket, .events = POLLIN}, 1, 1000);
    }
    return true;
}

bool helper_tell(helper_process *helper, const void *bytes, size_t size)
{
    helper->deadline = now() + helper->seconds;
    return send(helper->socket, bytes, size, MSG_NOSIGNAL | MSG_DONTWAIT) == (ssize_t)size;
}

void helper_stop(helper_process *helper)
{
    kill(helper->id, SIGKILL);
    close(helper->socket);
    while (waitpid(helper->id, NULL, 0) < 0 && errno == EINTR)
        continue;
}
