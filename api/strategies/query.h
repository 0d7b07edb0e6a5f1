/* What the three POST routes have in common: a JSON object that names blocks and strategies. */
#ifndef JACOBID_API_STRATEGIES_QUERY_H
#define JACOBID_API_STRATEGIES_QUERY_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

#include <blockjacobi/strategy.h>

#include "api/error.h"

/* These keep every call short. Comparing takes time T^2 / M, hence the limit on the ratio T / M. */
enum {
    API_QUERY_MAX_BLOCKS = 256,
    API_QUERY_MAX_PAIRS = 65536,
    API_QUERY_MAX_MEAN_VISITS = 64,
    API_OPERATOR_MAX_ORDER = 512,
    API_OPERATOR_MAX_STEPS = 1024,
    API_OPERATOR_MAX_ENTRIES = 1 << 20,
};

typedef struct api_query {
    json_t *fields;
    size_t blocks;
    size_t partition[API_QUERY_MAX_BLOCKS]; /* All ones if the request gave only `blocks`. */
} api_query;

typedef json_t *api_query_handler(const api_query *query, api_error *error);

/* Reads the body, which may have the `known` fields only, and answers it by `handler`. */
json_t *api_query_answer(const char *body, size_t size, const char *known,
                         api_query_handler *handler, api_error *error);

/* Spells out the strategy in a field that must be there. On failure `sequence` is left empty. */
bool api_query_sequence(const api_query *query, const char *field, bj_sequence *sequence,
                        api_error *error);

/* Whether a call to the library succeeded; if not, its failure becomes the error. */
bool api_succeeded(bj_status status, const bj_error *failure, api_error *error);

/* Returns `answer`. If that is NULL, the error is a lack of memory. */
json_t *api_or_out_of_memory(json_t *answer, api_error *error);

#endif
