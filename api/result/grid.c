#include "api/result/grid.h"

#include <math.h>
#include <string.h>

#include "api/formats/reading.h"
#include "api/parallel.h"
#include "api/text/number.h"

#define MAX_PIECES 16
#define PUNCTUATION_SIZE 8

/* Each piece is written at the start of a slot that fits the longest, and then moved up. */
typedef struct batch {
    const grid *numbers;
    size_t first_row, piece_rows, slot_size;
    char *slots;
    size_t sizes[MAX_PIECES];
} batch;

/* A spreadsheet runs a cell that starts with = + - or @, unless an apostrophe comes first. Where
 * it splits lines at semicolons, a cell can also start after one of those. */
static char *write_label(const json_t *label, char *out)
{
    const char *text = json_is_string(label) ? json_string_value(label) : "";
    bool at_cell_start = true;
    *out++ = '"';
    for (const char *at = text; *at && at < text + MAX_LABEL_SIZE; at++) {
        char c = (char)((unsigned char)*at < ' ' ? ' ' : *at);
        if (at_cell_start && strchr("=+-@", c))
            *out++ = '\'';
        if (c == '"')
            *out++ = '"';
        *out++ = c;
        at_cell_start = c == ';' || (at_cell_start && (c == ' ' || c == '"'));
    }
    return stpcpy(out, "\",");
}

size_t grid_row_size(const grid *numbers)
{
    size_t label = numbers->labels ? 2 * MAX_LABEL_SIZE + 3 : 0;
    return label + numbers->columns * (NUMBER_MAX_LENGTH + 1) + NUMBER_ROOM + PUNCTUATION_SIZE;
}

static char *write_row(const grid *numbers, size_t i, char *out)
{
    const grid_style *style = numbers->style;
    out = stpcpy(stpcpy(out, i > 0 ? style->between_rows : ""), style->row_start);
    if (numbers->labels)
        out = write_label(json_array_get(numbers->labels, i), out);
    const double *row = numbers->values + i * numbers->row_step;
    for (size_t j = 0; j < numbers->columns; j++) {
        double value = row[j * numbers->column_step];
        out = isfinite(value) ? number_format(value, out) : stpcpy(out, style->infinity);
        *out++ = style->between_numbers;
    }
    return stpcpy(out - 1, style->row_end);
}

static bool write_piece(void *context, size_t piece)
{
    batch *work = context;
    char *slot = work->slots + piece * work->slot_size, *out = slot;
    size_t first = work->first_row + piece * work->piece_rows;
    for (size_t i = first; i < first + work->piece_rows && i < work->numbers->rows; i++)
        out = write_row(work->numbers, i, out);
    work->sizes[piece] = (size_t)(out - slot);
    return true;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

bool grid_append(const grid *numbers, size_t *next, size_t piece_rows, unsigned threads,
                 api_buffer *out)
{
    size_t left = numbers->rows - *next;
    if (left == 0)
        return !out->failed;
    piece_rows = smaller(piece_rows, left);
    size_t pieces = smaller(smaller(threads, MAX_PIECES), (left + piece_rows - 1) / piece_rows);
    batch work = {numbers, *next, piece_rows, piece_rows * grid_row_size(numbers), NULL, {0}};
    work.slots = api_buffer_reserve(out, pieces * work.slot_size);
    if (!work.slots)
        return false;

    api_parallel_for(pieces, threads, write_piece, &work);
    size_t size = work.sizes[0];
    for (size_t piece = 1; piece < pieces; size += work.sizes[piece++])
        memmove(work.slots + size, work.slots + piece * work.slot_size, work.sizes[piece]);
    api_buffer_commit(out, size);
    *next += smaller(pieces * piece_rows, left);
    return true;
}
