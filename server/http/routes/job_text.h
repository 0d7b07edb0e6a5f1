/* A job as clients see it. */
#ifndef JACOBID_HTTP_ROUTES_JOB_TEXT_H
#define JACOBID_HTTP_ROUTES_JOB_TEXT_H

#include "server/http/exchange.h"

/* Appends the job's object to the response, but for the closing brace: members may follow. */
void job_text_open(http_exchange *exchange, const job_record *job);

/* Answers with the job. It passes the exchange on. */
void job_text_reply(http_exchange *exchange, unsigned status);

/* Why a job that has failed or was cancelled has no result. It borrows the code from `job`. */
void job_text_error(const job_record *job, api_error *error);

#endif
