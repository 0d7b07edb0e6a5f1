#include "api/formats/sparse/unknowns.h"

#include <stdlib.h>

#define BYTES_PER_LABEL 128

static bool is_before(unknown a, unknown b)
{
    return a.node < b.node || (a.node == b.node && a.dof < b.dof);
}

size_t unknowns_index(const unknowns *all, unknown one)
{
    size_t low = 0, high = all->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (is_before(all->sorted[middle], one))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool unknowns_add(reading *r, unknowns *all, unknown one)
{
    size_t k = unknowns_index(all, one);
    if (k < all->count && !is_before(one, all->sorted[k]))
        return true;
    if (all->count == all->capacity)
        return reading_refuse(r, "too_large",
                              "it has more than %zu unknowns, this server's limit (--max-n).",
                              all->capacity);
    memmove(all->sorted + k + 1, all->sorted + k, (all->count++ - k) * sizeof one);
    all->sorted[k] = one;
    return true;
}

static bool read_label(const char *label, unknown *one)
{
    char *end;
    if (!span_starts(span_of(label), "node "))
        return false;
    one->node = strtol(label + strlen("node "), &end, 10);
    if (!span_starts(span_of(end), " dof "))
        return false;
    one->dof = strtol(end + strlen(" dof "), &end, 10);
    return !*end;
}

bool unknowns_open(reading *r, unknowns *all)
{
    *all =
        (unknowns){.capacity = r->limits->max_n < BJ_MAX_ORDER ? r->limits->max_n : BJ_MAX_ORDER};
    if (!(all->sorted = reading_scratch(r, all->capacity * sizeof *all->sorted)))
        return false;
    const json_t *labels = r->partner ? r->partner->labels : NULL;
    unknown one;
    for (size_t k = 0; k < json_array_size(labels); k++)
        if (read_label(json_string_value(json_array_get(labels, k)), &one) &&
            !unknowns_add(r, all, one))
            return false;
    return true;
}

bool unknowns_create_matrix(reading *r, const unknowns *all, bool is_complex, matrix *m)
{
    size_t n = all->count;
    if (!matrix_create(r, (matrix_shape){.rows = n, .columns = n, .is_complex = is_complex}, m) ||
        !reading_reserve(r, n * BYTES_PER_LABEL))
        return false;
    m->labels = json_array();
    for (const unknown *one = all->sorted; one < all->sorted + n; one++)
        if (json_array_append_new(m->labels,
                                  json_sprintf("node %ld dof %ld", one->node, one->dof)) != 0)
            return api_out_of_memory(r->error);
    return true;
}
