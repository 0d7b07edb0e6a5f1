/* A matrix or a stack from a .npy file. */
#include "api/formats/formats.h"
#include "api/formats/npy_array.h"
#include "api/formats/report.h"
#include "api/pages.h"

/* In the file's order: the last axis runs fastest, or with Fortran the first. */
static void convert_entries(npy_array *array, matrix *m)
{
    size_t width = matrix_width(m), row = m->shape.columns * width;
    const struct axis {
        size_t length, step;
    } members = {matrix_members(m), m->shape.rows * row}, rows = {m->shape.rows, row},
      columns = {m->shape.columns, width}, slow = array->fortran_order ? columns : members,
      fast = array->fortran_order ? members : columns;
    size_t index = 0;
    for (size_t s = 0; s < slow.length; s++)
        for (size_t i = 0; i < rows.length; i++)
            for (size_t f = 0; f < fast.length; f++)
                npy_number(array, index++,
                           m->entries + s * slow.step + i * rows.step + f * fast.step);
}

static bool read_shape(reading *r, const npy_array *array, matrix_shape *shape)
{
    if (array->dimensions != 2 && array->dimensions != 3)
        return reading_refuse(r, "not_square",
                              "the array is %zu-dimensional, but a matrix has 2 dimensions, and a "
                              "stack of matrices 3. Reshape it.",
                              array->dimensions);
    bool is_stack = array->dimensions == 3;
    if (is_stack && array->shape[0] == 0)
        return reading_refuse(r, "empty_matrix", "the stack has no members. Send at least one.");
    *shape = (matrix_shape){.rows = array->shape[is_stack],
                            .columns = array->shape[is_stack + 1],
                            .count = is_stack ? array->shape[0] : 0,
                            .is_complex = array->kind == 'c'};
    return matrix_check_shape(r, *shape);
}

bool read_npy(reading *r, span file, matrix *m)
{
    npy_array array;
    if (!npy_open(r, file, &array) || !npy_check_numbers(r, &array) ||
        !read_shape(r, &array, &m->shape) || !npy_check_size(r, &array) ||
        !matrix_create(r, m->shape, m))
        return false;
    api_on_huge_pages(m->entries);
    bool holds_doubles = array.kind == 'f' ? array.item_size == 8 : array.item_size == 16;
    if (holds_doubles && !array.big_endian && !array.fortran_order)
        memcpy(m->entries, array.data.at, span_size(array.data));
    else
        convert_entries(&array, m);
    return npy_describe_precision(r, &array, m) && matrix_check_finite(r, m) &&
           report_format(r, m, "npy");
}
