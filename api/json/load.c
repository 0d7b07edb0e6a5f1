#include "api/json/load.h"

#include <errno.h>

#include "api/json/scan.h"

json_t *api_json_load(const char *bytes, size_t size, api_problem *problem)
{
    const api_limits unlimited = {0};
    reading r = {.limits = &unlimited, .problem = problem, .name = "body"};
    span text = size ? (span){bytes, bytes + size} : span_of("");
    json_t *value = reading_decode(&r, &text, NULL) ? scan_load(&r, (json_text){text, text}) : NULL;
    reading_end(&r);
    return value;
}

json_t *api_json_load_stored(const char *text, size_t size, api_problem *problem)
{
    errno = 0;
    json_t *value = json_loadb(text, size, 0, NULL);
    if (!value && errno == ENOMEM)
        (void)api_out_of_memory(problem);
    else if (!value)
        api_problem_set(problem, 500, "damaged_job", "The stored job is not valid JSON.");
    return value;
}
