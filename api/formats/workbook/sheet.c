#include <math.h>
#include <time.h>

#include "api/formats/entry.h"
#include "api/formats/notes.h"
#include "api/formats/unpacked.h"
#include "api/formats/workbook/workbook.h"
#include "api/formats/workbook/xml.h"
#include "api/text/number.h"

#define MAX_ROWS ((size_t)1 << 20)
#define MAX_COLUMNS ((size_t)1 << 14)

/* Longer text is cut, and is still too long to pass for a label. */
#define MAX_CELL_SIZE (2 * MAX_LABEL_SIZE)

#define DAYS_FROM_1900_TO_1970 25569
#define DAYS_FROM_1904_TO_1970 24107
#define LAST_DAY 2958465
#define SECONDS_PER_DAY 86400

typedef enum cell_type {
    NUMBER,
    DATE,
    SHARED_STRING,
    TRUTH,
    TEXT,
} cell_type;

typedef struct sheet_walk {
    reading *r;
    workbook *book;
    unpacked table;
    size_t row, column;     /* Of the cell that is open, from 1. */
    size_t line_ends, tabs; /* Written so far, and on this line. */
    size_t formulas, zero_results;
    cell_type type;
    bool has_formula, in_value, in_pronunciation, is_past_cells;
    char value[MAX_CELL_SIZE];
    size_t size;
} sheet_walk;

static bool refuse_cell(const sheet_walk *work, const char *fault)
{
    return reading_refuse(work->r, MALFORMED_FILE, "the sheet's cell in row %zu, column %zu %s.",
                          work->row, work->column, fault);
}

static bool put(sheet_walk *work, span text)
{
    return unpacked_append(work->r, &work->table, text);
}

static bool move_to_cell(sheet_walk *work)
{
    for (; work->line_ends + 1 < work->row; work->line_ends++, work->tabs = 0)
        if (!put(work, span_of("\n")))
            return false;
    for (; work->tabs + 1 < work->column; work->tabs++)
        if (!put(work, span_of("\t")))
            return false;
    return true;
}

static bool put_quoted(sheet_walk *work, span text)
{
    char quoted[2 * MAX_CELL_SIZE + 3], *out = quoted;
    bool is_cut = span_size(text) > MAX_CELL_SIZE - 4;
    if (is_cut)
        for (text.end = text.at + MAX_CELL_SIZE - 4; (*text.end & 0xc0) == 0x80;)
            text.end--;
    *out++ = '"';
    for (const char *at = text.at; at < text.end; at++) {
        work->book->has_comma_numbers |=
            *at == ',' && at > text.at && is_digit(at[-1]) && at + 1 < text.end && is_digit(at[1]);
        if (*at == '"')
            *out++ = '"';
        *out++ = (char)(is_space(*at) ? ' ' : *at);
    }
    if (is_cut) /* So that it is no number. */
        *out++ = '~';
    *out++ = '"';
    return put(work, (span){quoted, out});
}

/* A date is a label or a slip, as when Excel takes 1/2 for one. It must not pass for a number. */
static bool put_date(sheet_walk *work, span serial)
{
    double days;
    if (number_parse(serial.at, serial.end, &days) != serial.end || !(fabs(days) <= LAST_DAY))
        return put(work, span_of("#DATE!"));
    days -= work->book->counts_from_1904 ? DAYS_FROM_1904_TO_1970 : DAYS_FROM_1900_TO_1970;
    time_t seconds = (time_t)llround(days * SECONDS_PER_DAY);
    struct tm date;
    char text[40];
    gmtime_r(&seconds, &date);
    size_t size = seconds % SECONDS_PER_DAY ? strftime(text, sizeof text, "%F %T", &date)
                                            : strftime(text, sizeof text, "%F", &date);
    return put(work, (span){text, text + size});
}

static bool put_cell(sheet_walk *work)
{
    span value = span_trim((span){work->value, work->value + work->size});
    if (span_empty(value) && (!work->has_formula || work->type == TEXT))
        return true;
    work->book->numbers += span_empty(value);
    if (span_empty(value))
        return move_to_cell(work) && put(work, span_of("#UNCALCULATED!"));
    work->formulas += work->has_formula;
    work->zero_results += work->has_formula && span_is(value, "0");
    size_t index;
    if (work->type == SHARED_STRING &&
        !(span_to_size(value, &index) && workbook_string(work->book, index, &value)))
        return refuse_cell(work, "refers to a string that is not there");
    if (!move_to_cell(work))
        return false;
    if (work->type == DATE)
        return put_date(work, value);
    if (work->type == TRUTH)
        return put(work, span_of(span_is(value, "0") ? "FALSE" : "TRUE"));

    double number;
    bool is_number = span_size(value) <= MAX_CELL_SIZE &&
                     number_parse(value.at, value.end, &number) == value.end;
    work->book->numbers +=
        is_number || (span_size(value) <= MAX_CELL_SIZE &&
                      (resembles_number(value) || entry_read(value, ENTRY_CELL, &(entry){0})));
    return is_number && work->type == NUMBER ? put(work, value) : put_quoted(work, value);
}

static cell_type type_of(const workbook *book, const char **attributes)
{
    span type = xml_attribute(attributes, "t");
    if (!span_empty(type) && !span_is(type, "n"))
        return span_is(type, "s") ? SHARED_STRING : span_is(type, "b") ? TRUTH : TEXT;
    size_t style = 0;
    span_to_size(xml_attribute(attributes, "s"), &style);
    return style < span_size(book->date_styles) && book->date_styles.at[style] ? DATE : NUMBER;
}

/* A row or a cell without an address follows the one before. */
static bool open_cell(sheet_walk *work, const char **attributes)
{
    span address = xml_attribute(attributes, "r");
    size_t column = span_empty(address) ? work->column + 1 : 0, row = work->row;
    for (; !span_empty(address) && *address.at >= 'A' && column <= MAX_COLUMNS; address.at++)
        column = 26 * column + (size_t)(*address.at - 'A' + 1);
    if (!span_empty(address))
        span_to_size(address, &row);
    bool in_order = column > work->column && column <= MAX_COLUMNS && row == work->row && row > 0;
    work->column = column;
    work->type = type_of(work->book, attributes);
    work->has_formula = false;
    work->size = 0;
    return in_order || refuse_cell(work, "is out of order");
}

static bool open_row(sheet_walk *work, const char **attributes)
{
    size_t before = work->row++;
    span address = xml_attribute(attributes, "r");
    work->column = 0;
    return ((span_empty(address) || span_to_size(address, &work->row)) && work->row > before &&
            work->row <= MAX_ROWS) ||
           refuse_cell(work, "is out of order");
}

static bool open_element(void *context, const char *name, const char **attributes)
{
    sheet_walk *work = context;
    work->has_formula |= xml_is(name, "f");
    work->in_pronunciation |= xml_is(name, "rPh");
    work->in_value = (xml_is(name, "v") || xml_is(name, "t")) && !work->in_pronunciation;
    if (xml_is(name, "c"))
        return open_cell(work, attributes);
    /* The anchor of a control has a "row" too, after the cells. */
    return !xml_is(name, "row") || work->is_past_cells || open_row(work, attributes);
}

static bool close_element(void *context, const char *name)
{
    sheet_walk *work = context;
    work->in_value = false;
    work->in_pronunciation &= !xml_is(name, "rPh");
    work->is_past_cells |= xml_is(name, "sheetData");
    return !xml_is(name, "c") || put_cell(work);
}

static bool add_text(void *context, span text)
{
    sheet_walk *work = context;
    size_t room = sizeof work->value - work->size, size = span_size(text);
    if (!work->in_value)
        return true;
    if (size > room && work->type != TEXT)
        return refuse_cell(work, "is too long");
    if (size > room)
        for (size = room; size > 0 && (text.at[size] & 0xc0) == 0x80;)
            size--;
    memcpy(work->value + work->size, text.at, size);
    work->size += size;
    return true;
}

bool workbook_write_sheet(reading *r, workbook *book, const candidate *part, span *table)
{
    static const xml_visitor visitor = {open_element, close_element, add_text};
    sheet_walk work = {.r = r, .book = book, .table.elsewhere = book->written};
    book->numbers = 0;
    bool ok = xml_walk(r, part, &visitor, &work) && put(&work, span_of("\n"));
    /* XlsxWriter stores 0 as the result of every formula. */
    if (ok && book->awaits_calculation && work.formulas > 0 && work.zero_results == work.formulas)
        ok = reading_refuse(r, "not_a_number",
                            "the workbook's formulas have not been calculated. Open it in a "
                            "spreadsheet and save it again.");
    book->written += work.table.size;
    return unpacked_finish(r, &work.table, ok, table);
}
