/* Fails each allocation of a route in turn, the library's and Jansson's. The answer must be whole
 * or a 503, and the sanitizers find whatever leaks. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "api/strategies/routes.h"
#include "samples.h"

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

static void fail_in_turn(json_t *(*route)(const char *, size_t, api_problem *), const char *body)
{
    api_problem problem;
    json_t *whole = route(body, strlen(body), &problem);
    assert_non_null(whole);
    size_t refusals = 0;
    for (size_t turn = 1; countdown == 0; turn++) {
        countdown = turn;
        json_t *answer = route(body, strlen(body), &problem);
        if (answer)
            assert_true(json_equal(answer, whole));
        else if (problem.status != 503)
            fail_msg("allocation %zu: %u %s", turn, problem.status, problem.detail);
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

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_route_survives)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
