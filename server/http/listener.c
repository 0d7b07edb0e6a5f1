#include "server/http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "server/support/log.h"
#include "server/support/text.h"

enum {
    BACKLOG = 4096,
    PROBE_SECONDS = 3,
    HIGHEST_PORT = 65535
};

static struct addrinfo *resolve(const char *address)
{
    char host[NI_MAXHOST];
    text_copy(host, sizeof host, address);
    char *port = strrchr(host, ':'), *name = host;
    int64_t number;
    if (!port || !text_to_count(port + 1, &number) || number > HIGHEST_PORT) {
        log_error("--listen must be HOST:PORT, such as 127.0.0.1:8080, not '%s'", address);
        return NULL;
    }
    *port = '\0';
    if (*name == '[' && port[-1] == ']') {
        name++;
        port[-1] = '\0';
    }
    struct addrinfo *found = NULL, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
    int error = getaddrinfo(*name ? name : "0.0.0.0", port + 1, &hints, &found);
    if (error)
        log_error("cannot listen on %s: %s", address, gai_strerror(error));
    return error ? NULL : found;
}

/* Of a name's addresses, such as localhost's two, it is the IPv4 one that every client tries. */
static const struct addrinfo *preferred(const struct addrinfo *addresses)
{
    for (const struct addrinfo *each = addresses; each; each = each->ai_next)
        if (each->ai_family == AF_INET)
            return each;
    return addresses;
}

static void describe(http_listener *listener)
{
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char host[64] = "", port[8] = "";
    getsockname(listener->socket, (struct sockaddr *)&bound, &size);
    getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    listener->loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0;
    if (strcmp(host, "0.0.0.0") == 0 || strcmp(host, "::") == 0)
        text_copy(host, sizeof host, "127.0.0.1");
    snprintf(listener->url, sizeof listener->url,
             strchr(host, ':') ? "http://[%s]:%s" : "http://%s:%s", host, port);
}

bool listener_open(http_listener *listener, const char *address)
{
    struct addrinfo *addresses = resolve(address);
    if (!addresses)
        return false;
    const struct addrinfo *chosen = preferred(addresses);
    int fd = socket(chosen->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool listening = fd >= 0 &&
                     setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
                     bind(fd, chosen->ai_addr, chosen->ai_addrlen) == 0 && listen(fd, BACKLOG) == 0;
    if (listening) {
        listener->socket = fd;
        describe(listener);
    } else {
        log_error("cannot listen on %s: %s; give another --listen", address, strerror(errno));
        if (fd >= 0)
            close(fd);
    }
    freeaddrinfo(addresses);
    return listening;
}

bool listener_probe(const char *address)
{
    static const char request[] = "GET /readyz HTTP/1.0\r\n\r\n";
    struct addrinfo *addresses = resolve(address);
    if (!addresses)
        return false;
    const struct addrinfo *chosen = preferred(addresses);
    const struct timeval patience = {.tv_sec = PROBE_SECONDS};
    char answer[sizeof "HTTP/1.1 200"] = "";
    int fd = socket(chosen->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd >= 0) {
        setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
        setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
        if (connect(fd, chosen->ai_addr, chosen->ai_addrlen) == 0 &&
            send(fd, request, strlen(request), MSG_NOSIGNAL) > 0)
            recv(fd, answer, sizeof answer - 1, MSG_WAITALL);
        close(fd);
    }
    freeaddrinfo(addresses);
    return strcmp(answer + strlen("HTTP/1.1 "), "200") == 0;
}
