#include "server/console/assets.h"

#include <string.h>

const console_asset *console_find_asset(const char *path)
{
    for (const console_asset *asset = console_assets; asset->path; asset++)
        if (strcmp(path, asset->path) == 0)
            return asset;
    return NULL;
}
