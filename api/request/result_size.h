#ifndef JACOBID_API_REQUEST_RESULT_SIZE_H
#define JACOBID_API_REQUEST_RESULT_SIZE_H

#include "api/request.h"

/* The most that the library's answer and the stored form that is made of it hold together. */
size_t result_storing_memory(const api_request *request);

#endif
