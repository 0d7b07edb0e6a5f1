#include "server/support/log.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "server/support/clock.h"

void log_line(const char *level, const char *format, ...)
{
    char line[1024], now[TIMESTAMP_SIZE];
    clock_format(clock_wall_ms(), now);
    size_t length = (size_t)snprintf(line, sizeof line, "%s %s ", now, level);

    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line + length, sizeof line - length, format, arguments);
    va_end(arguments);

    for (; line[length]; length++)
        if (iscntrl((unsigned char)line[length]))
            line[length] = ' ';
    line[length] = '\n';
    fwrite(line, 1, length + 1, stderr);
}

void log_escape(const char *text, char *escaped, size_t size)
{
    size_t length = 0;
    for (; *text && length + sizeof "%00" <= size; text++) {
        unsigned char byte = (unsigned char)*text;
        if (isalnum(byte) || strchr("/.-_~:", byte))
            escaped[length++] = *text;
        else
            length += (size_t)snprintf(escaped + length, size - length, "%%%02X", byte);
    }
    escaped[length] = '\0';
}
