/* An array of any type and shape in a .npy file, in place. */
#ifndef JACOBID_API_FORMATS_NPY_ARRAY_H
#define JACOBID_API_FORMATS_NPY_ARRAY_H

#include "api/formats/reading.h"

typedef struct npy_array {
    span descr;
    char kind; /* NumPy's letter: f, c, i, u and b are numbers, S and U text, O objects. */
    bool holds_numbers, big_endian, fortran_order;
    size_t item_size;
    size_t dimensions, shape[3]; /* Of no use past three dimensions. */
    size_t count;
    span data;
    bool was_rounded; /* An integer that was read has no double. */
} npy_array;

/* Reads the header. Check the size before reading any item. */
bool npy_open(reading *r, span file, npy_array *array);
bool npy_check_numbers(reading *r, const npy_array *array);
bool npy_check_size(reading *r, const npy_array *array);

static inline bool npy_holds_text(const npy_array *array)
{
    return (array->kind == 'S' || array->kind == 'U') && array->item_size > 0;
}

/* These read the item at `index` in the file's order. A complex one makes two doubles. */
void npy_number(npy_array *array, size_t index, double *value);
bool npy_text(reading *r, const npy_array *array, size_t index, span *text);

/* Once the numbers are in `m`: marks a narrow type, and warns of rounded integers. */
bool npy_describe_precision(reading *r, const npy_array *array, matrix *m);

#endif
