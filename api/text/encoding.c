#include "api/text/encoding.h"

#include <iconv.h>
#include <stdint.h>

#include "api/text/utf8.h"

static const struct {
    const char *name;
    size_t unit;
    const char *mark;
    size_t low_byte; /* Where in a unit an ASCII character stands. */
} wide_encodings[] = {
    {"UTF-32LE", 4, "\xff\xfe\0\0", 0},
    {"UTF-32BE", 4, "\0\0\xfe\xff", 3},
    {"UTF-16LE", 2, "\xff\xfe", 0},
    {"UTF-16BE", 2, "\xfe\xff", 1},
};

#define WIDE_COUNT (sizeof wide_encodings / sizeof *wide_encodings)

/* Whether the first four bytes are Latin characters in units of this layout. */
static bool starts_wide(span text, size_t unit, size_t low_byte)
{
    if (span_size(text) < 4)
        return false;
    for (size_t k = 0; k < 4; k++)
        if ((text.at[k] != 0) != (k % unit == low_byte))
            return false;
    return true;
}

const char *encoding_detect(span *text)
{
    /* A tool that adds a mark does not look whether there is one. */
    while (span_take(text, "\xef\xbb\xbf"))
        continue;
    for (size_t k = 0; k < WIDE_COUNT; k++) {
        size_t unit = wide_encodings[k].unit;
        if (span_size(*text) >= unit && memcmp(text->at, wide_encodings[k].mark, unit) == 0) {
            text->at += unit;
            return wide_encodings[k].name;
        }
        if (starts_wide(*text, unit, wide_encodings[k].low_byte))
            return wide_encodings[k].name;
    }
    return NULL;
}

static bool eight_are_ascii(const char *at)
{
    uint64_t bytes;
    memcpy(&bytes, at, sizeof bytes);
    return (bytes & 0x8080808080808080U) == 0;
}

bool encoding_is_utf8(span text)
{
    while (!span_empty(text)) {
        bool plain = span_size(text) >= 8 && eight_are_ascii(text.at);
        size_t length = plain ? 8 : utf8_character_length(text.at, text.end);
        if (length == 0)
            return false;
        text.at += length;
    }
    return true;
}

static size_t unit_size(const char *encoding)
{
    for (size_t k = 0; k < WIDE_COUNT; k++)
        if (strcmp(encoding, wide_encodings[k].name) == 0)
            return wide_encodings[k].unit;
    return 1;
}

size_t encoding_room(span text, const char *encoding)
{
    size_t unit = unit_size(encoding);
    if (unit > 1)
        return (span_size(text) / unit + 1) * (unit == 4 ? 4 : 3);
    size_t room = 1;
    for (const char *at = text.at; at < text.end; at++)
        room += (unsigned char)*at < 0x80 ? 1 : 3;
    return room;
}

bool encoding_convert(span *text, const char *encoding, char *out)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;

    char *from = (char *)text->at, *to = out;
    size_t left = span_size(*text), room = encoding_room(*text, encoding);
    size_t unit = unit_size(encoding);
    while (iconv(converter, &from, &left, &to, &room) == (size_t)-1) {
        size_t skipped = left < unit ? left : unit;
        from += skipped;
        left -= skipped;
        to = mempcpy(to, "\xef\xbf\xbd", 3);
        room -= 3;
    }
    iconv_close(converter);
    *text = (span){out, to};
    return true;
}
