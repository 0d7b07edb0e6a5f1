#include "server/support/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <nettle/base16.h>

void text_copy(char *destination, size_t size, const char *text)
{
    size_t length = text ? strnlen(text, size - 1) : 0;
    if (length)
        memcpy(destination, text, length);
    destination[length] = '\0';
}

void text_hex(char *hex, size_t size, const uint8_t *bytes)
{
    base16_encode_update(hex, size / 2, bytes);
    hex[size - 1] = '\0';
}

void text_random_hex(char *hex, size_t size)
{
    uint8_t bytes[32];
    if (size / 2 > sizeof bytes)
        size = 2 * sizeof bytes + 1;
    arc4random_buf(bytes, size / 2);
    text_hex(hex, size, bytes);
}

bool text_is_hex(const char *text, size_t length)
{
    return strspn(text, "0123456789abcdef") == length;
}

static bool made_of(const char *text, const char *characters)
{
    return text && *text && text[strspn(text, characters)] == '\0';
}

bool text_to_count(const char *text, int64_t *value)
{
    if (!made_of(text, "0123456789"))
        return false;
    errno = 0;
    *value = strtoll(text, NULL, 10);
    return errno == 0;
}

bool text_to_seconds(const char *text, double *value)
{
    if (!made_of(text, "0123456789."))
        return false;
    char *end;
    *value = strtod(text, &end);
    return *end == '\0';
}
