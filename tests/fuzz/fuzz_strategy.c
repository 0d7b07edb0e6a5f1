/* The body of each strategy route, and a strategy on its own, which must survive the store. */
#include "api/strategies/routes.h"
#include "api/strategies/strategy.h"
#include "harness.h"

static void check_round_trip(const json_t *value)
{
    bj_strategy first, second;
    api_error error = {0};
    if (!api_strategy_parse(value, "strategy", &first, &error)) {
        fuzz_check_error(&error);
        return;
    }
    json_t *written = api_strategy_json(&first);
    require(written && api_strategy_parse(written, "strategy", &second, &error));
    json_t *again = api_strategy_json(&second);
    require(json_equal(written, again));
    json_decref(again);
    json_decref(written);
    api_strategy_free(&second);
    api_strategy_free(&first);
}

/* A route may compute for a second on a large problem, which would starve the parser of runs. */
static bool is_large(const json_t *body, double most)
{
    const json_t *partition = json_object_get(body, "partition");
    double size = json_number_value(json_object_get(body, "blocks"));
    for (size_t k = 0; k < json_array_size(partition); k++)
        size += json_number_value(json_array_get(partition, k));
    return size > most && size <= BJ_MAX_ORDER;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    json_t *(*const routes[])(const char *, size_t, api_error *) = {
        api_strategies_analyze, api_strategies_compare, api_strategies_operator};
    json_t *body = json_loadb((const char *)data, size, 0, NULL);
    if (json_object_get(body, "strategy"))
        check_round_trip(json_object_get(body, "strategy"));
    for (size_t k = 0; k < sizeof routes / sizeof *routes && !is_large(body, 12); k++) {
        api_error error = {0};
        json_t *answer = routes[k]((const char *)data, size, &error);
        if (!answer)
            fuzz_check_error(&error);
        json_decref(answer);
    }
    json_decref(body);
    return 0;
}
