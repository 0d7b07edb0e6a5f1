/* NumPy's .npz: a zip archive of .npy files, one for each name. */
#include <math.h>

#include "api/formats/archive/archive.h"
#include "api/formats/formats.h"
#include "api/formats/npy_array.h"
#include "api/formats/report.h"
#include "api/text/encoding.h"

#define ENDING ".npy"
#define BYTES_PER_NODE 128

static char *find_ending(candidate *item)
{
    char *dot = strrchr(item->name, '.');
    return dot && strcmp(dot, ENDING) == 0 ? dot : NULL;
}

bool npz_recognise(container *members)
{
    for (size_t k = 0; k < members->count; k++)
        if (!find_ending(&members->items[k]))
            return false;
    for (size_t k = 0; k < members->count; k++)
        *find_ending(&members->items[k]) = '\0';
    return members->count > 0;
}

/* Pickles and records stay unknown: they may well be the matrix that was meant. */
static void rank_array(const reading *r, candidate *item)
{
    api_error unused;
    reading trial = reading_aside(r, &unused);
    npy_array array;
    if (!npy_open(&trial, item->content, &array) || array.dimensions > 3 || array.kind == 'O')
        return;
    size_t last = array.dimensions - 1;
    item->rank =
        array.holds_numbers || array.kind == 'f' || array.kind == 'c' ? RANK_SHAPED : RANK_OTHER;
    if (item->rank == RANK_SHAPED)
        item->shape = (matrix_shape){.count = array.dimensions == 3 ? array.shape[0] : 0,
                                     .rows = array.dimensions >= 2 ? array.shape[last - 1] : 1,
                                     .columns = array.dimensions >= 1 ? array.shape[last] : 1};
}

bool read_npz(reading *r, container *members, matrix *m)
{
    if (npz_is_sparse(members))
        return read_sparse_npz(r, members, m);
    for (size_t k = 0; k < members->count; k++)
        rank_array(r, &members->items[k]);
    const candidate *chosen = container_choose(r, members, m);
    return chosen && read_npy(r, chosen->content, m) && report_format(r, m, "npz");
}

/* An infinite end of an interval is an open one, which JSON writes as null. */
static json_t *number_json(npy_array *array, size_t index)
{
    double value;
    npy_number(array, index, &value);
    if (array->kind == 'b')
        return json_boolean(value != 0);
    if (array->kind != 'f' && fabs(value) < 0x1p63)
        return json_integer((json_int_t)value);
    return isfinite(value) ? json_real(value) : isnan(value) ? json_string("NaN") : json_null();
}

static json_t *item_json(reading *r, npy_array *array, size_t index)
{
    span text;
    if (!array->holds_numbers && !npy_text(r, array, index, &text))
        return NULL;
    if (!array->holds_numbers && !encoding_is_utf8(text)) {
        reading_fail(r, "invalid_field", "it must be UTF-8 text.");
        return NULL;
    }
    json_t *item =
        array->holds_numbers ? number_json(array, index) : json_stringn(text.at, span_size(text));
    if (!item)
        (void)api_out_of_memory(r->error);
    return item;
}

static json_t *list_json(reading *r, npy_array *array)
{
    json_t *list = json_array();
    for (size_t k = 0; k < array->count; k++) {
        json_t *item = item_json(r, array, k);
        if (!item || (json_array_append_new(list, item) != 0 && !api_out_of_memory(r->error))) {
            json_decref(list);
            return NULL;
        }
    }
    if (!list)
        (void)api_out_of_memory(r->error);
    return list;
}

json_t *npz_field(reading *r, const candidate *member)
{
    npy_array array;
    if (!npy_open(r, member->content, &array) ||
        (!npy_holds_text(&array) && !npy_check_numbers(r, &array)) || !npy_check_size(r, &array))
        return NULL;
    if (array.dimensions > 1 || array.kind == 'c') {
        reading_fail(r, "invalid_field", "it must be a real number, a string or a flat list.");
        return NULL;
    }
    if (!reading_reserve(r, array.count * BYTES_PER_NODE + span_size(array.data)))
        return NULL;
    return array.dimensions == 0 ? item_json(r, &array, 0) : list_json(r, &array);
}
