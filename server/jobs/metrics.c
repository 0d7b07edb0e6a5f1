#include "server/jobs/metrics.h"

#include <math.h>

static const double SECONDS[HISTOGRAM_BUCKETS] = {0.001, 0.005, 0.025, 0.1, 0.25, 1,
                                                  2.5,   10,    30,    120, 600,  3600};
static const double COUNTS[HISTOGRAM_BUCKETS] = {0, 1, 2, 3, 4, 6, 8, 10, 15, 20, 30, 100};

static const struct {
    const char *name, *help;
    const double *bounds;
} histograms[HISTOGRAM_COUNT] = {
    {"queue_wait_seconds", "Time from a job's submission to its first attempt.", SECONDS},
    {"solve_seconds", "Numerical work on a job that has a result.", SECONDS},
    {"sweeps", "Sweeps of a job that has a result.", COUNTS},
    {"checkpoint_seconds", "Time to write a checkpoint.", SECONDS},
};

void metrics_observe(server_metrics *metrics, histogram_name name, double value)
{
    size_t bucket = 0;
    while (bucket < HISTOGRAM_BUCKETS && value > histograms[name].bounds[bucket])
        bucket++;
    metrics->histograms[name].counts[bucket]++;
    metrics->histograms[name].sum_millionths += (size_t)(1e6 * fmax(value, 0));
}

static void print_heading(const char *name, const char *type, const char *help, api_buffer *out)
{
    api_buffer_printf(out, "# HELP jacobid_%s %s\n# TYPE jacobid_%s %s\n", name, help, name, type);
}

void metrics_print_gauge(const char *name, const char *help, size_t value, api_buffer *out)
{
    print_heading(name, "gauge", help, out);
    api_buffer_printf(out, "jacobid_%s %zu\n", name, value);
}

static void print_counter(const char *name, const char *help, size_t value, api_buffer *out)
{
    print_heading(name, "counter", help, out);
    api_buffer_printf(out, "jacobid_%s %zu\n", name, value);
}

static void print_histogram(const histogram *values, histogram_name which, api_buffer *out)
{
    const char *name = histograms[which].name;
    size_t total = 0;
    print_heading(name, "histogram", histograms[which].help, out);
    for (size_t k = 0; k < HISTOGRAM_BUCKETS; k++) {
        total += values->counts[k];
        api_buffer_printf(out, "jacobid_%s_bucket{le=\"%g\"} %zu\n", name,
                          histograms[which].bounds[k], total);
    }
    total += values->counts[HISTOGRAM_BUCKETS];
    api_buffer_printf(out, "jacobid_%s_bucket{le=\"+Inf\"} %zu\n", name, total);
    api_buffer_printf(out, "jacobid_%s_sum %.6f\n", name, 1e-6 * (double)values->sum_millionths);
    api_buffer_printf(out, "jacobid_%s_count %zu\n", name, total);
}

/* A counter that first appears at 1 has no rate, so those that can rise are there from 0. */
static bool is_expected(size_t code)
{
    static const size_t codes[] = {200, 202, 204, 400, 401, 403, 404, 405, 409,
                                   413, 414, 415, 422, 429, 500, 503, 507};
    for (size_t k = 0; k < sizeof codes / sizeof *codes; k++)
        if (codes[k] == code)
            return true;
    return false;
}

void metrics_print(const server_metrics *metrics, api_buffer *out)
{
    print_heading("http_responses_total", "counter", "Responses by HTTP status.", out);
    for (size_t code = 0; code < HTTP_STATUS_LIMIT; code++)
        if (metrics->responses[code] || is_expected(code))
            api_buffer_printf(out, "jacobid_http_responses_total{code=\"%zu\"} %zu\n", code,
                              metrics->responses[code]);
    print_heading("jobs_ended_total", "counter", "Jobs that this replica ended, by status.", out);
    for (job_status status = JOB_SUCCEEDED; status < JOB_STATUS_COUNT; status++)
        api_buffer_printf(out, "jacobid_jobs_ended_total{status=\"%s\"} %zu\n",
                          job_status_name(status), metrics->ended[status]);

    print_counter("jobs_submitted_total", "Jobs that this replica accepted.", metrics->submitted,
                  out);
    print_counter("attempts_lost_total", "Expired leases that this replica found.", metrics->lost,
                  out);
    print_counter("attempts_handed_back_total", "Running jobs that this replica queued again.",
                  metrics->handed_back, out);
    print_counter("attempts_resumed_total", "Attempts that went on from a checkpoint.",
                  metrics->resumed, out);
    print_counter("attempts_fenced_total", "Attempts whose job was cancelled or taken away.",
                  metrics->fenced, out);
    print_counter("connections_dropped_total", "Connections closed for being idle or slow.",
                  metrics->dropped_connections, out);
    for (histogram_name name = 0; name < HISTOGRAM_COUNT; name++)
        print_histogram(&metrics->histograms[name], name, out);
}
