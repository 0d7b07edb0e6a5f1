#include "api/formats/mat/arrays.h"

#include <stdlib.h>

/* Structures and cell arrays that are deeper or longer are listed as a whole. */
#define MAX_DEPTH 4
#define MAX_ELEMENTS 64

static size_t count_elements(const matvar_t *variable)
{
    size_t count = variable->dims ? 1 : 0;
    for (int axis = 0; variable->dims && axis < variable->rank; axis++)
        if (__builtin_mul_overflow(count, variable->dims[axis], &count))
            return SIZE_MAX;
    return count;
}

static mat_content content_of(const matvar_t *variable)
{
    enum matio_classes type = variable->class_type;
    if (type == MAT_C_OPAQUE || type == MAT_C_OBJECT || (!variable->dims && type != MAT_C_EMPTY))
        return MAT_OPAQUE;
    if (type == MAT_C_CHAR || type == MAT_C_FUNCTION || count_elements(variable) == 0)
        return MAT_TEXT;
    if (type < MAT_C_SPARSE || type > MAT_C_UINT64 || variable->rank < 2 || variable->rank > 3)
        return MAT_OPAQUE;
    if (type == MAT_C_SINGLE || variable->data_type == MAT_T_SINGLE)
        return MAT_SINGLES;
    return type == MAT_C_INT64 || type == MAT_C_UINT64 ? MAT_INTEGERS_64 : MAT_DOUBLES;
}

static void describe(const matvar_t *variable, mat_listing *listing)
{
    listing->content = content_of(variable);
    if (listing->content < MAT_DOUBLES)
        return;
    listing->rows = variable->dims[0];
    listing->columns = variable->dims[1];
    listing->pages = variable->rank == 3 && variable->dims[2] > 1 ? variable->dims[2] : 0;
    listing->is_complex = variable->isComplex != 0;
}

static void list_array(mat_arrays *arrays, matvar_t *variable, const char *name)
{
    mat_listing *listing = &arrays->listings[arrays->count];
    arrays->variables[arrays->count++] = variable;
    snprintf(listing->name, sizeof listing->name, "%.127s", name);
    describe(variable, listing);
}

static void visit(mat_arrays *arrays, matvar_t *variable, const char *name, int depth)
{
    if (!variable || arrays->count == MAT_MAX_ARRAYS)
        return;
    bool is_cell = variable->class_type == MAT_C_CELL;
    size_t elements = count_elements(variable);
    if ((!is_cell && variable->class_type != MAT_C_STRUCT) || elements == 0 ||
        elements > MAX_ELEMENTS || depth == MAX_DEPTH || !variable->data) {
        list_array(arrays, variable, name);
        return;
    }
    char inner[2 * sizeof arrays->listings->name];
    for (size_t k = 0; k < elements && is_cell; k++) {
        snprintf(inner, sizeof inner, "%.127s{%zu}", name, k + 1);
        visit(arrays, Mat_VarGetCell(variable, (int)k), inner, depth + 1);
    }
    char *const *fields = is_cell ? NULL : Mat_VarGetStructFieldnames(variable);
    for (size_t k = 0; k < elements && fields; k++)
        for (size_t f = 0; f < Mat_VarGetNumberOfFields(variable); f++) {
            if (elements == 1)
                snprintf(inner, sizeof inner, "%.127s.%.63s", name, fields[f]);
            else
                snprintf(inner, sizeof inner, "%.127s(%zu).%.63s", name, k + 1, fields[f]);
            visit(arrays, Mat_VarGetStructFieldByIndex(variable, f, k), inner, depth + 1);
        }
}

void mat_arrays_find(mat_t *file, mat_arrays *arrays)
{
    /* Of a table or another object libmatio gives no name. Their insides follow, under none. */
    for (matvar_t *variable; (variable = Mat_VarReadNextInfo(file));)
        if (!variable->name || *variable->name)
            visit(arrays, variable, variable->name ? variable->name : "(unnamed)", 0);

    /* In version 4, a sparse matrix's size is among its data. */
    for (size_t k = 0; k < arrays->count && Mat_GetVersion(file) == MAT_FT_MAT4; k++) {
        matvar_t *variable = arrays->variables[k];
        if (variable->class_type != MAT_C_SPARSE)
            continue;
        if (Mat_VarReadDataAll(file, variable) != 0)
            abort();
        describe(variable, &arrays->listings[k]);
    }
}

static double number_at(const void *data, enum matio_types type, size_t k)
{
    switch (type) {
    case MAT_T_DOUBLE:
        return ((const double *)data)[k];
    case MAT_T_SINGLE:
        return ((const float *)data)[k];
    case MAT_T_INT8:
        return ((const int8_t *)data)[k];
    case MAT_T_UINT8:
        return ((const uint8_t *)data)[k];
    case MAT_T_INT16:
        return ((const int16_t *)data)[k];
    case MAT_T_UINT16:
        return ((const uint16_t *)data)[k];
    case MAT_T_INT32:
        return ((const int32_t *)data)[k];
    case MAT_T_UINT32:
        return ((const uint32_t *)data)[k];
    case MAT_T_INT64:
        return (double)((const int64_t *)data)[k];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)data)[k];
    default:
        abort();
    }
}

/* An array's numbers, dense or sparse. */
typedef struct numbers {
    const void *parts[2];
    size_t width;
    enum matio_types type;
} numbers;

static numbers numbers_of(const matvar_t *variable, const void *data)
{
    const mat_complex_split_t *split = data;
    numbers found = {{data}, variable->isComplex ? 2 : 1, variable->data_type};
    if (variable->isComplex && split) {
        found.parts[0] = split->Re;
        found.parts[1] = split->Im;
    }
    return found;
}

static bool fill_sparse_column(const matvar_t *variable, size_t j, double *column)
{
    const mat_sparse_t *sparse = variable->data;
    numbers from = numbers_of(variable, sparse->data);
    if (j + 1 >= sparse->njc || sparse->jc[j] > sparse->jc[j + 1] ||
        sparse->jc[j + 1] > sparse->nir || sparse->jc[j + 1] > sparse->ndata)
        return false;
    memset(column, 0, variable->dims[0] * from.width * sizeof *column);
    for (size_t k = sparse->jc[j]; k < sparse->jc[j + 1]; k++)
        for (size_t part = 0; part < from.width; part++) {
            if (sparse->ir[k] >= variable->dims[0] || !from.parts[part])
                return false;
            column[sparse->ir[k] * from.width + part] += number_at(from.parts[part], from.type, k);
        }
    return true;
}

static bool fill_dense_column(const matvar_t *variable, size_t j, double *column)
{
    numbers from = numbers_of(variable, variable->data);
    size_t rows = variable->dims[0];
    if (variable->nbytes != count_elements(variable) * Mat_SizeOf(from.type))
        return false;
    for (size_t part = 0; part < from.width; part++)
        for (size_t i = 0; i < rows; i++)
            column[i * from.width + part] = number_at(from.parts[part], from.type, j * rows + i);
    return true;
}

bool mat_arrays_send(mat_t *file, const mat_arrays *arrays, size_t index, FILE *out)
{
    const mat_listing *listing = &arrays->listings[index];
    matvar_t *variable = arrays->variables[index];
    if ((!variable->data && Mat_VarReadDataAll(file, variable) != 0) || !variable->data)
        return false;
    size_t length = listing->rows * (listing->is_complex ? 2 : 1);
    size_t columns = listing->columns * (listing->pages ? listing->pages : 1);
    double *column = malloc(length * sizeof *column);
    bool ok = column, is_sparse = variable->class_type == MAT_C_SPARSE;
    for (size_t j = 0; ok && j < columns; j++)
        ok = (is_sparse ? fill_sparse_column : fill_dense_column)(variable, j, column) &&
             fwrite(column, sizeof *column, length, out) == length;
    free(column);
    return ok;
}
