#include "server/terminal/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/support/process.h"
#include "server/support/suggest.h"
#include "server/terminal/commands.h"
#include "server/terminal/help.h"
#include "server/terminal/interrupt.h"
#include "server/terminal/screen.h"

static const command *const commands[] = {&solve_command,
                                          &strategies_command,
                                          &analyze_command,
                                          &compare_command,
                                          &operator_command,
                                          &pipe_command,
                                          NULL};

bool terminal_has_command(int argc, char **argv)
{
    return argc > 1 && argv[1][0] != '-';
}

static const command *find_command(const char *name)
{
    suggestion nearest = {.typed = name};
    for (size_t k = 0; commands[k]; k++) {
        if (strcmp(name, commands[k]->name) == 0)
            return commands[k];
        suggestion_offer(&nearest, commands[k]->name);
    }
    if (nearest.name)
        screen_say("%s is not a command. Did you mean %s?", name, nearest.name);
    else if (access(name, F_OK) == 0)
        screen_say("%s is not a command. Did you mean jacobid solve %s?", name, name);
    else
        screen_say("%s is not a command; see jacobid --help", name);
    return NULL;
}

int terminal_run(int argc, char **argv)
{
    const command *chosen = find_command(argv[1]);
    arguments given = {0};
    int status = EXIT_USAGE;
    if (chosen && arguments_read(chosen, argv + 2, (size_t)argc - 2, &given)) {
        if (argument_is_on(&given, "help")) {
            status = help_print(chosen) ? EXIT_SUCCESS : EXIT_FAILURE;
        } else {
            process_restart_for_openmp(argv);
            interrupt_prepare();
            status = chosen->run(&given);
        }
    }
    arguments_free(&given);
    interrupt_obey();
    return status;
}
