/* Rows that our scanner accepts must be rows that Jansson reads as the same numbers. */
#include "harness.h"

static bool read_and_compare(reading *r, span text, matrix *m)
{
    if (!read_json_matrix(r, (json_text){text, text}, m))
        return false;
    if (r->hints.triangle || m->shape.count > 0 || is_json_frame(text) ||
        !span_starts(span_trim(text), "["))
        return true;
    json_t *rows = json_loadb(text.at, span_size(text), JSON_DECODE_INT_AS_REAL, NULL);
    require(json_array_size(rows) == m->shape.rows);
    for (size_t i = 0; i < m->shape.rows; i++) {
        const json_t *row = json_array_get(rows, i);
        require(json_array_size(row) == m->shape.columns);
        for (size_t j = 0; j < m->shape.columns; j++)
            require(json_real_value(json_array_get(row, j)) == *matrix_entry(m, i, j));
    }
    json_decref(rows);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_reader(read_and_compare, data, size);
    return 0;
}
