#include "server/http/guard.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#include "server/support/clock.h"

static const double SCAN_SECONDS = 0.25, LINGER_SECONDS = 10;

enum {
    MAX_LINGERING = 64,
    POLL_MILLISECONDS = 50
};

struct guarded_connection {
    connection_guard *guard;
    int socket;
    _Atomic double deadline;
    bool idle, dropped; /* Under the guard's mutex. */
    TAILQ_ENTRY(guarded_connection) link;
};

TAILQ_HEAD(connection_list, guarded_connection);

struct connection_guard {
    job_service *service;
    pthread_t thread;
    atomic_bool stopping;
    pthread_mutex_t mutex;
    struct connection_list idle, busy; /* Oldest first. */
    size_t count;
    struct pollfd lingering[MAX_LINGERING];
    double linger_until[MAX_LINGERING];
    size_t lingering_count;
};

static struct connection_list *list_of(guarded_connection *connection)
{
    return connection->idle ? &connection->guard->idle : &connection->guard->busy;
}

static void move(guarded_connection *connection, bool idle)
{
    TAILQ_REMOVE(list_of(connection), connection, link);
    connection->idle = idle && !connection->dropped;
    TAILQ_INSERT_TAIL(list_of(connection), connection, link);
}

/* libmicrohttpd sees the end of the stream, and closes the connection as usual. */
static void drop(guarded_connection *connection)
{
    if (connection->dropped)
        return;
    shutdown(connection->socket, SHUT_RDWR);
    connection->dropped = true;
    connection->guard->count--;
    connection->guard->service->metrics.dropped_connections++;
    move(connection, false);
}

static void drop_overdue(struct connection_list *list, double now)
{
    for (guarded_connection *each = TAILQ_FIRST(list), *next; each; each = next) {
        next = TAILQ_NEXT(each, link);
        if (now > each->deadline)
            drop(each);
    }
}

static bool discard_input(int socket)
{
    char unused[64 << 10];
    ssize_t size = recv(socket, unused, sizeof unused, MSG_DONTWAIT);
    return size > 0 || (size < 0 && errno == EAGAIN);
}

/* Others only append to the lingering sockets, so the first `count` are this thread's. */
static void serve_lingering(connection_guard *guard)
{
    pthread_mutex_lock(&guard->mutex);
    size_t count = guard->lingering_count;
    pthread_mutex_unlock(&guard->mutex);
    poll(guard->lingering, count, POLL_MILLISECONDS);
    for (size_t k = count; k-- > 0;) {
        const struct pollfd *socket = &guard->lingering[k];
        if (clock_seconds() < guard->linger_until[k] &&
            (!socket->revents || discard_input(socket->fd)))
            continue;
        close(socket->fd);
        pthread_mutex_lock(&guard->mutex);
        size_t last = --guard->lingering_count;
        guard->lingering[k] = guard->lingering[last];
        guard->linger_until[k] = guard->linger_until[last];
        pthread_mutex_unlock(&guard->mutex);
    }
}

static void *keep_watch(void *context)
{
    connection_guard *guard = context;
    for (double next_scan = 0; !guard->stopping; serve_lingering(guard)) {
        double now = clock_seconds();
        if (now < next_scan)
            continue;
        next_scan = now + SCAN_SECONDS;
        pthread_mutex_lock(&guard->mutex);
        drop_overdue(&guard->idle, now);
        drop_overdue(&guard->busy, now);
        pthread_mutex_unlock(&guard->mutex);
    }
    return NULL;
}

connection_guard *guard_start(job_service *service)
{
    connection_guard *guard = calloc(1, sizeof *guard);
    if (!guard)
        return NULL;
    guard->service = service;
    pthread_mutex_init(&guard->mutex, NULL);
    TAILQ_INIT(&guard->idle);
    TAILQ_INIT(&guard->busy);
    if (pthread_create(&guard->thread, NULL, keep_watch, guard) != 0) {
        free(guard);
        return NULL;
    }
    pthread_setname_np(guard->thread, "guard");
    return guard;
}

void guard_stop(connection_guard *guard)
{
    if (!guard)
        return;
    guard->stopping = true;
    pthread_join(guard->thread, NULL);
    for (size_t k = 0; k < guard->lingering_count; k++)
        close(guard->lingering[k].fd);
    free(guard);
}

size_t guard_count(connection_guard *guard)
{
    pthread_mutex_lock(&guard->mutex);
    size_t count = guard->count;
    pthread_mutex_unlock(&guard->mutex);
    return count;
}

static double patience(const connection_guard *guard)
{
    return clock_seconds() + guard->service->config->idle_timeout;
}

guarded_connection *guard_enter(connection_guard *guard, int socket)
{
    guarded_connection *connection = malloc(sizeof *connection);
    if (!connection)
        return NULL;
    *connection = (guarded_connection){guard, socket, patience(guard), .idle = true};
    pthread_mutex_lock(&guard->mutex);
    TAILQ_INSERT_TAIL(&guard->idle, connection, link);
    if (++guard->count > guard->service->config->max_connections)
        drop(TAILQ_FIRST(&guard->idle));
    pthread_mutex_unlock(&guard->mutex);
    return connection;
}

void guard_leave(guarded_connection *connection)
{
    connection_guard *guard = connection->guard;
    pthread_mutex_lock(&guard->mutex);
    TAILQ_REMOVE(list_of(connection), connection, link);
    guard->count -= !connection->dropped;
    pthread_mutex_unlock(&guard->mutex);
    free(connection);
}

static void set_idle(guarded_connection *connection, bool idle)
{
    pthread_mutex_lock(&connection->guard->mutex);
    move(connection, idle);
    pthread_mutex_unlock(&connection->guard->mutex);
}

void guard_await_request(guarded_connection *connection)
{
    connection->deadline = patience(connection->guard);
    set_idle(connection, true);
}

void guard_protect(guarded_connection *connection)
{
    set_idle(connection, false);
}

void guard_await_transfer(guarded_connection *connection, size_t bytes)
{
    connection->deadline = patience(connection->guard) + (double)bytes / GUARD_BYTES_A_SECOND;
}

void guard_credit(guarded_connection *connection, size_t bytes)
{
    connection->deadline = fmin(connection->deadline + (double)bytes / GUARD_BYTES_A_SECOND,
                                patience(connection->guard));
}

void guard_excuse(guarded_connection *connection)
{
    connection->deadline = INFINITY;
}

void guard_linger(guarded_connection *connection)
{
    connection_guard *guard = connection->guard;
    pthread_mutex_lock(&guard->mutex);
    size_t k = guard->lingering_count;
    int copy = k < MAX_LINGERING ? fcntl(connection->socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) {
        guard->lingering[k] = (struct pollfd){.fd = copy, .events = POLLIN};
        guard->linger_until[k] = clock_seconds() + LINGER_SECONDS;
        guard->lingering_count++;
    }
    pthread_mutex_unlock(&guard->mutex);
}
