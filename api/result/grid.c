#include "api/result/grid.h"

#include <math.h>
#include <string.h>

#include "api/formats/reading.h"
#include "api/parallel.h"
#include "api/text/number.h"

#define MAX_PIECES 16
#define MARKS_OF_A_ROW 5

/* Each piece is written at the start of a slot that fits the longest, and then moved up. */
typedef struct batch {
    const grid *numbers;
    size_t first, piece_count, slot_size;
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

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static char *put(char mark, char *out)
{
    *out = mark;
    return out + (mark != 0);
}

static char *write_real(double value, const grid_style *style, char *out)
{
    if (isfinite(value))
        return number_format(value, out);
    if (style->has_null)
        return stpcpy(out, "null");
    return stpcpy(out, isnan(value) ? "nan" : value < 0 ? "-inf" : "inf");
}

static char *write_imaginary(double value, const grid_style *style, char *out)
{
    if (!style->imaginary_unit)
        return write_real(value, style, put(' ', out));
    out = write_real(fabs(value), style, put(signbit(value) ? '-' : '+', out));
    return put(style->imaginary_unit, out);
}

/* Columns `from` to just before `to`, with the marks that fall among them. */
static char *write_run(const grid *numbers, size_t member, size_t i, size_t from, size_t to,
                       char *out)
{
    const grid_style *style = numbers->style;
    const double *first = numbers->values + member * numbers->members.step;
    bool starts_member = i == 0 && from == 0;
    if (starts_member && member > 0)
        out = put(style->between_members, out);
    if (style->has_null && isnan(*first))
        return starts_member ? stpcpy(out, "null") : out;

    if (from == 0) {
        out = put(style->row.start,
                  put((char)(i == 0 ? style->member.start : style->member.between), out));
        if (numbers->labels)
            out = write_label(json_array_get(numbers->labels, i), out);
    }
    const double *row = first + i * numbers->rows.step;
    for (size_t j = from; j < to; j++) {
        const double *value = row + j * numbers->columns.step;
        out = write_real(value[0], style, j > 0 ? put(style->row.between, out) : out);
        if (numbers->is_complex)
            out = write_imaginary(value[1], style, out);
    }
    if (to < numbers->columns.length)
        return out;
    out = put(style->row.end, out);
    return i + 1 == numbers->rows.length ? put(style->member.end, out) : out;
}

static bool write_piece(void *context, size_t piece)
{
    batch *work = context;
    const grid *numbers = work->numbers;
    size_t rows = numbers->rows.length, columns = numbers->columns.length;
    size_t at = work->first + piece * work->piece_count;
    size_t end = smaller(at + work->piece_count, grid_count(numbers));
    char *slot = work->slots + piece * work->slot_size, *out = slot;
    for (size_t row = at / columns, from = at % columns; at < end; row++, from = 0) {
        size_t to = smaller(columns, from + end - at);
        out = write_run(numbers, row / rows, row % rows, from, to, out);
        at += to - from;
    }
    work->sizes[piece] = (size_t)(out - slot);
    return true;
}

bool grid_append(const grid *numbers, size_t *next, size_t piece_size, unsigned threads,
                 api_buffer *out)
{
    /* Each number bears a share of its row's marks and label. A piece may also start and end within
     * a row. */
    size_t per_row = MARKS_OF_A_ROW + (numbers->labels ? 2 * MAX_LABEL_SIZE + 3 : 0);
    size_t per_number =
        (numbers->is_complex ? 2U * NUMBER_MAX_LENGTH + 3 : NUMBER_MAX_LENGTH + 1U) +
        (per_row + numbers->columns.length - 1) / numbers->columns.length;
    size_t spare = 2 * per_row + NUMBER_ROOM, left = grid_count(numbers) - *next;
    size_t piece_count = smaller((piece_size - spare) / per_number, left);
    size_t pieces = smaller(smaller(threads, MAX_PIECES), (left + piece_count - 1) / piece_count);
    batch work = {numbers, *next, piece_count, piece_count * per_number + spare, NULL, {0}};
    work.slots = api_buffer_reserve(out, pieces * work.slot_size);
    if (!work.slots)
        return false;

    api_parallel_for(pieces, threads, write_piece, &work);
    size_t size = work.sizes[0];
    for (size_t piece = 1; piece < pieces; size += work.sizes[piece++])
        memmove(work.slots + size, work.slots + piece * work.slot_size, work.sizes[piece]);
    api_buffer_commit(out, size);
    *next += smaller(pieces * piece_count, left);
    return true;
}
