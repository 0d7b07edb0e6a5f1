/* Borrowed bytes, with no NUL at their end. */
#ifndef JACOBID_API_TEXT_SPAN_H
#define JACOBID_API_TEXT_SPAN_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct span {
    const char *at, *end;
} span;

/* The arguments for "%.*s" that show a user's text, cut to a readable length. */
#define SPAN_SHOWN(text) (int)(span_size(text) < 60 ? span_size(text) : 60), (text).at

static inline span span_of(const char *text)
{
    return (span){text, text + strlen(text)};
}

static inline size_t span_size(span text)
{
    return (size_t)(text.end - text.at);
}

static inline bool span_empty(span text)
{
    return text.at == text.end;
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_space(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static inline const char *skip_spaces(const char *at, const char *end)
{
    while (at < end && is_space(*at))
        at++;
    return at;
}

/* Strips white space from both ends. */
span span_trim(span text);

/* Inline, like span_take(), so that a short literal costs one comparison. */
static inline bool span_starts(span text, const char *prefix)
{
    size_t size = strlen(prefix);
    return span_size(text) >= size && memcmp(text.at, prefix, size) == 0;
}
bool span_ends(span text, const char *ending);
bool span_equal(span a, span b);

/* Whether `text` is `word`, in any letter case. */
bool span_is(span text, const char *word);

/* Where `needle` first occurs, or NULL. */
const char *span_find(span text, const char *needle);

/* These take something off the front of `text`: a given prefix, if it is there; the next run of
 * anything but white space; a line, whose LF, CRLF or CR is dropped. */
static inline bool span_take(span *text, const char *prefix)
{
    if (!span_starts(*text, prefix))
        return false;
    text->at += strlen(prefix);
    return true;
}
span span_take_word(span *text);
span span_take_line(span *text);

/* The first of `prefixes` that is there. Their list ends with NULL. */
bool span_take_any(span *text, const char *const *prefixes);

/* A run of digits, which may be empty. */
span span_take_digits(span *text);

/* Reads digits and nothing else. A value past SIZE_MAX becomes SIZE_MAX. */
bool span_to_size(span text, size_t *value);

typedef struct text_place {
    size_t line, column; /* From 1. */
} text_place;

text_place span_place(span text, const char *at);

#endif
