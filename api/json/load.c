#include "api/json/load.h"

#include <errno.h>

#include "api/json/scan.h"

json_t *api_json_load(const char *bytes, size_t size, api_error *error)
{
    const api_limits unlimited = {0};
    reading r = {.limits = &unlimited, .error = error, .name = "body"};
    span text = size ? (span){bytes, bytes + size} : span_of("");
    json_t *value = reading_decode(&r, &text, NULL) ? scan_load(&r, (json_text){text, text}) : NULL;
    reading_end(&r);
    return value;
}

json_t *api_json_load_stored(const char *text, size_t size, api_error *error)
{
    errno = 0;
    json_t *value = json_loadb(text, size, 0, NULL);
    if (!value && errno == ENOMEM)
        (void)api_out_of_memory(error);
    else if (!value)
        api_error_set(error, 500, "damaged_job", "The stored job is not valid JSON.");
    return value;
}
