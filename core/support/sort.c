#include "support/sort.h"

#include <stdlib.h>
#include <string.h>

#include "support/memory.h"

typedef struct {
    bj_comparison_fn *compare;
    const void *context;
} ordering;

static int compare_indices(const void *a, const void *b, void *context)
{
    const ordering *by = context;
    uint32_t i = *(const uint32_t *)a, j = *(const uint32_t *)b;
    int sign = by->compare(i, j, by->context);
    return sign ? sign : (i > j) - (i < j);
}

void bj_sort(size_t n, bj_comparison_fn *compare, const void *context, uint32_t *order)
{
    for (size_t k = 0; k < n; k++)
        order[k] = (uint32_t)k;
    qsort_r(order, n, sizeof *order, compare_indices, &(ordering){compare, context});
}

static int compare_keys(size_t i, size_t j, const void *context)
{
    const bj_wide *keys = context;
    return (keys[i] > keys[j]) - (keys[i] < keys[j]);
}

void bj_sort_by_key(size_t n, const bj_wide *keys, uint32_t *order)
{
    bj_sort(n, compare_keys, keys, order);
}

bj_status bj_permute(size_t n, size_t size, const uint32_t *order, void *elements)
{
    BJ_SCOPED char *old = bj_allocate(n, size);
    BJ_NEED(old);
    memcpy(old, elements, n * size);
    for (size_t k = 0; k < n; k++)
        memcpy((char *)elements + k * size, old + order[k] * size, size);
    return BJ_OK;
}
