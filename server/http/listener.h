/* The socket at --listen. */
#ifndef JACOBID_HTTP_LISTENER_H
#define JACOBID_HTTP_LISTENER_H

#include <stdbool.h>

typedef struct http_listener {
    int socket;
    bool loopback; /* Only this machine can reach it. */
    char url[128]; /* Where a client on this machine does. */
} http_listener;

/* Takes HOST:PORT, [IPv6]:PORT, or :PORT for every address. On failure it logs why. */
bool listener_open(http_listener *listener, const char *address);

/* Whether the daemon that listens at `address` says it is ready. */
bool listener_probe(const char *address);

#endif
