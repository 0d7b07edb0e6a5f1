/* Rows that our scanner accepts must be rows that Jansson reads as the same numbers. */
#include "harness.h"

static bool read_and_compare(reading *r, span text, matrix *m)
{
    if (!read_matrix(r, text, FORMAT_JSON, m))
        return false;
    if (r->hints.triangle || !span_starts(span_trim(text), "["))
        return true;
    json_t *rows = json_loadb(text.at, span_size(text), JSON_DECODE_INT_AS_REAL, NULL);
    require(json_array_size(rows) == m->n);
    for (size_t i = 0; i < m->n; i++) {
        const json_t *row = json_array_get(rows, i);
        require(json_array_size(row) == m->n);
        for (size_t j = 0; j < m->n; j++)
            require(json_real_value(json_array_get(row, j)) == m->entries[i * m->n + j]);
    }
    json_decref(rows);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_reader(read_and_compare, data, size);
    return 0;
}
