#include "api/json/load.h"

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
