#ifndef JACOBID_API_RUN_ANSWER_H
#define JACOBID_API_RUN_ANSWER_H

#include "api/payload.h"
#include "api/request.h"

/* Turns the library's answer into a result's stored form. On failure `payload` is left empty. */
bool answer_store(const api_request *request, const bj_answer *answer, double seconds,
                  api_payload *payload, api_error *error);

#endif
