/* Tables of numbers as spreadsheets and scripts save them.
 *
 *   lines.c           finds the lines and the delimiter, and counts what each line holds
 *   comments.c        tells comments from rows whose labels start with # or %
 *   block.c           finds the run of lines that is the matrix
 *   labels.c          tells a header and a column of labels from the entries of a square
 *   rectangle.c       does so for a table of any shape
 *   numeric_labels.c  decides whether numbers can be labels
 *   surroundings.c    objects to any other line that may be data
 *   read.c            settles the decimal mark, and converts
 *   omissions.c       objects to a square that seems to have lost a row and a column
 *   table.c           cells, labels and refusals, for all of these
 *
 * A guess is made only where no other reading gives a square matrix, or where a convention of a
 * common tool decides. Otherwise the table is refused, with the line, the column and the field that
 * would settle it. */
#ifndef JACOBID_API_FORMATS_TABLE_TABLE_H
#define JACOBID_API_FORMATS_TABLE_TABLE_H

#include "api/formats/reading.h"
#include "api/formats/table/cell.h"

typedef struct table_line {
    span text;
    size_t number;
    size_t lead;  /* Empty cells before the first that is not. */
    size_t width; /* Cells up to the last that is not empty. */
    bool commented;
    bool ends_empty;
    bool starts_with_text;
    size_t numbers, gaps;
    size_t texts;          /* Not counting one that the line starts with. */
    size_t points, commas; /* Numbers that show which decimal mark they have. */
    size_t fractions, complexes;
    size_t doubtful;        /* Numbers like 1,234 or 1.234, */
    size_t doubtful_column; /* and where the first of them is, from 1; or 0. */
} table_line;

typedef struct table {
    span text;
    char delimiter;    /* A space stands for any run of blanks. */
    table_line *lines; /* Without blank lines and comments. */
    size_t line_count;

    size_t top, bottom;       /* The rows are lines `top` to just before `bottom`. */
    size_t margin, width;     /* They occupy these columns, labels included. */
    bool labelled;            /* Column `margin` holds labels. */
    const table_line *header; /* Or NULL. */
    bool labels_agree;        /* Those of the rows with those of the columns. */
} table;

/* The n cells that would be labels of each kind. */
typedef struct label_cells {
    size_t n;
    cell *rows, *columns;
} label_cells;

static inline size_t table_rows(const table *t)
{
    return t->bottom - t->top;
}

static inline size_t table_words(const table_line *line)
{
    return line->texts + line->starts_with_text;
}

static inline size_t table_filled(const table_line *line)
{
    return line->numbers + line->gaps + table_words(line);
}

/* Where the entries start. */
static inline size_t table_first_column(const table *t)
{
    return t->margin + t->labelled;
}

/* Columns count from 0 here. Past the line's end a cell is empty. */
cell table_cell(const table *t, const table_line *line, size_t column);

/* The steps, in this order. */
bool table_find_lines(reading *r, span text, table *t);
bool table_find_block(reading *r, table *t);
bool table_label_square(reading *r, table *t, matrix *m);
bool table_label_rectangle(reading *r, table *t, matrix *m);
bool table_check_surroundings(reading *r, const table *t);
bool table_check_omissions(reading *r, const table *t, triangle mirrored_from, const matrix *m);
bool table_report_surroundings(reading *r, const table *t, matrix *m);

/* Whether the line is "3" or "3 3" for a square of that order, or "4 2" for such a rectangle. */
bool table_states_size(const table_line *line, size_t rows, size_t columns);

/* Drops empty lines too. */
void table_drop_comments(table *t);

/* Whether there are at least two rows, and none stops short or starts late. */
bool table_is_full(const table *t);

bool table_labels_agree(const label_cells *labels);
bool table_collect_labels(reading *r, const table *t, const cell *cells, size_t n, json_t **labels);

/* `supported` says that the other kind of label is there too. */
bool table_look_like_labels(const table *t, const cell *cells, size_t n, bool supported);

/* In steps of one, from 0, 1 or a year. */
bool table_counts_up(const cell *cells, size_t n);

/* The entries that are written with a decimal mark. */
size_t table_count_decimals(const table *t);

/* `found` is the block before any numbers in it were taken for labels. */
bool table_check_numeric_labels(reading *r, const table *found, const table *t,
                                const label_cells *labels);
void table_fail_numeric_labels(reading *r, const table *found);

/* These say why a block is not square, why a line is no row, and why a cell is no entry. */
void table_fail_shape(reading *r, const table *t);
void table_fail_text(reading *r, const table *t, const table_line *line, bool has_label);
void table_fail_cell(reading *r, const table_line *line, size_t column, span text);

bool table_refuse_ellipsis(reading *r, const table_line *line, span text);

/* Refuses a line outside the block that may be data, and says whether there was one. */
bool table_blame_stray(reading *r, const table *t);

#endif
