/* A worker's part of a job: load the request, solve it, and put the result where the store can
 * commit it. */
#ifndef JACOBID_JOBS_WORKER_H
#define JACOBID_JOBS_WORKER_H

#include "api/request.h"
#include "server/jobs/service.h"

/* A pool's task, for a job_attempt. */
void worker_run(void *context);

/* The memory to reserve for running `request` here. Refuses a job that could never have it. */
bool worker_memory(const job_service *service, const api_request *request, size_t *bytes,
                   api_error *error);

#endif
