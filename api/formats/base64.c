#include <stdint.h>

#include "api/formats/formats.h"

/* Each digit's value plus one, for the standard and the URL-safe alphabet; 0 for other bytes. */
static void fill_values(uint8_t values[256])
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (uint8_t k = 0; k < 64; k++)
        values[(uint8_t)digits[k]] = (uint8_t)(k + 1);
    values['-'] = values['+'];
    values['_'] = values['/'];
}

bool decode_base64(reading *r, span *bytes)
{
    span text = *bytes;
    while (!span_empty(text) && (text.end[-1] == '=' || is_space(text.end[-1])))
        text.end--;
    char *start = reading_scratch(r, span_size(text) / 4 * 3 + 2), *out = start;
    if (!start)
        return false;

    uint8_t values[256] = {0};
    fill_values(values);
    unsigned pending = 0, bits = 0;
    for (const char *at = text.at; at < text.end; at++) {
        unsigned value = values[(uint8_t)*at];
        if (value == 0 && is_space(*at))
            continue;
        if (value == 0)
            return reading_refuse(r, "invalid_field", "character %zu of data is not base64.",
                                  (size_t)(at - text.at) + 1);
        pending = pending << 6 | (value - 1);
        bits += 6;
        if (bits >= 8) {
            bits -= 8;
            *out++ = (char)(pending >> bits);
        }
    }
    *bytes = (span){start, out};
    return true;
}
