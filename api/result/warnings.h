#ifndef JACOBID_API_RESULT_WARNINGS_H
#define JACOBID_API_RESULT_WARNINGS_H

#include <stdbool.h>
#include <stddef.h>

#include <jansson.h>

/* Both append sentences to the array `warnings`, and return false without memory. */

bool warn_unconverged(json_t *warnings, size_t sweeps, bool has_bounds);

/* Names the eigenvalues whose bounds prove no sign or no digit. `values[0]` is number `first`. */
bool warn_unproven(json_t *warnings, const double *values, const double *bounds, size_t first,
                   size_t count);

#endif
