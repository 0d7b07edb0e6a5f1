/* A request as the library wants it. */
#ifndef JACOBID_API_REQUEST_TASK_H
#define JACOBID_API_REQUEST_TASK_H

#include "api/request.h"

/* It borrows from `request`, whose entries need not be loaded. NULL without memory. */
bj_task *request_task(const api_request *request, unsigned threads);

/* Asks the library for every fault that shows without the entries. */
bool request_check_task(const api_request *request, api_error *error);

#endif
