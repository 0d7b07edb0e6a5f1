/* Each is defined beside its code. */
#ifndef JACOBID_TERMINAL_COMMANDS_H
#define JACOBID_TERMINAL_COMMANDS_H

#include "server/terminal/arguments.h"

extern const command solve_command, pipe_command;
extern const command strategies_command, analyze_command, compare_command, operator_command;

#endif
