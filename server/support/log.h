/* The log: one line an event on standard error, as "time level text". */
#ifndef JACOBID_SUPPORT_LOG_H
#define JACOBID_SUPPORT_LOG_H

#include <stddef.h>

/* Control characters become spaces, so no argument can forge a line. */
void log_line(const char *level, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define log_info(...) log_line("info", __VA_ARGS__)
#define log_warning(...) log_line("warning", __VA_ARGS__)
#define log_error(...) log_line("error", __VA_ARGS__)

/* Percent-encodes a user's text, so that it stays one field of a line. Cuts it to fit. */
void log_escape(const char *text, char *escaped, size_t size);

#endif
