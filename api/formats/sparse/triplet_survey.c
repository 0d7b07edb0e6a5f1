#include "api/formats/sparse/triplet_survey.h"

#include <limits.h>
#include <stdint.h>

#include "api/formats/notes.h"

#define HEAD_LINES 32
#define MAX_HEAD_LINE 256

/* As in "row,col,value" or "i j x". */
static bool names_indices(span line)
{
    static const char *const pairs[][2] = {
        {"i", "j"}, {"row", "col"}, {"row", "column"}, {"rows", "cols"}};
    span words[2];
    for (size_t k = 0; k < 2; k++) {
        while (!span_empty(line) && strchr(" \t,;\"", *line.at))
            line.at++;
        words[k].at = line.at;
        while (!span_empty(line) && !strchr(" \t,;\"", *line.at))
            line.at++;
        words[k].end = line.at;
    }
    span third = line;
    while (!span_empty(third) && strchr(" \t,;\"", *third.at))
        third.at++;
    span_take(&third, "k"); /* i, j and k are three directions. */
    for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
        if (span_is(words[0], pairs[k][0]) && span_is(words[1], pairs[k][1]))
            return !span_empty(third) && *third.at != '"' && !strchr(" \t,;", *third.at);
    return false;
}

/* Returns how many whole numbers the line has, if it has nothing else. */
static size_t read_sizes(span line, size_t sizes[3])
{
    size_t count = 0;
    while (count < 3 && span_to_size(span_take_digits(&line), &sizes[count])) {
        count++;
        while (!span_empty(line) && strchr(" \t,;", *line.at))
            line.at++;
    }
    return span_empty(line) ? count : 0;
}

/* Octave's "(rows = 3, cols = 3", SciPy's "shape (3, 3)" and MATLAB's "3×3 sparse". */
static bool read_stated_shape(span line, triplet_survey *found)
{
    const char *at = span_find(line, "(rows = ");
    at = at ? at : span_find(line, "shape (");
    if (!at && !(is_digit(*line.at) && span_find(line, " sparse ")))
        return false;
    line.at = at ? at : line.at;
    size_t *sides[] = {&found->rows, &found->columns};
    for (size_t k = 0; k < 2; k++) {
        while (!span_empty(line) && !is_digit(*line.at))
            line.at++;
        span_to_size(span_take_digits(&line), sides[k]);
    }
    return true;
}

/* Returns how many sizes stand on a line of their own, or SIZE_MAX if no entry follows the titles.
 */
static size_t skip_head(triplet_survey *found, size_t sizes[3])
{
    size_t count = 0;
    triplet first;
    triplet_walk walk = found->start;
    for (int lines = 0; lines < HEAD_LINES && triplet_walk_next(&walk); lines++) {
        if (span_size(walk.line) > MAX_HEAD_LINE)
            break;
        if (triplet_read(&walk, &first))
            return count;
        if (count > 0 || !(read_stated_shape(walk.line, found) || is_note(walk.line) ||
                           (count = read_sizes(walk.line, sizes))))
            break;
        found->is_announced |= names_indices(walk.line);
        found->start = walk;
    }
    return SIZE_MAX;
}

static void add_line(triplet_survey *found, const triplet *t)
{
    if (found->count < FEW_LINES)
        found->first[found->count] = *t;
    found->counts_lines &= t->indices[0] - found->first->indices[0] == (long)found->count;
    found->count++;
    found->fields = t->fields;
    found->is_announced |= t->is_bracketed;
    found->is_complex |= t->value.is_complex;
    found->standing_out += t->stands_out;
    for (size_t k = 0; k < 2; k++) {
        found->least = t->indices[k] < found->least ? t->indices[k] : found->least;
        found->greatest[k] =
            t->indices[k] > found->greatest[k] ? t->indices[k] : found->greatest[k];
    }
}

static bool is_possible(const triplet *t)
{
    const long most_dofs = 64; /* Abaqus numbers the nodes that it adds itself below zero. */
    const long *index = t->indices;
    return t->fields == ABAQUS_FIELDS
               ? index[1] >= 0 && index[1] <= most_dofs && index[3] >= 0 && index[3] <= most_dofs
               : index[0] >= 0 && index[1] >= 0;
}

/* A note may follow the entries, but not stand among them. */
static void survey_entries(triplet_survey *found)
{
    bool is_diagonal = true;
    found->count = found->standing_out = 0;
    found->least = LONG_MAX;
    found->greatest[0] = found->greatest[1] = 0;
    found->counts_lines = true;
    found->has_fault = false;
    triplet_walk note = {0};
    for (triplet_walk walk = found->start; triplet_walk_next(&walk) && !found->has_fault;) {
        triplet t;
        bool is_entry = triplet_read(&walk, &t) && is_possible(&t) &&
                        (found->count == 0 || t.fields == found->fields);
        if (is_entry && note.number == 0) {
            add_line(found, &t);
            is_diagonal &= t.indices[0] == t.indices[1];
        } else if (is_entry || !is_note(walk.line)) {
            found->has_fault = true;
            found->fault = note.number ? note : walk;
        } else if (note.number == 0) {
            note = walk;
        }
    }
    found->counts_lines &= !is_diagonal;
    found->has_notes = note.number > 0;
}

/* "rows columns entries", as Matrix Market has it, looks like an entry. */
static bool starts_with_sizes(const triplet_survey *found, size_t sizes[3])
{
    triplet_walk walk = found->start;
    return triplet_walk_next(&walk) && read_sizes(walk.line, sizes) == 3 && found->count > 3 &&
           sizes[2] == found->count - 1 && sizes[0] >= (size_t)found->greatest[0] &&
           sizes[1] >= (size_t)found->greatest[1];
}

void triplets_survey(const reading *r, span text, triplet_survey *found)
{
    *found = (triplet_survey){
        .start = {.rest = text, .number = r->lines_before, .decimal = r->hints.decimal}};
    size_t sizes[3], stated = skip_head(found, sizes);
    if (stated == SIZE_MAX)
        return;
    survey_entries(found);
    if (stated == 0 && starts_with_sizes(found, sizes)) {
        triplet_walk_next(&found->start);
        survey_entries(found);

        stated = 3;
    }
    if (stated == 0)
        return;
    found->doubts_sizes = stated > 1;
    /* Of two numbers, the second may be the count of entries. */
    found->rows = sizes[0];
    found->columns = stated == 1 || (stated == 2 && sizes[1] == found->count) ? sizes[0] : sizes[1];
    /* As likely, it is the size of a table. */
    if (stated < 3 && found->count == found->rows && found->fields == found->columns &&
        !r->hints.layout)
        found->count = 0;
}
