/* How much the routes allocate, and what they do when they cannot. */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#include "api/buffer.h"
#include "api/strategies/routes.h"
#include "samples.h"

typedef json_t *strategy_route(const char *body, size_t size, api_error *error);

static size_t countdown; /* The allocation that takes this to 0 fails. */

static bool fails_now(void)
{
    if (countdown == 0 || --countdown > 0)
        return false;
    errno = ENOMEM;
    return true;
}

/* The linker sends this program's own calls here. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *failing_malloc(size_t size) __asm__("__wrap_malloc");
void *failing_calloc(size_t count, size_t size) __asm__("__wrap_calloc");

void *failing_malloc(size_t size)
{
    return fails_now() ? NULL : real_malloc(size);
}

void *failing_calloc(size_t count, size_t size)
{
    return fails_now() ? NULL : real_calloc(count, size);
}

/* The answer must be whole or a 503, and the sanitizers find whatever leaks. */
static void fail_in_turn(strategy_route *route, const char *body)
{
    api_error error;
    json_t *whole = route(body, strlen(body), &error);
    assert_non_null(whole);
    size_t refusals = 0;
    for (size_t turn = 1; countdown == 0; turn++) {
        countdown = turn;
        json_t *answer = route(body, strlen(body), &error);
        if (answer)
            assert_true(json_equal(answer, whole));
        else if (error.status != 503)
            fail_msg("allocation %zu: %u %s", turn, error.status, error.detail);
        refusals += !answer;
        json_decref(answer);
    }
    countdown = 0;
    assert_true(refusals > 20);
    json_decref(whole);
}

static void every_route_survives(void **state)
{
    (void)state;
    json_set_alloc_funcs(failing_malloc, free);
    fail_in_turn(api_strategies_analyze,
                 "{\"blocks\": 4, \"strategy\": {\"name\": \"quasi-cyclic\", \"reverse\": true, "
                 "\"permutation\": [2, 4, 1, 3], \"shift\": 3}}");
    fail_in_turn(api_strategies_compare,
                 "{\"blocks\": 3, \"a\": \"modulus\", \"b\": {\"pairs\": [[1,3], [2,3], [1,2]]}}");
    fail_in_turn(api_strategies_operator,
                 "{\"partition\": [2, 1, 1], \"strategy\": \"modulus\", \"matrix\": true}");
}

static size_t held, peak;

/* What glibc's allocator takes for a block. */
static size_t footprint(void *memory)
{
    return (malloc_usable_size(memory) + 8 + 15) / 16 * 16;
}

static void *counting_malloc(size_t size)
{
    void *memory = malloc(size);
    held += footprint(memory);
    peak = held > peak ? held : peak;
    return memory;
}

static void counting_free(void *memory)
{
    held -= footprint(memory);
    free(memory);
}

/* Counts Jansson's nodes and the text. The sequences and matrices beside them stay under 16 MiB.
 * Returns whether there was an answer. */
static bool check_memory(strategy_route *route, api_buffer *body)
{
    api_error error;
    peak = 0;
    json_t *answer = route(body->data, body->size, &error);
    size_t text = answer ? json_dumpb(answer, NULL, 0, JSON_COMPACT) : 0;
    assert_in_range(peak + 2 * text + (16 << 20), 24 << 20, api_strategies_memory(body->size));
    json_decref(answer);
    api_buffer_clear(body);
    return text > 0;
}

static void the_memory_estimate_covers_the_worst_requests(void **state)
{
    (void)state;
    json_set_alloc_funcs(counting_malloc, counting_free);
    api_buffer body = {.cap = API_STRATEGIES_MAX_BODY};
    api_buffer_text(&body, "{\"strategy\": {\"name\": \"quasi-cyclic\", \"shift\": 9999}, "
                           "\"partition\": [1");
    for (int order = 1; order < 256; order++)
        api_buffer_printf(&body, ",%d", order);
    api_buffer_text(&body, "]}");
    assert_true(check_memory(api_strategies_analyze, &body));

    api_buffer_text(&body, "{\"blocks\": 32, \"strategy\": \"modulus\", \"matrix\": true}");
    assert_true(check_memory(api_strategies_operator, &body));

    api_buffer_text(&body, "[{}");
    while (body.size + 4 <= API_STRATEGIES_MAX_BODY)
        api_buffer_text(&body, ",{}");
    api_buffer_text(&body, "]");
    assert_false(check_memory(api_strategies_compare, &body));
    api_buffer_free(&body);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_route_survives),
        cmocka_unit_test(the_memory_estimate_covers_the_worst_requests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
