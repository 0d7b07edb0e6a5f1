/* The routes at their limits, from the body's text to the answer's. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/strategies/routes.h"
#include "bench.h"

typedef struct {
    const char *label;
    json_t *(*route)(const char *body, size_t size, api_error *error);
    const char *body;
} call;

static const call calls[] = {
    {"`analyze`, `row-cyclic` on 256 blocks", api_strategies_analyze,
     "{\"blocks\": 256, \"strategy\": \"row-cyclic\"}"},
    {"`analyze`, `generalized-serial` on 256 blocks", api_strategies_analyze,
     "{\"blocks\": 256, \"strategy\": \"generalized-serial\"}"},
    {"`compare`, `row-cyclic` and `modulus` on 256 blocks", api_strategies_compare,
     "{\"blocks\": 256, \"a\": \"row-cyclic\", \"b\": \"modulus\"}"},
    {"`operator` with its matrix, K = 496", api_strategies_operator,
     "{\"blocks\": 32, \"strategy\": \"quasi-cyclic\", \"matrix\": true}"},
    {"`operator` with its matrix, K = 511, large blocks", api_strategies_operator,
     "{\"partition\": [255, 1, 1], \"strategy\": \"quasi-cyclic\", \"matrix\": true}"},
};

static void answer(const void *context)
{
    const call *c = context;
    api_error error;
    json_t *object = c->route(c->body, strlen(c->body), &error);
    if (!object)
        give_up(error.detail);
    free(json_dumps(object, JSON_COMPACT));
    json_decref(object);
}

void print_routes(void)
{
    puts("| request | ms |\n|---|--:|");
    for (size_t k = 0; k < COUNT(calls); k++)
        printf("| %s | %.0f |\n", calls[k].label, 1e3 * best_time(3, answer, &calls[k]));
}
