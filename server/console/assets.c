#include "server/console/assets.h"

#include <string.h>

static const char greeting[] = "This is jacobid. POST a matrix to /v1/jobs.\n";
static const console_asset front_page = {"/", "text/plain; charset=utf-8", greeting,
                                         sizeof greeting - 1};

const console_asset *console_find_asset(const char *path)
{
    return strcmp(path, front_page.path) == 0 ? &front_page : NULL;
}
