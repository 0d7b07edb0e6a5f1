/* The man page and the completion are made from this text, and rely on its layout. */
#ifndef JACOBID_TERMINAL_HELP_H
#define JACOBID_TERMINAL_HELP_H

#include "server/terminal/arguments.h"

bool help_print(const command *of);

#endif
