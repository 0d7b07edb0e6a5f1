/* Three columns of numbers may be a list of entries or a table. They are taken for a list only if
 * they say so, or if they cannot be the square that is asked for and look as such a list does. */
#include <math.h>

#include "api/formats/report.h"
#include "api/formats/sparse/sparse.h"
#include "api/formats/sparse/triplet_survey.h"
#include "api/formats/sparse/unknowns.h"

typedef struct triplet_list {
    triplet_survey found;
    matrix_shape shape;
    long base;
    unknowns dofs; /* For Abaqus. */
} triplet_list;

static bool is_abaqus(const triplet_list *list)
{
    return list->found.fields == ABAQUS_FIELDS;
}

static void locate(const triplet_list *list, const triplet *t, size_t *i, size_t *j)
{
    const long *index = t->indices;
    *i = is_abaqus(list) ? unknowns_index(&list->dofs, (unknown){index[0], index[1]})
                         : (size_t)(index[0] - list->base);
    *j = is_abaqus(list) ? unknowns_index(&list->dofs, (unknown){index[2], index[3]})
                         : (size_t)(index[1] - list->base);
}

static triplet next_triplet(triplet_walk *walk)
{
    triplet t;
    triplet_walk_next(walk);
    triplet_read(walk, &t);
    return t;
}

static bool is_symmetric_table(const triplet_survey *found)
{
    const triplet *row = found->first;
    return found->fields == 3 && row[0].indices[1] == row[1].indices[0] &&
           row[0].value.parts[0] == (double)row[2].indices[0] &&
           row[1].value.parts[0] == (double)row[2].indices[1];
}

/* So few lines may be a square, perhaps under a header that counts its columns. */
static bool may_be_square(const reading *r, const triplet_survey *found)
{
    const long *top = found->first->indices;
    if (found->count > found->fields)
        return found->count == found->fields + 1 && top[1] == top[0] + 1 &&
               !found->first->stands_out &&
               (found->fields == ABAQUS_FIELDS
                    ? top[2] == top[0] + 2
                    : found->first->value.parts[0] == (double)top[0] + 2);
    return found->standing_out < found->count || found->has_notes || r->hints.triangle ||
           found->fields == 4 || (found->count == 3 && is_symmetric_table(found));
}

static bool find_unknowns(reading *r, triplet_list *list)
{
    if (!unknowns_open(r, &list->dofs))
        return false;
    triplet_walk walk = list->found.start;
    for (size_t k = 0; k < list->found.count; k++) {
        triplet t = next_triplet(&walk);
        if (!unknowns_add(r, &list->dofs, (unknown){t.indices[0], t.indices[1]}) ||
            !unknowns_add(r, &list->dofs, (unknown){t.indices[2], t.indices[3]}))
            return false;
    }
    list->shape.rows = list->shape.columns = list->dofs.count;
    return true;
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static bool find_shape(reading *r, triplet_list *list)
{
    const triplet_survey *found = &list->found;
    list->shape.is_complex = found->is_complex;
    if (is_abaqus(list))
        return find_unknowns(r, list);
    /* B's first rows may be empty too, so it counts as A does. */
    list->base = found->least > 0 && !(r->partner && r->partner->counts_from_zero);
    size_t rows = (size_t)(found->greatest[0] + 1 - list->base),
           columns = (size_t)(found->greatest[1] + 1 - list->base);
    if (found->rows > 0 && (rows > found->rows || columns > found->columns))
        return reading_refuse(r, "invalid_matrix",
                              "it is headed %zu by %zu, but its indices reach %ld and %ld.",
                              found->rows, found->columns, found->greatest[0], found->greatest[1]);
    rows = larger(rows, found->rows);
    columns = larger(columns, found->columns);
    if (r->hints.kind != API_SVD_PROBLEM && found->rows == 0)
        rows = columns = larger(larger(rows, columns), r->partner ? r->partner->shape.rows : 0);
    list->shape.rows = rows;
    list->shape.columns = columns;
    return true;
}

static bool set_bit(unsigned char *bits, size_t k)
{
    bool was_set = bits[k / 8] >> k % 8 & 1;
    bits[k / 8] |= (unsigned char)(1 << k % 8);
    return was_set;
}

/* Sets `*doubt` to what speaks against a list, or NULL. */
static bool find_doubt(reading *r, const triplet_list *list, const char **doubt)
{
    size_t rows = list->shape.rows, columns = list->shape.columns, max_n = r->limits->max_n;
    bool is_square = r->hints.kind != API_SVD_PROBLEM,
         is_sized = r->partner || list->found.rows > 0;
    *doubt = "most indices never occur";
    if (!is_sized && larger(rows, columns) > 4 * list->found.count)
        return true;
    if (rows > max_n * max_n / larger(columns, 1)) {
        *doubt = NULL; /* The limit will be the better reason. */
        return true;
    }
    size_t places = rows * columns, bytes = (places + rows + columns) / 8 + 1, used = 0;
    unsigned char *bits = reading_scratch(r, bytes);
    if (!bits)
        return false;
    memset(bits, 0, bytes);
    triplet_walk walk = list->found.start;
    for (size_t k = 0, i, j; k < list->found.count; k++) {
        triplet t = next_triplet(&walk);
        locate(list, &t, &i, &j);
        /* MATLAB's spconvert takes a last line "n n 0" for the size. */
        if (set_bit(bits, i * columns + j) &&
            (t.value.parts[0] != 0 || k + 1 < list->found.count)) {
            *doubt = "some positions occur twice, and would be summed";
            return true;
        }
        used += !set_bit(bits, places + i);
        used += !set_bit(bits, places + (is_square ? 0 : rows) + j);
    }
    if (list->found.counts_lines && !is_abaqus(list))
        *doubt = "the first column only counts the lines";
    else if (is_sized || 2 * used >= rows + (is_square ? 0 : columns))
        *doubt = NULL;
    return true;
}

static bool read_entries(reading *r, const triplet_list *list, matrix *m)
{
    if (is_abaqus(list) ? !unknowns_create_matrix(r, &list->dofs, list->shape.is_complex, m)
                        : !matrix_create(r, list->shape, m))
        return false;
    m->counts_from_zero = !is_abaqus(list) && list->base == 0;
    bool has_lower = false, has_upper = false;
    triplet_walk walk = list->found.start;
    for (size_t k = 0, i, j; k < list->found.count; k++) {
        triplet t = next_triplet(&walk);
        locate(list, &t, &i, &j);
        if (!matrix_add(m, i, j, t.value.parts))
            return reading_refuse(r, "not_finite",
                                  "the entry on line %zu, '%.*s', is too large for a double.",
                                  walk.number, SPAN_SHOWN(walk.line));
        has_lower |= i > j;
        has_upper |= i < j;
    }
    return matrix_complete(r, m, has_lower, has_upper) &&
           report_lines(r, m, walk.rest, walk.number + 1) &&
           report_format(r, m, is_abaqus(list) ? "abaqus" : "triplets");
}

static bool read_list(reading *r, span text, const triplet_list *list, matrix *m)
{
    if (!report_lines(r, m, (span){text.at, list->found.start.rest.at}, r->lines_before + 1) ||
        !read_entries(r, list, m))
        return false;
    if (list->found.doubts_sizes)
        return reading_warn(r, "line %zu, '%.*s', was taken for its size, and not for an entry.",
                            list->found.start.number, SPAN_SHOWN(list->found.start.line));
    return is_abaqus(list) || list->found.rows > 0 || r->partner ||
           reading_warn(
               r,
               "it was read as a row, a column and a value on each line, counted from %ld. "
               "The largest indices make it %zu by %zu.",
               list->base, m->shape.rows, m->shape.columns);
}

static bool refuse_line(reading *r, const triplet_survey *found)
{
    if (!found->has_fault)
        return reading_refuse(r, "invalid_matrix",
                              "layout is triplets, but it does not start with a row index, a "
                              "column index and a value.");
    return reading_refuse(
        r, "not_a_number",
        "line %zu holds '%.*s', but the lines before it each hold the indices and the value of an "
        "entry. If this is a table of data, set problem to svd; if a decimal mark is unclear, set "
        "decimal.",
        found->fault.number, SPAN_SHOWN(found->fault.line));
}

static bool refuse_doubt(reading *r, const triplet_survey *found, const char *doubt)
{
    if (!doubt)
        return reading_refuse(
            r, "ambiguous_table",
            "its %zu lines may be a table of data, or each the indices and the value of an entry. "
            "Set layout to table or triplets.",
            found->count);
    return reading_refuse(
        r, "not_square",
        "it must be square, but it is %zu by %zu. For singular values, set problem to svd. If each "
        "line "
        "is an entry's indices and value, set layout to triplets: that was not assumed, since %s.",
        found->count, found->fields, doubt);
}

bool read_triplets(reading *r, span text, bool *is_list, matrix *m)
{
    const reading_hints *hints = &r->hints;
    triplet_list list = {0};
    const triplet_survey *found = &list.found;
    *is_list = hints->layout == LAYOUT_TRIPLETS;
    if (!*is_list && (hints->layout || hints->header || hints->row_labels))
        return true;
    triplets_survey(r, text, &list.found);
    *is_list |= found->count > 0 && found->is_announced && found->fields == 3 &&
                (found->first->is_bracketed || found->count != 3 || !is_symmetric_table(found));
    if (*is_list)
        return (found->count > 0 && !found->has_fault)
                   ? find_shape(r, &list) && read_list(r, text, &list, m)
                   : refuse_line(r, found);

    bool is_svd = hints->kind == API_SVD_PROBLEM;
    if (found->count == 0 || may_be_square(r, found) ||
        (is_svd && (found->has_fault || found->fields != 3)))
        return true;
    /* A table's refusal is the better one for a few lines, and for data. */
    if (found->has_fault && found->count <= found->fields)
        return true;
    if (found->has_fault)
        return refuse_line(r, found);
    const char *doubt;
    if (!find_shape(r, &list) || !find_doubt(r, &list, &doubt))
        return false;
    if (doubt && (is_svd || found->count <= found->fields + 1))
        return true;
    *is_list = true;
    return doubt || (is_svd && found->rows == 0) ? refuse_doubt(r, found, doubt)
                                                 : read_list(r, text, &list, m);
}
