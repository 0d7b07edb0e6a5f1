/* A result as the store holds it. */
#ifndef JACOBID_API_PAYLOAD_RESULT_H
#define JACOBID_API_PAYLOAD_RESULT_H

#include "api/array.h"
#include "api/payload.h"
#include "api/text/span.h"

#define MAX_RESULT_ARRAYS 12

/* An array is a list, of the shape (values), or holds vectors, of the shape (values, length). In a
 * stack each has one more axis in front. The first is the list of values. It all is borrowed. */
typedef struct stored_result {
    size_t n;
    size_t first; /* The place of the first value in the whole spectrum, from 1. */
    api_array arrays[MAX_RESULT_ARRAYS];
    size_t array_count;
    span labels, column_labels; /* JSON lists, or empty. */
    span clusters; /* Likewise. A stack's is long, and need not be parsed with the fields. */
    span fields;   /* A JSON object, whose members go into the result as they are. */
} stored_result;

static inline bool result_is_stack(const stored_result *result)
{
    return result->arrays[0].rank == 2;
}

static inline size_t result_members(const stored_result *result)
{
    return result_is_stack(result) ? result->arrays[0].shape[0] : 1;
}

/* For each member. There may be none. */
static inline size_t result_values(const stored_result *result)
{
    return result->arrays[0].shape[result_is_stack(result)];
}

/* The entries that `array` has for each value. */
static inline size_t result_length(const api_array *array)
{
    return array->holds_vectors ? array->shape[array->rank - 1] : 1;
}

/* Or NULL. */
const api_array *result_array(const stored_result *result, const char *name);

/* Copies the arrays. On failure `payload` is left empty. */
bool result_store(const stored_result *result, api_payload *payload, api_error *error);

/* Leaves the entries NULL. They follow each other in the payload's data. */
bool result_restore(span text, stored_result *result, api_error *error);

#endif
