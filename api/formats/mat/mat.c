#include <math.h>

#include "api/formats/container.h"
#include "api/formats/formats.h"
#include "api/formats/mat/helper.h"
#include "api/formats/mat/process.h"
#include "api/formats/mat/protocol.h"
#include "api/formats/report.h"

/* Columns are taken in batches of about this size, so that rows are written a run at a time. */
#define BATCH_DOUBLES ((size_t)64 << 10)

/* What a helper holds before it has read anything, beyond the pages that it shares with us. */
#define HELPER_BYTES ((size_t)8 << 20)

bool is_mat(span file)
{
    return mat_version_of(file) != NOT_MAT;
}

static bool refuse_silence(reading *r)
{
    return reading_refuse(r, MALFORMED_FILE,
                          "the MATLAB file is damaged, or holds something that cannot be read "
                          "within the limits of time and memory. Save the matrix alone, with "
                          "save('a.mat', 'A', '-v7').");
}

static bool add_listing(reading *r, mat_listing *listing, container *box)
{
    listing->name[sizeof listing->name - 1] = '\0';
    candidate *item = container_add(r, box, span_of(listing->name), span_of(""));
    if (!item)
        return false;
    item->rank = listing->content == MAT_TEXT     ? RANK_OTHER
                 : listing->content == MAT_OPAQUE ? RANK_UNKNOWN
                                                  : RANK_SHAPED;
    item->shape =
        (matrix_shape){listing->rows, listing->columns, listing->pages, listing->is_complex != 0};
    return true;
}

/* The SuiteSparse collection has one structure, Problem, whose matrix is A. */
static void find_principal(container *box)
{
    for (size_t k = 0; k < box->count; k++)
        if (!span_starts(span_of(box->items[k].name), "Problem."))
            return;
    for (size_t k = 0; k < box->count; k++)
        if (strcmp(box->items[k].name, "Problem.A") == 0)
            box->items[k].rank = RANK_PRINCIPAL;
}

static bool hear_listings(reading *r, helper_process *helper, container *box,
                          mat_listing **listings)
{
    uint64_t count;
    if (!helper_hear(helper, &count, sizeof count) || count > MAX_CANDIDATES + 1)
        return refuse_silence(r);
    if (!container_open(r, box) || !(*listings = reading_scratch(r, count * sizeof **listings)))
        return false;
    if (!helper_hear(helper, *listings, count * sizeof **listings))
        return refuse_silence(r);
    for (size_t k = 0; k < count; k++)
        if (!add_listing(r, &(*listings)[k], box))
            return false;
    find_principal(box);
    return true;
}

/* `first` and `count` run over the columns of all members. */
static void place_columns(matrix *m, const double *batch, size_t first, size_t count)
{
    size_t rows = m->shape.rows, columns = m->shape.columns, width = matrix_width(m);

    while (count > 0 && columns > 0) {
        size_t member = first / columns, j = first % columns;
        size_t run = count < columns - j ? count : columns - j;
        for (size_t i = 0; i < rows; i++) {
            double *entry = matrix_entry(m, member * rows + i, j);
            for (size_t k = 0; k < run; k++)
                for (size_t part = 0; part < width; part++)
                    *entry++ = batch[(k * rows + i) * width + part];
        }
        batch += run * rows * width;
        first += run;
        count -= run;
    }
}

static bool hear_entries(reading *r, helper_process *helper, size_t index, matrix *m)
{
    size_t length = m->shape.rows * matrix_width(m), total = matrix_members(m) * m->shape.columns;
    size_t most = BATCH_DOUBLES / length + 1;
    /* A full matrix in sparse form takes half as much again. */
    mat_wish wish = {index, (total + total / 2 + 1) * length * sizeof(double)};
    double *batch = reading_scratch(r, most * length * sizeof *batch);
    if (!batch || !reading_reserve(r, wish.memory))
        return false;
    if (!helper_tell(helper, &wish, sizeof wish))
        return refuse_silence(r);
    for (size_t first = 0; first < total; first += most) {
        size_t count = total - first < most ? total - first : most;
        if (!helper_hear(helper, batch, count * length * sizeof *batch))
            return refuse_silence(r);
        place_columns(m, batch, first, count);
    }
    return true;
}

static bool check_integers(reading *r, const matrix *m)
{
    const double *end = matrix_entry(m, matrix_members(m) * m->shape.rows, 0);
    for (const double *entry = m->entries; entry < end; entry++)
        if (fabs(*entry) >= 0x1p53)
            return reading_warn(r, "integers beyond 2^53 were rounded to the nearest doubles.");
    return true;
}

static bool converse(reading *r, helper_process *helper, staged_file *staged, matrix *m)
{
    container box;
    mat_listing *listings;
    if (!hear_listings(r, helper, &box, &listings))
        return false;
    staged_file_close(staged);
    const candidate *chosen = container_choose(r, &box, m);
    if (!chosen)
        return false;
    size_t index = (size_t)(chosen - box.items);
    mat_content content = listings[index].content;
    if (content < MAT_DOUBLES)
        return reading_refuse(r, "unsupported_matrix",
                              "%s is no numeric array of two or three dimensions. Save one with "
                              "-v7; of a table T, table2array(T).",
                              chosen->name);
    if (!matrix_create(r, chosen->shape, m) || !hear_entries(r, helper, index, m))
        return false;
    if (content == MAT_SINGLES)
        m->precision = SINGLE_PRECISION;
    return matrix_check_finite(r, m) && (content != MAT_INTEGERS_64 || check_integers(r, m));
}

bool read_mat(reading *r, span file, matrix *m)
{
    if (!mat_helper_is_offered())
        return reading_refuse_format(r, "a MATLAB .mat file, which this program does not read",
                                     "Write it with writematrix(A, 'a.csv') and send that.");
    staged_file staged;
    helper_process helper;
    bool ok = staged_file_open(r, file, &staged) && reading_reserve(r, HELPER_BYTES) &&
              helper_start(r, &staged, &helper);
    if (ok) {
        ok = converse(r, &helper, &staged, m);
        helper_stop(&helper);
    }
    staged_file_close(&staged);
    return ok && report_format(r, m, "mat");
}
