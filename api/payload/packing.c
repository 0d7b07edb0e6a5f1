#include "api/payload/packing.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "api/pages.h"

/* An array is stored sparse if at most one double in so many is needed, */
#define SPARSE_SHARE 4
/* unless it is so small that it makes no difference. */
#define FEWEST_SPARSE_DOUBLES 256

typedef uint32_t place;
_Static_assert(2ULL * BJ_MAX_ORDER * BJ_MAX_ORDER <= UINT32_MAX, "every place fits");

static size_t all_rows(const api_array *array)
{
    return api_array_members(array) * api_array_rows(array);
}

static size_t full_row_length(const api_array *array)
{
    return api_array_columns(array) * api_array_width(array);
}

size_t packing_row_length(const api_array *array, size_t row)
{
    return array->symmetry ? (row % api_array_rows(array) + 1) * api_array_width(array)
                           : full_row_length(array);
}

static size_t kept_doubles(const api_array *array)
{
    size_t n = api_array_rows(array);
    return array->symmetry ? api_array_members(array) * (n * (n + 1) / 2) * api_array_width(array)
                           : api_array_doubles(array);
}

size_t packing_size(const api_array *array)
{
    return array->is_sparse ? array->nonzeros * (sizeof(double) + sizeof(place))
                            : kept_doubles(array) * sizeof(double);
}

size_t packing_workspace(const api_array *arrays, size_t count)
{
    size_t bytes = 0;
    for (size_t k = 0; k < count; k++) {
        /* Joining may move all of them to a new block. */
        size_t kept = kept_doubles(&arrays[k]);
        bytes += count > 1 ? kept * sizeof(double) : kept / SPARSE_SHARE * sizeof(place);
    }
    return bytes;
}

static bool is_needed(double value)
{
    return value != 0 || signbit(value);
}

/* It stops soon after `most`. */
static size_t count_nonzeros(const api_array *array, size_t most)
{
    size_t count = 0, rows = all_rows(array), step = full_row_length(array);
    for (size_t row = 0; row < rows && count <= most; row++) {
        size_t length = packing_row_length(array, row);
        for (size_t k = 0; k < length; k++)
            count += is_needed(array->entries[row * step + k]);
    }
    return count;
}

static bool pack_sparse(api_array *array)
{
    place *places = malloc(array->nonzeros * sizeof *places + 1);
    if (!places)
        return false;
    size_t count = 0, rows = all_rows(array), step = full_row_length(array);
    for (size_t row = 0; row < rows && count < array->nonzeros; row++)
        for (size_t at = row * step, end = at + packing_row_length(array, row); at < end; at++)
            if (is_needed(array->entries[at])) {
                array->entries[count] = array->entries[at];
                places[count++] = (place)at;
            }
    memcpy(array->entries + count, places, count * sizeof *places);
    free(places);
    return true;
}

static void pack_triangle(api_array *array)
{
    double *packed = array->entries;
    size_t rows = all_rows(array), step = full_row_length(array);
    for (size_t row = 0; row < rows; row++) {
        size_t length = packing_row_length(array, row);
        memmove(packed, array->entries + row * step, length * sizeof *packed);
        packed += length;
    }
}

bool packing_pack(api_array *array)
{
    size_t kept = kept_doubles(array), most = kept / SPARSE_SHARE;
    array->nonzeros = kept < FEWEST_SPARSE_DOUBLES ? kept : count_nonzeros(array, most);
    array->is_sparse = array->nonzeros <= most;
    if (array->is_sparse)
        return pack_sparse(array);
    if (array->symmetry)
        pack_triangle(array);
    return true;
}

static void unpack_triangle(api_array *array)
{
    const double *packed = array->entries + kept_doubles(array);
    size_t step = full_row_length(array);
    for (size_t row = all_rows(array); row-- > 0;) {
        size_t length = packing_row_length(array, row);
        packed -= length;
        memmove(array->entries + row * step, packed, length * sizeof *packed);
    }
}

static bool spread(api_array *array, const double *values, api_error *error)
{
    const place *places = (const place *)(values + array->nonzeros);
    size_t doubles = api_array_doubles(array);
    for (size_t k = 0; k < array->nonzeros; k++) {
        if (places[k] >= doubles)
            return api_refuse(error, 500, "damaged_job", "The stored matrix cannot be read.");
        array->entries[places[k]] = values[k];
    }
    return true;
}

static bool load_sparse(api_array *array, size_t offset, api_read_data *read, void *context,
                        api_error *error)
{
    size_t size = packing_size(array);
    if (size == 0)
        return true;
    double *stored = api_on_huge_pages(malloc(size));
    if (!stored)
        return api_out_of_memory(error);
    bool ok = read(context, offset, size, stored, error) && spread(array, stored, error);
    free(stored);
    return ok;
}

bool packing_load(api_array *array, size_t offset, api_read_data *read, void *context,
                  api_error *error)
{
    size_t bytes = api_array_bytes(array);
    array->entries = array->is_sparse ? calloc(1, bytes) : api_on_huge_pages(malloc(bytes));
    if (!array->entries)
        return api_out_of_memory(error);
    if (array->is_sparse ? !load_sparse(array, offset, read, context, error)
                         : !read(context, offset, packing_size(array), array->entries, error))
        return false;
    if (!array->symmetry)
        return true;
    if (!array->is_sparse)
        unpack_triangle(array);
    mirror_matrices(array->entries, api_array_members(array), api_array_rows(array),
                    array->is_complex, LOWER_TRIANGLE, array->symmetry);
    return true;
}
