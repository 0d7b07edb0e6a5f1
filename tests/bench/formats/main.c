/* A time is the best of up to five turns, as many as start within half a second. Memory is the
 * growth of the peak resident set while parsing. */
#include <malloc.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/formats/mat/helper.h"
#include "api/payload/result.h"
#include "api/run.h"
#include "api/writer.h"
#include "bodies.h"

#define TURNS 5
#define PATIENCE 0.5
#define THREADS 2
#define MAX_N 8192

static api_error error;

static void require(bool ok)
{
    if (!ok) {
        fprintf(stderr, "failed: %s\n", error.detail);
        exit(1);
    }
}

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static double peak_bytes(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    require(status);
    char line[256] = "";
    while (strncmp(line, "VmHWM:", 6) != 0)
        require(fgets(line, sizeof line, status));
    fclose(status);
    return 1024 * strtod(line + 6, NULL);
}

static void reset_peak(void)
{
    malloc_trim(0);
    FILE *control = fopen("/proc/self/clear_refs", "w");
    require(control && fputs("5", control) >= 0 && fclose(control) == 0);
}

static api_request parse(const api_buffer *body, unsigned threads)
{
    api_upload upload = {.body = body->data, .body_size = body->size};
    api_limits limits = {.max_n = BJ_MAX_ORDER, .max_body = SIZE_MAX / 2, .threads = threads};
    api_request request;
    require(api_request_parse(&upload, &limits, &request, &error));
    return request;
}

static double time_parsing(const api_buffer *body, size_t n, unsigned threads, double *memory)
{
    double best = INFINITY, deadline = now() + PATIENCE;
    for (int turn = 0; turn < TURNS && now() < deadline; turn++) {
        reset_peak();
        double before = peak_bytes(), start = now();
        api_request request = parse(body, threads);
        best = fmin(best, now() - start);
        *memory = peak_bytes() - before;
        for (size_t k = 0; k < n * n; k += 7)
            require(request.arrays[BJ_A].entries[k] == body_entry(k / n, k % n));
        api_request_free(&request);
    }
    return best;
}

static void report_reading(const body_format *format, size_t n)
{
    api_buffer body = {.cap = SIZE_MAX};
    format->write(&body, n);
    double memory = 0, entries = (double)(n * n);
    double one = time_parsing(&body, n, 1, &memory), all = time_parsing(&body, n, THREADS, &memory);
    printf("| %s | %zu | %.0f | %.0f | %.0f | %.1f | %.1f |\n", format->name, n,
           1e-6 * (double)body.size, 1e3 * one, 1e3 * all, 1e9 * all / entries,
           memory / (8 * entries));
    api_buffer_free(&body);
}

/* The matrix's own entries stand in for the numbers of a result. */
static api_payload store_result(const api_request *request)
{
    size_t n = api_request_order(request);
    double *numbers = request->arrays[BJ_A].entries;
    stored_result result = {
        .n = n,
        .first = 1,
        .arrays = {{"eigenvalues", .rank = 1, .shape = {n}, .entries = numbers},
                   {"error_bounds", .rank = 1, .shape = {n}, .entries = numbers},
                   {"eigenvectors", .rank = 2, .shape = {n, n}, .entries = numbers,
                    .holds_vectors = true}},
        .array_count = 3,
        .fields = span_of("{\"converged\":true}")};
    api_payload stored;
    require(result_store(&result, &stored, &error));
    return stored;
}

/* Returns the document's size. */
static size_t write_all(api_payload *stored, api_document document, unsigned threads)
{
    api_view view = {.document = document};
    api_writer *writer = api_writer_open(stored->text.data, stored->text.size, &view, &error);
    require(writer && api_writer_load(writer, api_payload_read, stored, &error));
    api_buffer piece = {.cap = threads * API_MAX_PIECE};
    size_t size = 0;
    for (; !api_writer_done(writer); size += piece.size) {
        api_buffer_clear(&piece);
        require(api_writer_next(writer, threads, &piece));
    }
    api_buffer_free(&piece);
    api_writer_free(writer);
    return size;
}

static double time_writing(api_payload *stored, api_document document, unsigned threads,
                           size_t *size)
{
    double best = INFINITY, deadline = now() + PATIENCE;
    for (int turn = 0; turn < TURNS && now() < deadline; turn++) {
        double start = now();
        *size = write_all(stored, document, threads);
        best = fmin(best, now() - start);
    }
    return best;
}

static void report_writing(size_t n)
{
    static const char *const names[] = {"result", "eigenvectors.csv", "eigenvectors.mtx",
                                        "eigenvectors.npy", "result.npz"};
    api_buffer body = {.cap = SIZE_MAX};
    body_formats->write(&body, n);
    api_request request = parse(&body, THREADS);
    api_payload stored = store_result(&request);
    for (size_t k = 0; k < sizeof names / sizeof *names; k++) {
        api_document document;
        size_t size = 0;
        require(api_document_named(names[k], &document));
        double one = time_writing(&stored, document, 1, &size);
        double all = time_writing(&stored, document, THREADS, &size);
        printf("| %s | %zu | %.0f | %.0f | %.0f | %.1f |\n", names[k], n, 1e-6 * (double)size,
               1e3 * one, 1e3 * all, 1e9 * all / (double)(n * n));
    }
    api_payload_free(&stored);
    api_request_free(&request);
    api_buffer_free(&body);
}

static void report_small_job(void)
{
    const int count = 20000;
    api_buffer body = {.cap = SIZE_MAX};
    body_formats->write(&body, 8);
    double reading = 0, writing = 0;
    for (int k = 0; k < count; k++) {
        double start = now();
        api_request request = parse(&body, THREADS), restored;
        api_payload stored;
        require(api_request_store(&request, &stored, &error) &&
                api_request_restore(stored.text.data, stored.text.size, &restored, &error) &&
                api_request_load(&restored, api_payload_read, &stored, &error));
        double middle = now();
        api_result result;
        require(api_run(&restored, 1, NULL, &result, &error));
        write_all(&result.payload, API_RESULT_JSON, THREADS);
        api_payload_free(&result.payload);
        api_payload_free(&stored);
        api_request_free(&request);
        api_request_free(&restored);
        reading += middle - start;
        writing += now() - middle - result.solve_seconds;
    }
    printf("\nA job of n = 8, to and from its stored form: %.1f us to read, %.1f us to write.\n",
           1e6 * reading / count, 1e6 * writing / count);
    api_buffer_free(&body);
}

static size_t order_from(const char *argument)
{
    size_t n = strtoul(argument, NULL, 10);
    require((n >= 2 && n <= MAX_N) || api_refuse(&error, 400, "usage", "N runs from 2 to 8192"));
    return n;
}

int main(int argc, char **argv)
{
    mat_helper_offer(argc, argv);
    const char *only = getenv("ONLY");
    puts("| read | n | MB | ms, 1 thread | ms, 2 threads | ns an entry | copies of the matrix |\n"
         "|---|--:|--:|--:|--:|--:|--:|");
    for (const body_format *format = body_formats; format->name; format++)
        for (int k = 1; k < argc && (!only || strstr(only, format->name)); k++)
            report_reading(format, order_from(argv[k]));
    if (only)
        return 0;
    puts("\n| write | n | MB | ms, 1 thread | ms, 2 threads | ns an entry |\n"
         "|---|--:|--:|--:|--:|--:|");
    for (int k = 1; k < argc; k++)
        report_writing(order_from(argv[k]));
    report_small_job();
    return 0;
}
