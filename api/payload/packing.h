/* How the store holds a request's matrix or stack. Less to write is less to wait for before a job
 * is acknowledged.
 *
 *   dense     every row, as little-endian IEEE doubles
 *   triangle  with a symmetry, each row only up to its diagonal entry
 *   sparse    of either of those, only the doubles that are not +0; and then, as 32-bit numbers,
 *             where in the full array each belongs */
#ifndef JACOBID_API_PAYLOAD_PACKING_H
#define JACOBID_API_PAYLOAD_PACKING_H

#include "api/array.h"
#include "api/payload.h"

/* The doubles that are kept of a row, counted on through a stack's members. */
size_t packing_row_length(const api_array *array, size_t row);

/* The stored bytes. */
size_t packing_size(const api_array *array);

/* The most that packing these arrays and joining them allocates. */
size_t packing_workspace(const api_array *arrays, size_t count);

/* Chooses the encoding, and leaves the stored bytes at the start of `entries`. False without
 * memory. */
bool packing_pack(api_array *array);

/* Allocates and fills `entries` from the stored bytes at `offset`. */
bool packing_load(api_array *array, size_t offset, api_read_data *read, void *context,
                  api_error *error);

#endif
