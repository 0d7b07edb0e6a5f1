/* One array as .npy, or the whole result as .npz. Vectors are columns, as numpy.linalg.eigh gives
 * them. */
#include <stdio.h>
#include <stdlib.h>

#include "api/result/documents.h"
#include "api/result/zip.h"

/* A multiple of 64, as the format asks. */
#define HEADER_SIZE 128

static void transpose(double *to, const double *from, size_t rows, size_t columns, size_t width)
{
    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i < rows; i++, to += width) {
            const double *entry = from + (i * columns + j) * width;
            to[0] = entry[0];
            to[width - 1] = entry[width - 1];
        }
}

/* Vectors that follow one another are the columns of an array in Fortran order. In a stack that
 * order would turn the members' axis too, so each member is transposed. */
static bool turn_vectors_to_columns(api_array *array)
{
    size_t values = api_array_rows(array), length = api_array_columns(array);
    array->shape[array->rank - 2] = length;
    array->shape[array->rank - 1] = values;
    size_t width = api_array_width(array), doubles = values * length * width;
    if (array->rank == 2 || doubles == 0)
        return true;
    double *copy = malloc(doubles * sizeof *copy);
    if (!copy)
        return false;
    for (size_t member = 0; member < array->shape[0]; member++) {
        double *entries = array->entries + member * doubles;
        transpose(entries, memcpy(copy, entries, doubles * sizeof *copy), values, length, width);
    }
    free(copy);
    return true;
}

static void write_header(const api_array *array, char header[HEADER_SIZE])
{
    static const char opening[] = "\x93NUMPY\x01\x00\x76\x00"; /* Version 1.0; 118 bytes follow. */
    char *at = mempcpy(header, opening, sizeof opening - 1), *end = header + HEADER_SIZE;
    at += snprintf(at, (size_t)(end - at), "{'descr': '<%s', 'fortran_order': %s, 'shape': (",
                   array->is_complex ? "c16" : "f8",
                   array->holds_vectors && array->rank == 2 ? "True" : "False");
    for (size_t axis = 0; axis < array->rank; axis++)
        at += snprintf(at, (size_t)(end - at), "%s%zu", axis > 0 ? ", " : "", array->shape[axis]);
    at = stpcpy(at, array->rank == 1 ? ",), }" : "), }");
    memset(at, ' ', (size_t)(end - at));
    end[-1] = '\n';
}

static void prepare(api_array *array, char header[HEADER_SIZE], document_parts *parts)
{
    if (array->holds_vectors && !turn_vectors_to_columns(array))
        parts->text.failed = true;
    write_header(array, header);
}

void lay_out_npy(const api_view *view, excerpt *shown, document_parts *parts)
{
    (void)view;
    api_array *array = shown->result.arrays;
    char header[HEADER_SIZE];
    prepare(array, header, parts);
    api_buffer_append(&parts->text, header, sizeof header);
    parts_add_bytes(parts, array->entries, api_array_bytes(array));
}

void lay_out_npz(const api_view *view, excerpt *shown, document_parts *parts)
{
    (void)view;
    api_buffer rest = {.cap = API_MAX_STORED_TEXT};
    append_json_without_arrays(&shown->result, &rest);
    parts->text.failed |= rest.failed;
    zip_archive archive = zip_open(parts, excerpt_memory(shown) + rest.size);
    if (!rest.failed)
        zip_add(&archive, "result.json", (span){rest.data, rest.data + rest.size}, span_of(""));
    api_buffer_free(&rest);

    for (size_t k = 0; k < shown->result.array_count; k++) {
        api_array *array = &shown->result.arrays[k];
        char name[API_NAME_SIZE + sizeof ".npy"], header[HEADER_SIZE];
        snprintf(name, sizeof name, "%s.npy", array->name);
        prepare(array, header, parts);
        const char *bytes = (const char *)array->entries;
        zip_add(&archive, name, (span){header, header + sizeof header},
                (span){bytes, bytes + api_array_bytes(array)});
    }
    zip_close(&archive);
}
