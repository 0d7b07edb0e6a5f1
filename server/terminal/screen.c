#include "server/terminal/screen.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/text/utf8.h"
#include "server/terminal/progress.h"

void screen_say(const char *format, ...)
{
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    utf8_make_printable(line);
    progress_end();
    fprintf(stderr, "jacobid: %s\n", line);
}

bool flush_output(void)
{
    return (fflush(stdout) == 0 && !ferror(stdout)) ||
           complain("Standard output cannot be written: %s.", strerror(errno));
}
