#include "api/text/span.h"

#include <stdint.h>
#include <strings.h>

/* Looking for one kind of line end only so far keeps a file with the other kind linear. */
#define LINE_WINDOW 256

span span_trim(span text)
{
    text.at = skip_spaces(text.at, text.end);
    while (text.end > text.at && is_space(text.end[-1]))
        text.end--;
    return text;
}

bool span_ends(span text, const char *ending)
{
    size_t size = strlen(ending);
    return span_size(text) >= size && memcmp(text.end - size, ending, size) == 0;
}

bool span_equal(span a, span b)
{
    return span_size(a) == span_size(b) && memcmp(a.at, b.at, span_size(a)) == 0;
}

bool span_is(span text, const char *word)
{
    size_t size = strlen(word);
    return span_size(text) == size && strncasecmp(text.at, word, size) == 0;
}

const char *span_find(span text, const char *needle)
{
    return memmem(text.at, span_size(text), needle, strlen(needle));
}

bool span_take_any(span *text, const char *const *prefixes)
{
    if (span_empty(*text))
        return false;
    while (*prefixes && !(**prefixes == *text->at && span_take(text, *prefixes)))
        prefixes++;
    return *prefixes;
}

span span_take_digits(span *text)
{
    const char *start = text->at;
    while (!span_empty(*text) && is_digit(*text->at))
        text->at++;
    return (span){start, text->at};
}

span span_take_word(span *text)
{
    const char *start = skip_spaces(text->at, text->end), *at = start;
    while (at < text->end && !is_space(*at))
        at++;
    text->at = at;
    return (span){start, at};
}

static const char *line_end(span text)
{
    while (!span_empty(text)) {
        size_t window = span_size(text) < LINE_WINDOW ? span_size(text) : LINE_WINDOW;
        const char *lf = memchr(text.at, '\n', window);
        const char *cr = memchr(text.at, '\r', lf ? (size_t)(lf - text.at) : window);
        if (cr || lf)
            return cr ? cr : lf;
        text.at += window;
    }
    return text.end;
}

span span_take_line(span *text)
{
    span line = {text->at, line_end(*text)};
    text->at = line.end;
    if (text->at < text->end && *text->at == '\r')
        text->at++;
    if (text->at < text->end && *text->at == '\n')
        text->at++;
    return line;
}

bool span_to_size(span text, size_t *value)
{
    size_t sum = 0;
    for (const char *at = text.at; at < text.end; at++) {
        if (!is_digit(*at))
            return false;
        sum = sum >= SIZE_MAX / 10 ? SIZE_MAX : 10 * sum + (size_t)(*at - '0');
    }
    *value = sum;
    return !span_empty(text);
}

text_place span_place(span text, const char *at)
{
    span before = {text.at, at};
    for (size_t number = 1;; number++) {
        span line = span_take_line(&before);
        if (line.end == at)
            return (text_place){number, span_size(line) + 1};
    }
}
