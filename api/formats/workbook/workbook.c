#include "api/formats/workbook/workbook.h"

#include <stdio.h>

#include "api/formats/archive/archive.h"
#include "api/formats/formats.h"
#include "api/formats/report.h"
#include "api/formats/unpacked.h"
#include "api/formats/workbook/xml.h"

#define MAIN_PART "xl/workbook.xml"
#define RELATIONS_PART "xl/_rels/workbook.xml.rels"

typedef struct contents {
    reading *r;
    const container *members;
    container relations; /* The parts that are sheets, by their ids. */
    container sheets;    /* The same by their names. */
    const candidate *strings, *styles;
    size_t sheet_bytes;
    workbook book;
} contents;

bool is_workbook(const container *members)
{
    const candidate *kind = archive_member(members, "mimetype");
    return archive_member(members, "[Content_Types].xml") || archive_member(members, MAIN_PART) ||
           (kind && span_find(kind->content, "opendocument"));
}

static bool refuse_missing(reading *r, const char *part)
{
    return reading_refuse(r, MALFORMED_FILE, "the workbook lacks its part %s.", part);
}

static bool open_relation(void *context, const char *name, const char **attributes)
{
    contents *found = context;
    span type = xml_attribute(attributes, "Type"), target = xml_attribute(attributes, "Target");
    bool is_sheet = span_ends(type, "/worksheet"), is_styles = span_ends(type, "/styles");
    if (!xml_is(name, "Relationship") ||
        !(is_sheet || is_styles || span_ends(type, "/sharedStrings")))
        return true;
    char path[sizeof found->members->items->name];
    const char *folder = span_take(&target, "/") ? "" : "xl/";
    snprintf(path, sizeof path, "%s%s", folder, target.at);
    const candidate *part = archive_member(found->members, path);
    if (!is_sheet) {
        *(is_styles ? &found->styles : &found->strings) = part;
        return true;
    }
    if (!part)
        return refuse_missing(found->r, path);
    return container_add(found->r, &found->relations, xml_attribute(attributes, "Id"),
                         part->content);
}

static bool is_set(const char **attributes, const char *name)
{
    span value = xml_attribute(attributes, name);
    return span_is(value, "1") || span_is(value, "true");
}

static bool open_main(void *context, const char *name, const char **attributes)
{
    contents *found = context;
    found->book.counts_from_1904 |= is_set(attributes, "date1904");
    found->book.awaits_calculation |= is_set(attributes, "fullCalcOnLoad");
    if (!xml_is(name, "sheet"))
        return true;
    /* A sheet that is a chart has no part here. */
    const candidate *part = archive_member(&found->relations, xml_attribute(attributes, "id").at);
    candidate *sheet = container_add(found->r, &found->sheets, xml_attribute(attributes, "name"),
                                     part ? part->content : span_of(""));
    /* Were one part read for many sheets, the time would not be linear. */
    found->sheet_bytes += part ? span_size(part->content) : 0;
    return sheet && unpacked_check_size(found->r, &(unpacked){0}, found->sheet_bytes);
}

static bool find_contents(reading *r, contents *found)
{
    const candidate *book = archive_member(found->members, MAIN_PART);
    const candidate *relations = archive_member(found->members, RELATIONS_PART);
    if (!book)
        return reading_refuse_format(
            r, "an office document, but no .xlsx workbook (perhaps .ods or .xlsb)",
            "Save it as .xlsx or CSV and send that.");
    if (!relations)
        return refuse_missing(r, RELATIONS_PART);
    return container_open(r, &found->relations) && container_open(r, &found->sheets) &&
           xml_walk(r, relations, &(xml_visitor){.open = open_relation}, found) &&
           xml_walk(r, book, &(xml_visitor){.open = open_main}, found) &&
           (!found->strings || workbook_read_strings(r, found->strings, &found->book)) &&
           (!found->styles || workbook_read_styles(r, found->styles, &found->book));
}

/* Of a sheet that is asked for by its name, the others are not even looked at. */
static bool write_sheets(reading *r, contents *found)
{
    container *sheets = &found->sheets;
    const candidate *named = container_named(sheets, r->variable);
    for (candidate *sheet = sheets->items; sheet < sheets->items + sheets->count; sheet++) {
        if (named && sheet != named)
            continue;
        if (!span_empty(sheet->content) &&
            !workbook_write_sheet(r, &found->book, sheet, &sheet->content))
            return false;
        /* A page of notes has a number or two, and half of the least square has three. */
        size_t numbers = span_empty(sheet->content) ? 0 : found->book.numbers;
        if (numbers < 3) {
            sheet->rank = numbers > 0 ? RANK_SHAPED : RANK_OTHER;
            sheet->shape = (matrix_shape){.rows = numbers > 0, .columns = numbers};
        }
    }
    return true;
}

bool read_workbook(reading *r, const container *members, matrix *m)
{
    contents found = {.r = r, .members = members};
    if (!find_contents(r, &found) || !write_sheets(r, &found))
        return false;
    reading_hints given = r->hints;
    r->hints.delimiter = '\t';
    r->hints.decimal = (char)(found.book.has_comma_numbers ? given.decimal : '.');
    bool ok = container_read(r, &found.sheets, read_table, m);
    r->hints = given;
    return ok && report_format(r, m, "xlsx");
}
