#include "api/json/scan.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>

#include "api/text/number.h"

#define MAX_DEPTH 16

void scan_fail(reading *r, span document, const char *at, const char *expected)
{
    span rest = {skip_spaces(at, document.end), document.end};
    text_place place = span_place(document, rest.at);
    if (span_empty(rest)) {
        api_error_set(r->error, 400, "malformed_json",
                      "The JSON is cut off at line %zu, column %zu: expected %s.", place.line,
                      place.column, expected);
        return;
    }
    if (span_size(rest) > 20)
        rest.end = rest.at + 20;
    span found = span_take_line(&rest);
    api_error_set(r->error, 400, "malformed_json",
                  "Malformed JSON at line %zu, column %zu: expected %s, found '%.*s'.", place.line,
                  place.column, expected, SPAN_SHOWN(found));
}

bool scan_number(span *text, double *value)
{
    text->at = skip_spaces(text->at, text->end);
    const char *end = number_parse(text->at, text->end, value);
    if (!end)
        return false;
    /* JSON has no .5, 5. or 05; the last may be the tail of 1,005. */
    const char *first = text->at + (*text->at == '-'), *after = first;
    while (after < end && is_digit(*after))
        after++;
    if (after == first || (*first == '0' && after - first > 1) ||
        (after < end && *after == '.' && (after + 1 == end || !is_digit(after[1]))))
        return false;
    text->at = end;
    return true;
}

bool scan_take_nonfinite(span *text, double *value)
{
    text->at = skip_spaces(text->at, text->end);
    *value = NAN;
    if (span_take(text, "NaN"))
        return true;
    *value = span_starts(*text, "-") ? -INFINITY : INFINITY;
    return span_take(text, "Infinity") || span_take(text, "-Infinity");
}

/* `at` is just past the opening quote. Returns the place past the closing one, or NULL. */
static const char *string_end(const char *at, const char *end)
{
    const char *quote;
    while ((quote = memchr(at, '"', (size_t)(end - at)))) {
        const char *backslashes = quote;
        while (backslashes > at && backslashes[-1] == '\\')
            backslashes--;
        at = quote + 1;
        if ((quote - backslashes) % 2 == 0)
            return at;
    }
    return NULL;
}

/* The closing bracket of an array that holds no string or container, found at the speed of memchr;
 * `at` itself for any other array. */
static const char *flat_array_end(const char *at, const char *end)
{
    const char *close = memchr(at, ']', (size_t)(end - at));
    if (!close)
        return at;
    size_t size = (size_t)(close - at);
    return memchr(at, '[', size) || memchr(at, '"', size) || memchr(at, '{', size) ? at : close;
}

static bool skip_nested(reading *r, json_text *rest)
{
    const char *at = rest->value.at, *end = rest->value.end;
    char closers[MAX_DEPTH];
    size_t depth = 0;
    do {
        if (at == end)
            return scan_refuse(r, rest->document, end, "a closing bracket");
        char c = *at++;
        if (c == '"' && !(at = string_end(at, end)))
            return scan_refuse(r, rest->document, end, "a closing quote");
        if (c == '[' || c == '{') {
            if (depth == MAX_DEPTH)
                return scan_refuse(r, rest->document, at - 1, "at most 16 levels of nesting");
            closers[depth++] = c == '[' ? ']' : '}';
            at = c == '[' ? flat_array_end(at, end) : at;
        } else if ((c == ']' || c == '}') && (depth == 0 || closers[--depth] != c)) {
            return scan_refuse(r, rest->document, at - 1, c == ']' ? "'}'" : "']'");
        }
    } while (depth > 0);
    rest->value.at = at;
    return true;
}

bool scan_value(reading *r, json_text *rest, json_text *value)
{
    span *text = &rest->value;
    const char *start = text->at = skip_spaces(text->at, text->end);
    if (!span_empty(*text) && (*start == '"' || *start == '[' || *start == '{')) {
        if (!skip_nested(r, rest))
            return false;
    } else {
        while (!span_empty(*text) && !is_space(*text->at) && !strchr(",]}", *text->at))
            text->at++;
    }
    *value = (json_text){rest->document, {start, text->at}};
    return text->at > start || scan_refuse(r, rest->document, start, "a value");
}

bool scan_end(reading *r, json_text rest)
{
    return span_empty(span_trim(rest.value)) ||
           scan_refuse(r, rest.document, rest.value.at, "nothing more");
}

static bool copy_name(reading *r, json_text quoted, json_member *member)
{
    span plain = {quoted.value.at + 1, quoted.value.end - 1};
    bool is_word = span_size(plain) < sizeof member->name;
    for (const char *at = plain.at; is_word && at < plain.end; at++)
        is_word = (*at >= 'a' && *at <= 'z') || *at == '_';
    if (is_word) {
        *(char *)mempcpy(member->name, plain.at, span_size(plain)) = '\0';
        return true;
    }
    json_t *name = scan_load(r, quoted);
    if (name)
        snprintf(member->name, sizeof member->name, "%s", json_string_value(name));
    json_decref(name);
    return name;
}

static bool scan_name(reading *r, json_text *rest, json_member *member)
{
    json_text quoted;
    span peek = rest->value;
    if (!scan_take(&peek, '"'))
        return scan_refuse(r, rest->document, peek.at, "a field name in double quotes");
    if (!scan_value(r, rest, &quoted) || !copy_name(r, quoted, member))
        return false;
    return scan_take(&rest->value, ':') || scan_refuse(r, rest->document, rest->value.at, "':'");
}

static bool add_member(reading *r, json_text *rest, json_members *members)
{
    if (members->count == MAX_MEMBERS)
        return api_refuse(r->error, 422, "unknown_field",
                          "An object has more than %d fields, which no request has. Its first is "
                          "'%s'.",
                          MAX_MEMBERS, members->items[0].name);
    json_member *member = &members->items[members->count];
    if (!scan_name(r, rest, member) || !scan_value(r, rest, &member->text))
        return false;
    for (size_t k = 0; k < members->count; k++)
        if (strcmp(members->items[k].name, member->name) == 0)
            return api_refuse(r->error, 422, "duplicate_field",
                              "The field '%s' is given twice. Keep one.", member->name);
    members->count++;
    return true;
}

bool scan_members(reading *r, json_text object, json_members *members)
{
    members->count = 0;
    if (!scan_take(&object.value, '{'))
        return scan_refuse(r, object.document, object.value.at, "'{'");
    if (scan_take(&object.value, '}'))
        return scan_end(r, object);
    do {
        if (!add_member(r, &object, members))
            return false;
    } while (scan_take(&object.value, ','));
    if (!scan_take(&object.value, '}'))
        return scan_refuse(r, object.document, object.value.at, "',' or '}'");
    return scan_end(r, object);
}

const json_text *scan_member(const json_members *members, const char *name)
{
    for (const json_member *m = members->items; m < members->items + members->count; m++)
        if (strcmp(m->name, name) == 0)
            return span_equal(m->text.value, span_of("null")) ? NULL : &m->text;
    return NULL;
}

/* Jansson holds a string up to four times over while it reads it; the rest goes by nodes. */
static size_t node_memory(span text)
{
    size_t bytes = 4 * span_size(text);
    if (span_starts(text, "\""))
        return bytes;
    for (const char *at = text.at; at < text.end; at++)
        bytes += *at == '{' ? 256 : *at == '[' ? 160 : *at == ':' ? 128 : *at == ',' ? 96 : 0;
    return bytes;
}

json_t *scan_load(reading *r, json_text text)
{
    if (!reading_reserve(r, node_memory(text.value)))
        return NULL;
    json_error_t failure;
    size_t size = span_size(text.value);
    errno = 0;
    json_t *value =
        json_loadb(text.value.at, size, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &failure);
    /* Jansson reports a lack of memory as bad syntax. */
    if (!value && errno == ENOMEM) {
        (void)api_out_of_memory(r->error);
    } else if (!value) {
        size_t offset = failure.position > 0 ? (size_t)failure.position - 1 : 0;
        text_place place = span_place(text.document, text.value.at + (offset < size ? offset : 0));
        api_error_set(
            r->error, 400, "malformed_json", "Malformed JSON at line %zu, column %zu: %s.%s",
            place.line, place.column, failure.text,
            json_error_code(&failure) == json_error_invalid_utf8 ? " Save it as UTF-8." : "");
    }
    return value;
}
