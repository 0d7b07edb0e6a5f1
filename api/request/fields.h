/* The fields of a job other than its matrices. They are gathered in one JSON object, wherever in
 * the request they came from, and that object is also their stored form. */
#ifndef JACOBID_API_REQUEST_FIELDS_H
#define JACOBID_API_REQUEST_FIELDS_H

#include "api/formats/reading.h"
#include "api/request.h"
#include "api/request/values.h"

/* Refuses a name that is no field. `how` may be NULL. */
bool fields_lookup(const char *name, spelling *how, api_error *error);

/* The name of each field in turn, and NULL after the last. */
const char *fields_name_at(size_t index);

/* Whether the field can have this value, whatever the others are. */
bool fields_check(const char *name, const json_t *value, api_error *error);

/* Turns `request->fields` into the request's options and into `hints`. */
bool fields_apply(api_request *request, reading_hints *hints, api_error *error);

#endif
