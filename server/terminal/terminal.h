/* The commands of jacobid, such as `solve`. They need no store and listen on no socket. */
#ifndef JACOBID_TERMINAL_TERMINAL_H
#define JACOBID_TERMINAL_TERMINAL_H

#include <stdbool.h>

/* With no arguments, or with a flag first, jacobid is the daemon. */
bool terminal_has_command(int argc, char **argv);

/* Returns the exit status. */
int terminal_run(int argc, char **argv);

#endif
