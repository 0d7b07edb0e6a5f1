/* From a request to its result, with no store. */
#include "api/run.h"
#include "parsing.h"
#include "results.h"

#define MATRIX "[[4, 1, 0], [1, 3, 1], [0, 1, 2]]"

typedef struct hearing {
    size_t sweeps;
    bool cancels;
    double blocked;
} hearing;

static void on_event(void *context, const char *name, const char *text)
{
    hearing *heard = context;
    json_t *data = json_loads(text, 0, NULL);
    assert_true(json_is_object(data));
    if (strcmp(name, "sweep") == 0)
        assert_int_equal(json_integer_value(json_object_get(data, "sweep")), heard->sweeps++);
    json_decref(data);
}

static bool cancelled(void *context)
{
    return ((hearing *)context)->cancels;
}

/* The result's JSON, or the error's code. */
static api_buffer run(const char *body, const char *query, hearing *heard)
{
    api_request request = must_parse(span_of(body), query);
    api_listener listener = {on_event, cancelled, heard, .blocked_seconds = &heard->blocked};
    api_result result;
    api_error error;
    api_buffer out = {.cap = SIZE_MAX};
    if (api_run(&request, 1, &listener, &result, &error))
        assert_true(write_document(&result.payload, &(api_view){0}, 1, &out, &error));
    else
        api_buffer_text(&out, error.code);
    assert_null(request.arrays[BJ_A].entries);
    api_payload_free(&result.payload);
    api_request_free(&request);
    return out;
}

static void assert_gives(const char *query, hearing heard, const char *part)
{
    api_buffer out = run(MATRIX, query, &heard);
    assert_contains(out.data, part);
    api_buffer_free(&out);
}

static void the_result_has_every_field(void **state)
{
    (void)state;
    hearing heard = {0};
    api_buffer out =
        run("1\n0,2\n0,0,4", "partition=1,2&order=descending&select=2,3&labels=a,b,c", &heard);
    static const char *const parts[] = {
        "{\"n\":3,\"select\":[2,3],\"eigenvalues\":[2.0,1.0],\"error_bounds\":[",
        "\"order\":\"descending\",\"equation\":\"A x = lambda x\",\"converged\":true,\"sweeps\":",
        "\"off_norms\":[0.0",
        "\"residual\":0.0,\"orthogonality\":0.0",
        "\"method\":\"jacobi\",\"pivot_order\":\"ubc\",\"kernel\":\"full\",\"partition\":[1,2]",
        "\"convergence_proven\":true",
        "only the lower triangle",
        "\"timing\":{\"solve_seconds\":",
        "\"labels\":[\"a\",\"b\",\"c\"],\"eigenvectors\":[[0.0,1.0,0.0],[1.0,0.0,0.0]]}"};
    for (size_t k = 0; k < COUNT(parts); k++)
        assert_contains(out.data, parts[k]);
    json_t *parsed = json_loads(out.data, JSON_REJECT_DUPLICATES, NULL);
    assert_int_equal(heard.sweeps, json_array_size(json_object_get(parsed, "off_norms")));
    json_decref(parsed);
    api_buffer_free(&out);
}

static void the_library_s_warnings_are_passed_on(void **state)
{
    (void)state;
    assert_gives("block_size=1&max_sweeps=1", (hearing){0}, "not converged after 1 sweep.");
}

static void a_run_stops_when_cancelled_or_out_of_time(void **state)
{
    (void)state;
    assert_gives("block_size=1", (hearing){.cancels = true}, "cancelled");
    assert_gives("block_size=1&timeout=1e-12", (hearing){0}, "timeout");
    assert_gives("block_size=1&timeout=1e-12", (hearing){.blocked = 1e6}, "\"solve_seconds\":0.0}");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_result_has_every_field),
        cmocka_unit_test(the_library_s_warnings_are_passed_on),
        cmocka_unit_test(a_run_stops_when_cancelled_or_out_of_time),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
