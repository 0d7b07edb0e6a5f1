#include "api/text/utf8.h"

#include <stdbool.h>
#include <string.h>

size_t utf8_character_length(const char *at, const char *end)
{
    const unsigned char *byte = (const unsigned char *)at;
    if (byte[0] < 0x80)
        return 1;
    if (byte[0] < 0xc2 || byte[0] > 0xf4)
        return 0;
    size_t length = byte[0] < 0xe0 ? 2 : byte[0] < 0xf0 ? 3 : 4;
    if ((size_t)(end - at) < length)
        return 0;

    /* The second byte's range rules out overlong forms, surrogates and values past U+10FFFF. */
    unsigned lowest = byte[0] == 0xe0 ? 0xa0 : byte[0] == 0xf0 ? 0x90 : 0x80;
    unsigned highest = byte[0] == 0xed ? 0x9f : byte[0] == 0xf4 ? 0x8f : 0xbf;
    if (byte[1] < lowest || byte[1] > highest)
        return 0;
    for (size_t k = 2; k < length; k++)
        if ((byte[k] & 0xc0) != 0x80)
            return 0;
    return length;
}

char *utf8_encode(uint32_t point, char *out)
{
    static const unsigned char leads[] = {0x00, 0xc0, 0xe0, 0xf0};
    int more = (point >= 0x80) + (point >= 0x800) + (point >= 0x10000);
    *out++ = (char)(leads[more] | point >> 6 * more);
    while (more-- > 0)
        *out++ = (char)(0x80 | (point >> 6 * more & 0x3f));
    return out;
}

static bool is_control(const unsigned char *at)
{
    return at[0] < ' ' || at[0] == 0x7f || (at[0] == 0xc2 && at[1] < 0xa0);
}

void utf8_make_printable(char *text)
{
    const char *end = text + strlen(text);
    while (text < end) {
        size_t length = utf8_character_length(text, end);
        if (length == 0 || is_control((const unsigned char *)text)) {
            *text = '?';
            length = 1;
        }
        text += length;
    }
}
