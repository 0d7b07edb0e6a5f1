/* Finds the parts of a JSON text without building it, so that bulk arrays can go straight into
 * doubles while the small values go to Jansson. Whoever reads a part checks its syntax. */
#ifndef JACOBID_API_JSON_SCAN_H
#define JACOBID_API_JSON_SCAN_H

#include "api/formats/reading.h"

#define MAX_MEMBERS 48

typedef struct json_text {
    span document; /* Lines and columns count from its start. */
    span value;
} json_text;

typedef struct json_member {
    char name[64]; /* Cut short if longer, which no known name is. */
    json_text text;
} json_member;

typedef struct json_members {
    size_t count;
    json_member items[MAX_MEMBERS];
} json_members;

/* Refuses with 400, saying that `expected` should stand at `at`. */
void scan_fail(reading *r, span document, const char *at, const char *expected);
#define scan_refuse(...) (scan_fail(__VA_ARGS__), false)

/* Skips white space, then takes `c` if it is next. */
static inline bool scan_take(span *text, char c)
{
    text->at = skip_spaces(text->at, text->end);
    if (span_empty(*text) || *text->at != c)
        return false;
    text->at++;
    return true;
}

/* Takes a number in JSON's syntax off the front, after white space. It may come out infinite. */
bool scan_number(span *text, double *value);

/* Takes NaN, Infinity or -Infinity, which Python writes though JSON lacks them. */
bool scan_take_nonfinite(span *text, double *value);

/* Takes any one value off the front of `rest->value`. */
bool scan_value(reading *r, json_text *rest, json_text *value);

/* Checks that only white space is left. */
bool scan_end(reading *r, json_text rest);

/* Splits an object, and refuses a name that occurs twice. */
bool scan_members(reading *r, json_text object, json_members *members);

/* NULL if there is no such member or it is null. */
const json_text *scan_member(const json_members *members, const char *name);

/* What a string that scan_value() found says: in place, or unescaped into scratch memory. Raw line
 * breaks and bytes that are not UTF-8 pass, for the reader of the content to judge. */
bool scan_string(reading *r, json_text quoted, span *content);

/* The value as Jansson's nodes, whose memory is reserved first. NULL on failure. */
json_t *scan_load(reading *r, json_text text);

#endif
