#include "api/formats/workbook/xml.h"

#include <expat.h>

/* These bound what expat holds: its open elements, and a tag that it has not seen the end of. */
#define MAX_DEPTH 64
#define PIECE_SIZE ((size_t)256 << 10)
#define MAX_TAG_SIZE (4 * PIECE_SIZE)

typedef struct walk {
    XML_Parser parser;
    const xml_visitor *visitor;
    void *context;
    int depth;
    bool was_refused; /* By the visitor. */
} walk;

static const char *local_name(const char *name)
{
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

span xml_attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2)
        if (xml_is(local_name(*attributes), name))
            return span_of(attributes[1]);
    return span_of("");
}

static void stop(walk *work, bool by_visitor)
{
    work->was_refused = by_visitor;
    XML_SetElementHandler(work->parser, NULL, NULL);
    XML_SetCharacterDataHandler(work->parser, NULL);
    XML_StopParser(work->parser, XML_FALSE);
}

static void on_open(void *data, const char *name, const char **attributes)
{
    walk *work = data;
    if (++work->depth > MAX_DEPTH)
        stop(work, false);
    else if (work->visitor->open &&
             !work->visitor->open(work->context, local_name(name), attributes))
        stop(work, true);
}

static void on_close(void *data, const char *name)
{
    walk *work = data;
    work->depth--;
    if (work->visitor->close && !work->visitor->close(work->context, local_name(name)))
        stop(work, true);
}

static void on_text(void *data, const char *text, int size)
{
    walk *work = data;
    if (work->visitor->text && !work->visitor->text(work->context, (span){text, text + size}))
        stop(work, true);
}

/* No workbook has one, and without it there are no entities to expand. */
static void on_doctype(void *data, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name, (void)system, (void)public, (void)has_subset;
    stop(data, false);
}

static bool feed(walk *work, span text)
{
    for (size_t fed = 0;;) {
        bool is_last = span_size(text) - fed <= PIECE_SIZE;
        size_t size = is_last ? span_size(text) - fed : PIECE_SIZE;
        if (XML_Parse(work->parser, text.at + fed, (int)size, is_last) != XML_STATUS_OK)
            return false;
        fed += size;
        XML_Index reached = XML_GetCurrentByteIndex(work->parser);
        if (is_last || (reached >= 0 && fed - (size_t)reached > MAX_TAG_SIZE))
            return is_last;
    }
}

bool xml_walk(reading *r, const candidate *part, const xml_visitor *visitor, void *context)
{
    walk work = {.parser = XML_ParserCreate(NULL), .visitor = visitor, .context = context};
    if (!work.parser)
        return api_out_of_memory(r->error);
    XML_SetUserData(work.parser, &work);
    XML_SetElementHandler(work.parser, on_open, on_close);
    XML_SetCharacterDataHandler(work.parser, on_text);
    XML_SetStartDoctypeDeclHandler(work.parser, on_doctype);
    bool ok = feed(&work, part->content);
    enum XML_Error cause = XML_GetErrorCode(work.parser);
    XML_ParserFree(work.parser);
    if (ok || work.was_refused)
        return ok;
    if (cause == XML_ERROR_NO_MEMORY)
        return api_out_of_memory(r->error);
    bool is_ours = cause == XML_ERROR_NONE || cause == XML_ERROR_ABORTED;
    return reading_refuse(r, MALFORMED_FILE, "the workbook's part %s cannot be read: %s.",
                          part->name,
                          is_ours ? "it has a DOCTYPE, or tags that are too long or too deep"
                                  : XML_ErrorString(cause));
}
