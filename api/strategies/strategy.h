/* A pivot strategy as JSON: in a request, and in a job's result. Blocks count from 1 there. */
#ifndef JACOBID_API_STRATEGIES_STRATEGY_H
#define JACOBID_API_STRATEGIES_STRATEGY_H

#include <stdbool.h>

#include <jansson.h>

#include <blockjacobi/answer.h>

#include "api/error.h"

/* Reads a name, or an object with `name` and `seed` or with `pairs`, and with `reverse`,
 * `permutation` and `shift`. Errors call it `field`. Whether it fits the blocks is for
 * bj_strategy_check(). `strategy` owns its arrays; on failure it is left all zeros. */
bool api_strategy_parse(const json_t *value, const char *field, bj_strategy *strategy,
                        api_error *error);

/* Leaves `strategy` all zeros. Such a one may be freed again. */
void api_strategy_free(bj_strategy *strategy);

/* A new object that api_strategy_parse() reads back, or NULL without memory. */
json_t *api_strategy_json(const bj_strategy *strategy);

/* The `strategy` of a job's result, as a new object: what ran (an explicit sequence without its
 * pairs), `kind`, `class` and `convergence_proven`. If the class, the pivot order or complex
 * arithmetic leaves convergence unproven, a sentence is appended to the array `warnings`. NULL
 * without memory. */
json_t *api_strategy_result_json(const bj_strategy *requested, const bj_run *run, bool is_complex,
                                 json_t *warnings);

#endif
