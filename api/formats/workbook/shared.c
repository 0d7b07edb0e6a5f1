#include <stdint.h>

#include "api/formats/unpacked.h"
#include "api/formats/workbook/workbook.h"
#include "api/formats/workbook/xml.h"

#define MAX_FORMAT_ID 65536

typedef struct string_walk {
    reading *r;
    unpacked text, ends;
    bool in_text, in_pronunciation;
} string_walk;

static bool open_string(void *context, const char *name, const char **attributes)
{
    string_walk *work = context;
    (void)attributes;
    work->in_pronunciation |= xml_is(name, "rPh");
    work->in_text = xml_is(name, "t") && !work->in_pronunciation;
    return true;
}

static bool close_string(void *context, const char *name)
{
    string_walk *work = context;
    work->in_text = false;
    work->in_pronunciation &= !xml_is(name, "rPh");
    size_t end = work->text.size;
    return !xml_is(name, "si") ||
           unpacked_append(work->r, &work->ends, (span){(char *)&end, (char *)(&end + 1)});
}

static bool add_to_string(void *context, span text)
{
    string_walk *work = context;
    return !work->in_text || unpacked_append(work->r, &work->text, text);
}

bool workbook_read_strings(reading *r, const candidate *part, workbook *book)
{
    static const xml_visitor visitor = {open_string, close_string, add_to_string};
    string_walk work = {.r = r};
    bool ok = xml_walk(r, part, &visitor, &work);
    ok = unpacked_finish(r, &work.text, ok, &book->strings);
    return unpacked_finish(r, &work.ends, ok, &book->string_ends);
}

bool workbook_string(const workbook *book, size_t index, span *text)
{
    const size_t *ends = (const void *)book->string_ends.at;
    if (index >= span_size(book->string_ends) / sizeof *ends)
        return false;
    *text =
        (span){book->strings.at + (index ? ends[index - 1] : 0), book->strings.at + ends[index]};
    return true;
}

typedef struct style_walk {
    reading *r;
    unpacked styles;
    bool in_formats, in_styles;
    uint8_t date_formats[MAX_FORMAT_ID / 8];
} style_walk;

/* Whether a format such as "yyyy-mm-dd" has a date's letters outside its literal parts. */
static bool shows_date(span code)
{
    for (const char *at = code.at; at && at < code.end; at++) {
        if (strchr("dmyhsDMYHS", *at))
            return true;
        if (*at == '"' || *at == '[')
            at = memchr(at + 1, *at == '"' ? '"' : ']', (size_t)(code.end - at - 1));
        else if (strchr("\\_*", *at) && at + 1 < code.end)
            at++;
        if (!at)
            break;
    }
    return false;
}

static void mark_format(style_walk *work, size_t id, bool is_date)
{
    uint8_t bit = (uint8_t)(1U << id % 8), *byte = &work->date_formats[id / 8];
    *byte = is_date ? *byte | bit : *byte & (uint8_t)~bit;
}

static bool open_style(void *context, const char *name, const char **attributes)
{
    style_walk *work = context;
    work->in_formats |= xml_is(name, "numFmts");
    work->in_styles |= xml_is(name, "cellXfs");
    size_t id;
    if (!span_to_size(xml_attribute(attributes, "numFmtId"), &id) || id >= MAX_FORMAT_ID)
        id = 0;
    if (work->in_formats && xml_is(name, "numFmt"))
        mark_format(work, id, shows_date(xml_attribute(attributes, "formatCode")));
    char is_date = (char)(work->date_formats[id / 8] >> id % 8 & 1);
    return !work->in_styles || !xml_is(name, "xf") ||
           unpacked_append(work->r, &work->styles, (span){&is_date, &is_date + 1});
}

static bool close_style(void *context, const char *name)
{
    style_walk *work = context;
    work->in_formats &= !xml_is(name, "numFmts");
    work->in_styles &= !xml_is(name, "cellXfs");
    return true;
}

bool workbook_read_styles(reading *r, const candidate *part, workbook *book)
{
    static const size_t built_in_dates[][2] = {{14, 22}, {27, 36}, {45, 47}, {50, 58}};
    static const xml_visitor visitor = {open_style, close_style, NULL};
    style_walk work = {.r = r};
    for (size_t k = 0; k < sizeof built_in_dates / sizeof *built_in_dates; k++)
        for (size_t id = built_in_dates[k][0]; id <= built_in_dates[k][1]; id++)
            mark_format(&work, id, true);
    return unpacked_finish(r, &work.styles, xml_walk(r, part, &visitor, &work), &book->date_styles);
}
