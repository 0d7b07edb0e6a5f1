#include "api/formats/multipart.h"

#include <stdio.h>

#define MAX_BOUNDARY 70
#define MAX_HEADER_LINES 16

/* Takes `key=value` or `key="value"` off a header, up to and including the next semicolon. */
static void take_parameter(span *header, span *key, span *value)
{
    const char *at = header->at, *end = header->end;
    while (at < end && *at != '=' && *at != ';')
        at++;
    *key = span_trim((span){header->at, at});
    if (at < end && *at == '=')
        at = skip_spaces(at + 1, end);

    const char *quote = at < end && *at == '"' ? memchr(at + 1, '"', (size_t)(end - at - 1)) : NULL;
    const char *from = quote ? quote : at, *semicolon = memchr(from, ';', (size_t)(end - from));
    *value = quote ? (span){at + 1, quote} : span_trim((span){at, semicolon ? semicolon : end});
    header->at = semicolon ? semicolon + 1 : end;
}

/* Empty if the header has no such parameter. */
static span find_parameter(span header, const char *name)
{
    span key, value;
    while (!span_empty(header)) {
        take_parameter(&header, &key, &value);
        if (span_is(key, name))
            return value;
    }
    return header;
}

static bool is_disposition(span line)
{
    const char *colon = memchr(line.at, ':', span_size(line));
    return colon && span_is((span){line.at, colon}, "Content-Disposition");
}

static span boundary_of_body(span body)
{
    if (!span_take(&body, "--"))
        return span_of("");
    span boundary = span_trim(span_take_line(&body));
    return is_disposition(span_take_line(&body)) ? boundary : span_of("");
}

/* The next delimiter that is not just the start of a longer line. */
static const char *find_delimiter(const multipart *form, span text)
{
    const char *found;
    while ((found = span_find(text, form->delimiter))) {
        text.at = found + strlen(form->delimiter);
        if (span_empty(text) || is_space(*text.at) || span_starts(text, "--"))
            return found;
    }
    return NULL;
}

bool multipart_open(span body, const char *content_type, multipart *form)
{
    span boundary = find_parameter(span_of(content_type ? content_type : ""), "boundary");
    if (span_empty(boundary))
        boundary = boundary_of_body(body);
    if (span_empty(boundary) || span_size(boundary) > MAX_BOUNDARY)
        return false;
    snprintf(form->delimiter, sizeof form->delimiter, "\n--%.*s", (int)span_size(boundary),
             boundary.at);

    form->rest = body;
    if (!span_take(&form->rest, form->delimiter + 1)) {
        const char *first = find_delimiter(form, body);
        if (!first)
            return false;
        form->rest.at = first + strlen(form->delimiter);
    }
    /* Then a CR before a delimiter is the last byte of the content. */
    form->bare_line_feeds = span_starts(form->rest, "\n");
    return true;
}

bool multipart_ended(const multipart *form)
{
    return span_starts(form->rest, "--");
}

static bool refuse(api_error *error, const char *cause)
{
    return api_refuse(error, 400, "malformed_form", "The multipart form is malformed: %s.", cause);
}

static bool read_headers(span *rest, form_part *part, api_error *error)
{
    *part->name = '\0';
    for (int count = 0; count < MAX_HEADER_LINES; count++) {
        if (span_empty(*rest))
            return refuse(error, "it is cut off before its last boundary");
        span line = span_take_line(rest);
        if (span_empty(line))
            return *part->name || refuse(error, "a part has no name");
        if (is_disposition(line))
            snprintf(part->name, sizeof part->name, "%.*s",
                     SPAN_SHOWN(find_parameter(line, "name")));
    }
    return refuse(error, "a part has too many header lines");
}

bool multipart_next(multipart *form, form_part *part, api_error *error)
{
    span_take_line(&form->rest);
    if (!read_headers(&form->rest, part, error))
        return false;

    /* An empty part may share its line feed with the blank line. */
    const char *start = form->rest.at;
    const char *found = find_delimiter(form, (span){start - 1, form->rest.end});
    if (!found)
        return refuse(error, "it is cut off before its last boundary");
    form->rest.at = found + strlen(form->delimiter);
    part->content = (span){start, found > start ? found : start};
    if (!form->bare_line_feeds && found > start && found[-1] == '\r')
        part->content.end--;
    return true;
}
