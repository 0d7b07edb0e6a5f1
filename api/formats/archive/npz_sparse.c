/* What scipy.sparse.save_npz writes: `format`, `shape`, `data`, and the indices of that format. */
#include <math.h>
#include <stdint.h>

#include "api/formats/archive/archive.h"
#include "api/formats/npy_array.h"
#include "api/formats/report.h"

typedef struct sparse_file {
    const container *members;
    npy_array data;
    matrix *m;
} sparse_file;

bool npz_is_sparse(const container *members)
{
    return archive_member(members, "format") && archive_member(members, "shape") &&
           archive_member(members, "data");
}

static bool refuse_array(reading *r, const char *name)
{
    return reading_refuse(r, MALFORMED_FILE,
                          "the array '%s' is missing, or not as scipy.sparse.save_npz writes it.",
                          name);
}

static bool open_array(reading *r, const sparse_file *file, const char *name, const char *kinds,
                       npy_array *array)
{
    const candidate *member = archive_member(file->members, name);
    if (!member)
        return refuse_array(r, name);
    if (!npy_open(r, member->content, array))
        return false;
    if (!array->kind || !strchr(kinds, array->kind) || array->dimensions > 3)
        return refuse_array(r, name);
    return (npy_holds_text(array) || npy_check_numbers(r, array)) && npy_check_size(r, array);
}

static double number_at(npy_array *array, size_t k)
{
    double value;
    npy_number(array, k, &value);
    return value;
}

/* A negative index becomes one that is too large for anything. */
static size_t index_at(npy_array *array, size_t k)
{
    double value = number_at(array, k);
    return value >= 0 && value < UINT32_MAX ? (size_t)value : UINT32_MAX;
}

/* Where item [a][b][c] of an array of up to three dimensions lies. */
static size_t place(const npy_array *array, size_t a, size_t b, size_t c)
{
    size_t depth = array->dimensions == 3 ? array->shape[2] : 1;
    return array->fortran_order ? a + array->shape[0] * (b + array->shape[1] * c)
                                : (a * array->shape[1] + b) * depth + c;
}

static bool add_entry(reading *r, sparse_file *file, size_t i, size_t j, size_t k)
{
    matrix *m = file->m;
    if (i >= m->shape.rows || j >= m->shape.columns)
        return reading_refuse(r, MALFORMED_FILE, "item %zu of data lies outside the matrix.",
                              k + 1);
    double value[2];
    npy_number(&file->data, k, value);
    return matrix_add(m, i, j, value) ||
           reading_refuse(r, "not_finite",
                          "row %zu, column %zu is NaN or infinite. Every entry must be finite.",
                          i + 1, j + 1);
}

static bool read_coo(reading *r, sparse_file *file)
{
    npy_array rows, columns;
    size_t count = file->data.count;
    bool paired = archive_member(file->members, "coords");
    if (!open_array(r, file, paired ? "coords" : "row", "iu", &rows) ||
        !open_array(r, file, paired ? "coords" : "col", "iu", &columns))
        return false;
    if (paired ? rows.dimensions != 2 || rows.shape[0] != 2 || rows.shape[1] != count
               : rows.count != count || columns.count != count)
        return refuse_array(r, "data");
    for (size_t k = 0; k < count; k++)
        if (!add_entry(r, file, index_at(&rows, paired ? place(&rows, 0, k, 0) : k),
                       index_at(&columns, paired ? place(&columns, 1, k, 0) : k), k))
            return false;
    return true;
}

static bool add_block(reading *r, sparse_file *file, size_t i, size_t j, size_t k)
{
    const npy_array *data = &file->data;
    if (data->dimensions == 1)
        return add_entry(r, file, i, j, k);
    size_t height = data->shape[1], width = data->shape[2];
    for (size_t a = 0; a < height; a++)
        for (size_t b = 0; b < width; b++)
            if (!add_entry(r, file, i * height + a, j * width + b, place(data, k, a, b)))
                return false;
    return true;
}

/* CSR, CSC, or BSR, which is CSR with a block for each entry. */
static bool read_compressed(reading *r, sparse_file *file, bool by_columns, bool has_blocks)
{
    npy_array starts, indices;
    const npy_array *data = &file->data;
    if (!open_array(r, file, "indptr", "iu", &starts) ||
        !open_array(r, file, "indices", "iu", &indices))
        return false;
    if (data->dimensions != (has_blocks ? 3 : 1) || data->shape[0] != indices.count ||
        (has_blocks && (data->shape[1] == 0 || data->shape[2] == 0)))
        return refuse_array(r, "data");
    size_t lines = by_columns ? file->m->shape.columns : file->m->shape.rows;
    lines /= has_blocks ? data->shape[1] : 1;
    if (starts.count != lines + 1 || index_at(&starts, 0) != 0)
        return refuse_array(r, "indptr");

    for (size_t line = 0, k = 0; line < lines; line++) {
        size_t end = index_at(&starts, line + 1);
        if (end < k || end > indices.count)
            return refuse_array(r, "indptr");
        for (; k < end; k++) {
            size_t other = index_at(&indices, k);
            if (!add_block(r, file, by_columns ? other : line, by_columns ? line : other, k))
                return false;
        }
    }
    return true;
}

/* Item j of a diagonal lies in column j. Those that fall outside the matrix are padding. */
static bool read_dia(reading *r, sparse_file *file)
{
    npy_array offsets;
    const npy_array *data = &file->data;
    if (!open_array(r, file, "offsets", "i", &offsets))
        return false;
    if (data->dimensions != 2 || data->shape[0] != offsets.count)
        return refuse_array(r, "data");
    for (size_t d = 0; d < offsets.count; d++)
        for (size_t j = 0; j < data->shape[1] && j < file->m->shape.columns; j++) {
            double i = (double)j - number_at(&offsets, d);
            if (i >= 0 && i < (double)file->m->shape.rows &&
                !add_entry(r, file, (size_t)i, j, place(data, d, j, 0)))
                return false;
        }
    return true;
}

static bool read_entries(reading *r, sparse_file *file, span format)
{
    if (span_is(format, "coo"))
        return read_coo(r, file);
    if (span_is(format, "dia"))
        return read_dia(r, file);
    if (!span_is(format, "csr") && !span_is(format, "csc") && !span_is(format, "bsr"))
        return refuse_array(r, "format");
    return read_compressed(r, file, span_is(format, "csc"), span_is(format, "bsr"));
}

bool read_sparse_npz(reading *r, const container *members, matrix *m)
{
    sparse_file file = {.members = members, .m = m};
    npy_array name, sides;
    if (!open_array(r, &file, "format", "SU", &name) ||
        !open_array(r, &file, "shape", "iu", &sides) ||
        !open_array(r, &file, "data", "fciub", &file.data))
        return false;
    if (name.count != 1 || sides.count != 2)
        return refuse_array(r, name.count != 1 ? "format" : "shape");
    matrix_shape shape = {.rows = index_at(&sides, 0),
                          .columns = index_at(&sides, 1),
                          .is_complex = file.data.kind == 'c'};
    span format;
    return npy_text(r, &name, 0, &format) && matrix_create(r, shape, m) &&
           read_entries(r, &file, format) && npy_describe_precision(r, &file.data, m) &&
           report_format(r, m, "scipy-sparse");
}
