#include "api/formats/sparse/triplet_lines.h"

#include <math.h>
#include <stdint.h>

#include "api/formats/notes.h"
#include "api/formats/spelled_number.h"
#include "api/formats/table/cell.h"
#include "api/text/number.h"

bool triplet_walk_next(triplet_walk *walk)
{
    while (!span_empty(walk->rest)) {
        span line = span_trim(span_take_line(&walk->rest));
        while (!span_empty(line) &&
               (line.end[-1] == ',' || line.end[-1] == ';' || is_space(line.end[-1])))
            line.end--;
        walk->line = line;
        walk->number++;
        if (!span_empty(line) &&
            (is_digit(*line.at) || !(is_comment(line) || span_starts(line, "**"))))
            return true;
    }
    return false;
}

static bool is_whole(span text)
{
    size_t unused;
    span_take(&text, "-");
    return span_to_size(text, &unused);
}

/* MATLAB's save -ascii writes indices as 1.0000000e+00. */
static bool read_index(span text, long *index)
{
    double value = 0;
    if (number_parse(text.at, text.end, &value) != text.end || !(fabs(value) <= INT32_MAX) ||
        value != (double)(long)value)
        return false;
    *index = (long)value;
    return true;
}

/* 1,234 could be either, and so could 1.234 among semicolons. */
static bool read_value(cell c, char delimiter, char decimal, entry *value)
{
    *value = (entry){0};
    if (!decimal && delimiter != ';' && read_fortran_number(c.text, value->parts))
        return true;
    cell_kind kind = cell_classify(c, delimiter);
    if (kind >= CELL_FRACTION)
        return entry_read(c.text, ENTRY_CELL, value);
    if (kind == CELL_DOUBTFUL && !decimal)
        return false;
    return read_local_number(c.text,
                             (char)(decimal              ? decimal
                                    : kind == CELL_COMMA ? ','
                                                         : '.'),
                             value->parts);
}

static bool read_bracketed(span line, triplet *found)
{
    for (size_t k = 0; k < 2; k++) {
        line = span_trim((span){line.at + 1, line.end});
        if (!read_index(span_take_digits(&line), &found->indices[k]) ||
            !span_starts(line, k ? ")" : ","))
            return false;
    }
    line = span_trim((span){line.at + 1, line.end});
    span_take(&line, "->");
    found->fields = 3;
    found->is_bracketed = true;
    return entry_read(span_trim(line), ENTRY_CELL, &found->value);
}

/* Whatever follows the first number. */
static char find_delimiter(span line)
{
    while (!span_empty(line) && !strchr(" \t,;|", *line.at))
        line.at++;
    line.at = skip_spaces(line.at, line.end);
    return (char)(!span_empty(line) && *line.at && strchr(",;|", *line.at) ? *line.at : ' ');
}

bool triplet_read(const triplet_walk *walk, triplet *found)
{
    *found = (triplet){0};
    if (span_starts(walk->line, "("))
        return read_bracketed(walk->line, found);
    char delimiter = find_delimiter(walk->line);
    cell cells[ABAQUS_FIELDS + 1] = {0};
    cell_cursor cursor = cells_of(walk->line, delimiter);
    while (found->fields <= ABAQUS_FIELDS && cell_next(&cursor, &cells[found->fields]))
        found->fields++;
    if (found->fields < 3 || found->fields > ABAQUS_FIELDS)
        return false;

    size_t indices = found->fields == ABAQUS_FIELDS ? 4 : 2;
    for (size_t k = 0; k < indices; k++)
        if (!read_index(cells[k].text, &found->indices[k]))
            return false;
    found->stands_out =
        is_whole(cells[0].text) && is_whole(cells[1].text) && !is_whole(cells[indices].text);
    if (!read_value(cells[indices], delimiter, walk->decimal, &found->value))
        return false;
    if (found->fields != 4)
        return true;
    entry imaginary;
    if (found->value.is_complex || !read_value(cells[3], delimiter, walk->decimal, &imaginary))
        return false;
    found->value = (entry){{found->value.parts[0], imaginary.parts[0]}, true};
    return !imaginary.is_complex;
}
