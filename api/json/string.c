/* A file inside JSON is one huge string, of which Jansson would hold four copies. */
#include <stdint.h>

#include "api/json/scan.h"
#include "api/text/utf8.h"

static bool take_code_unit(span *text, uint32_t *unit)
{
    static const char digits[] = "0123456789abcdef0123456789ABCDEF";
    if (!span_take(text, "\\u") || span_size(*text) < 4)
        return false;
    *unit = 0;
    for (int k = 0; k < 4; k++) {
        const char *digit = memchr(digits, *text->at++, sizeof digits - 1);
        if (!digit)
            return false;
        *unit = *unit << 4 | (uint32_t)(digit - digits) % 16;
    }
    return true;
}

static bool take_code_point(span *text, uint32_t *point)
{
    if (!take_code_unit(text, point))
        return false;
    if (*point < 0xd800 || *point > 0xdfff)
        return true;
    uint32_t low;
    if (*point > 0xdbff || !take_code_unit(text, &low) || low < 0xdc00 || low > 0xdfff)
        return false;
    *point = 0x10000 + ((*point - 0xd800) << 10 | (low - 0xdc00));
    return true;
}

/* Returns the new end of the output, or NULL. */
static char *copy_escape(span *text, char *out)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = memchr(letters, text->at[1], sizeof letters - 1);
    if (letter) {
        text->at += 2;
        *out = meanings[letter - letters];
        return out + 1;
    }
    uint32_t point;
    return take_code_point(text, &point) ? utf8_encode(point, out) : NULL;
}

bool scan_string(reading *r, json_text quoted, span *content)
{
    span text = *content = (span){quoted.value.at + 1, quoted.value.end - 1};
    const char *escape = memchr(text.at, '\\', span_size(text));
    if (!escape)
        return true;
    char *out = reading_scratch(r, span_size(text));
    if (!out)
        return false;
    content->at = out;
    for (; escape; escape = memchr(text.at, '\\', span_size(text))) {
        out = mempcpy(out, text.at, (size_t)(escape - text.at));
        text.at = escape;
        if (!(out = copy_escape(&text, out)))
            return scan_refuse(r, quoted.document, escape, "a valid escape");
    }
    content->end = mempcpy(out, text.at, span_size(text));
    return true;
}
