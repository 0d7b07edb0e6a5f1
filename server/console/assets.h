/* The files that are compiled into the daemon: the console and the OpenAPI description. */
#ifndef JACOBID_CONSOLE_ASSETS_H
#define JACOBID_CONSOLE_ASSETS_H

#include <stddef.h>

typedef struct console_asset {
    const char *path; /* As in a URL, such as "/" or "/openapi.json". */
    const char *content_type;
    const void *bytes;
    size_t size;
} console_asset;

/* Written by embed.cmake. The last one has no path. */
extern const console_asset console_assets[];

/* NULL if nothing is served at `path`. */
const console_asset *console_find_asset(const char *path);

#endif
