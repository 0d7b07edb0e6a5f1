/* A job on a daemon. Both functions complain if they fail. */
#ifndef JACOBID_TERMINAL_REMOTE_H
#define JACOBID_TERMINAL_REMOTE_H

#include "server/terminal/form.h"
#include "server/terminal/link.h"
#include "server/terminal/local.h"

typedef struct remote_job {
    daemon_link link;
    char id[65];
} remote_job;

/* Submits the form and follows the job until it has a result. An interrupt cancels it. */
bool remote_solve(remote_job *job, job_form *form);

/* The sink gets the document only once it is whole. */
bool remote_write(remote_job *job, const api_view *view, document_sink *sink, void *context);

#endif
