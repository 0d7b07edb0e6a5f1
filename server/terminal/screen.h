/* What a command says on standard error. Any text is made harmless to a terminal first. */
#ifndef JACOBID_TERMINAL_SCREEN_H
#define JACOBID_TERMINAL_SCREEN_H

#include <stdbool.h>

/* Ends the progress bar, and prints a line with the program's name in front. */
void screen_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same as an expression that is false, for `return complain(...)`. */
#define complain(...) (screen_say(__VA_ARGS__), false)
#define complain_of_memory() complain("There is not enough memory.")

/* Complains if anything that went to standard output was lost. */
bool flush_output(void);

#endif
