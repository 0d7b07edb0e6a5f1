/* What this replica has done since it started, in Prometheus's text format. */
#ifndef JACOBID_JOBS_METRICS_H
#define JACOBID_JOBS_METRICS_H

#include <stdatomic.h>

#include "api/buffer.h"
#include "server/store/job.h"

enum {
    HISTOGRAM_BUCKETS = 12,
    HTTP_STATUS_LIMIT = 600
};

typedef enum histogram_name {
    QUEUE_WAIT_SECONDS,
    SOLVE_SECONDS,
    SWEEPS,
    CHECKPOINT_SECONDS,
    HISTOGRAM_COUNT,
} histogram_name;

typedef struct histogram {
    atomic_size_t counts[HISTOGRAM_BUCKETS + 1]; /* The last is for what lies beyond all bounds. */
    atomic_size_t sum_millionths;
} histogram;

/* Starts as all zeros. */
typedef struct server_metrics {
    atomic_size_t responses[HTTP_STATUS_LIMIT];
    atomic_size_t ended[JOB_STATUS_COUNT];
    atomic_size_t submitted, lost, handed_back, resumed, fenced, dropped_connections;
    histogram histograms[HISTOGRAM_COUNT];
} server_metrics;

void metrics_observe(server_metrics *metrics, histogram_name name, double value);
void metrics_print(const server_metrics *metrics, api_buffer *out);

/* Prints a gauge. Its name gets the prefix "jacobid_". */
void metrics_print_gauge(const char *name, const char *help, size_t value, api_buffer *out);

#endif
