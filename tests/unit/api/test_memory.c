/* The linker sends the allocations of our code here, and Jansson is told to do the same. */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

#include "api/run.h"
#include "parsing.h"
#include "results.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the names that --wrap uses. */
void *__real_realloc(void *block, size_t size);
void __real_free(void *block);
json_t *__real_json_loadb(const char *text, size_t size, size_t flags, json_error_t *error);
json_t *__wrap_json_loadb(const char *text, size_t size, size_t flags, json_error_t *error);
void *__wrap_malloc(size_t size);
void *__wrap_calloc(size_t count, size_t size);
void *__wrap_realloc(void *block, size_t size);
int __real_posix_memalign(void **block, size_t alignment, size_t size);
int __wrap_posix_memalign(void **block, size_t alignment, size_t size);
void __wrap_free(void *block);

static long until_failure = -1;
static size_t held, peak;

static bool fails_now(void)
{
    if (until_failure-- != 0)
        return false;
    errno = ENOMEM;
    return true;
}

/* Fails as a whole, because Jansson 2.14 does not check the growth of its lexer's buffer. */
json_t *__wrap_json_loadb(const char *text, size_t size, size_t flags, json_error_t *error)
{
    if (fails_now())
        return NULL;
    long saved = until_failure;
    until_failure = -1;
    json_t *value = __real_json_loadb(text, size, flags, error);
    until_failure = saved;
    return value;
}

void *__wrap_realloc(void *block, size_t size)
{
    if (fails_now())
        return NULL;
    held -= malloc_usable_size(block);
    block = __real_realloc(block, size);
    held += malloc_usable_size(block);
    peak = held > peak ? held : peak;
    return block;
}

void *__wrap_malloc(size_t size)
{
    return __wrap_realloc(NULL, size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    void *block = __wrap_realloc(NULL, count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t size)
{
    int failure = fails_now() ? ENOMEM : __real_posix_memalign(block, alignment, size);
    held += failure ? 0 : malloc_usable_size(*block);
    return failure;
}

void __wrap_free(void *block)
{
    held -= malloc_usable_size(block);
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* Times differ from one run to the next. */
static void blank_seconds(api_buffer *text)
{
    for (char *at = text->data; (at = strstr(at, "seconds\":"));) {
        at += strlen("seconds\":");
        const char *end = at + strcspn(at, ",}");
        memmove(at, end, strlen(end) + 1);
    }
}

/* From the client's bytes to the answer, by way of the store. */
static bool whole_trip(span body, const char *query, api_buffer *out, api_error *error)
{
    api_request parsed, restored = {0};
    api_payload stored = {0};
    api_result result = {0};
    bool ok = try_parse(body, query, &test_limits, &parsed, error) &&
              api_request_store(&parsed, &stored, error) &&
              api_request_restore(stored.text.data, stored.text.size, &restored, error) &&
              api_request_load(&restored, api_payload_read, &stored, error) &&
              api_run(&restored, 1, NULL, &result, error) &&
              write_document(&result.payload, &(api_view){0}, 1, out, error);
    api_request_free(&parsed);
    api_request_free(&restored);
    api_payload_free(&stored);
    api_payload_free(&result.payload);
    if (ok)
        blank_seconds(out);
    return ok;
}

static void fail_each_allocation(span body, const char *query)
{
    api_buffer expected = {.cap = SIZE_MAX}, out = {.cap = SIZE_MAX};
    api_error error;
    assert_true(whole_trip(body, query, &expected, &error));
    size_t before = held;
    long count = 0;
    for (bool failed = true; failed; count++) {
        until_failure = count;
        bool ok = whole_trip(body, query, &out, &error);
        failed = until_failure < 0;
        until_failure = -1;
        if (ok)
            assert_string_equal(out.data, expected.data);
        else if (error.status != 503)
            fail_msg("allocation %ld gave %s", count, error.detail);
        api_buffer_free(&out);
        assert_int_equal(held, before);
    }
    assert_true(count > 50);
    api_buffer_free(&expected);
}

static void each_allocation_may_fail(void **state)
{
    (void)state;
    json_set_alloc_funcs(malloc, free);
    fail_each_allocation(
        span_of("{\"matrix\": [[1,2,3],[2,4,5],[3,5,6]], \"partition\": [1,2], \"strategy\": "
                "{\"pairs\": [[1,2]]},"
                "\"b\": {\"format\": \"csv\", \"data\": \"\\u00e9,b,c\\n1\\n0,1\\n0,0,1\"}}"),
        "select=1,2&order=descending&labels=x,y,z&certify=true");
    api_buffer packed = gzipped(span_of("\xe9,1,2,3\nb,2.0000000000000004,4,5\nc,3,5,6\n"));
    fail_each_allocation(span_of_buffer(&packed), NULL);
    api_buffer_free(&packed);
    fail_each_allocation(
        span_of("--x\nContent-Disposition: form-data; name=matrix\n\n"
                "%%MatrixMarket matrix coordinate real general\n30 30 1\n1 1 1\n--x--"),
        "strategy={\"name\":\"modulus\"}");
}

static bool grant(void *context, size_t bytes, api_error *error)
{
    size_t *left = context;
    if (bytes > *left)
        return api_refuse(error, 503, "no_budget", "The budget is spent.");
    *left -= bytes;
    return true;
}

static void assert_within_budget(span body, size_t budget, const char *code)
{
    size_t left = budget, before = peak = held;
    api_limits limits = {4000, 64 << 20, 1, grant, &left};
    api_request request;
    api_error error = {.code = "accepted"};
    try_parse(body, NULL, &limits, &request, &error);
    assert_string_equal(error.code, code);
    assert_in_range(peak - before, 0, budget - left + (64 << 10));
    api_request_free(&request);
}

static api_buffer repeated(const char *head, const char *item, size_t count, const char *tail)
{
    api_buffer text = {.cap = SIZE_MAX};
    api_buffer_text(&text, head);
    while (count-- > 0)
        api_buffer_text(&text, item);
    api_buffer_text(&text, tail);
    return text;
}

static void memory_is_asked_for_before_it_is_taken(void **state)
{
    (void)state;
    json_set_alloc_funcs(malloc, free);
    api_buffer row = repeated("", "1,", 300, "\\n"),
               table = repeated("{\"format\":\"csv\",\"data\":\"", row.data, 300, "\"}");
    api_buffer bodies[] = {
        gzipped(span_of_buffer(&table)),
        repeated("%%MatrixMarket matrix coordinate real general\n", "", 0, "1000 1000 0\n"),
        repeated("{\"matrix\": [[1]], \"labels\": [", "{},", 20000, "{}]}"),
        repeated("{\"matrix\": [[1]], \"labels\": [", "[],", 20000, "[]]}"),
    };
    for (size_t k = 0; k < COUNT(bodies); k++) {
        assert_within_budget(span_of_buffer(&bodies[k]), 16 << 20,
                             k < 2 ? "accepted" : "invalid_field");
        assert_within_budget(span_of_buffer(&bodies[k]), 100 << 10, "no_budget");
        api_buffer_free(&bodies[k]);
    }
    api_buffer_free(&row);
    api_buffer_free(&table);
}

static void a_size_past_the_limit_takes_no_memory(void **state)
{
    (void)state;
    assert_within_budget(span_of("%%MatrixMarket matrix array real general\n4001 4001\n"), 0,
                         "too_large");
    assert_within_budget(span_of("%%MatrixMarket matrix array real general\n4000 4000\n1\n"), 0,
                         "malformed_matrix_market");
    assert_within_budget(
        span_of("{\"format\":\"coordinate\",\"n\":1e9,\"rows\":[],\"cols\":[],\"values\":[]}"), 0,
        "too_large");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_allocation_may_fail),
        cmocka_unit_test(memory_is_asked_for_before_it_is_taken),
        cmocka_unit_test(a_size_past_the_limit_takes_no_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
