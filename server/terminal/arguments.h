/* What a command takes, and what it was given. */
#ifndef JACOBID_TERMINAL_ARGUMENTS_H
#define JACOBID_TERMINAL_ARGUMENTS_H

#include <stdbool.h>
#include <stddef.h>

#include "api/request/values.h"

enum {
    EXIT_USAGE = 2,
    MAX_FLAGS = 96,
    FLAG_NAME_SIZE = 40
};

typedef struct flag {
    const char *name;        /* With underscores, as a field's. Users may type hyphens. */
    const char *placeholder; /* NULL for a switch. */
    const char *help;        /* NULL for a job's field, which the OpenAPI file describes. */
    spelling spelling;
    bool is_field; /* It goes into the request. */
    bool repeats;
    char letter;
} flag;

/* The flags of every command that can ask a daemon. */
/* clang-format off */
#define SERVER_FLAGS \
    {.name = "server", .placeholder = "URL", .help = "Use this daemon, such as http://localhost:8080."}, \
    {.name = "key_file", .placeholder = "FILE", \
     .help = "With --server: its first key is the API key. The default is $JACOBID_KEY."}
/* clang-format on */

typedef struct argument {
    flag flag; /* Its name is NULL for an operand. */
    const char *text;
} argument;

typedef struct arguments {
    argument *items;
    size_t count;
} arguments;

typedef struct command {
    const char *name, *operands, *purpose, *examples;
    size_t most_operands;
    const flag *flags; /* The last has no name. */
    bool takes_job_fields;
    int (*run)(const arguments *given); /* Returns the exit status. */
} command;

/* Fills in all flags of a command, --help and a job's fields included, and returns their number. */
size_t command_flags(const command *of, flag all[MAX_FLAGS]);

/* The name as it is typed, without the two hyphens in front. Returns `text`. */
const char *flag_typed(const char *name, char text[FLAG_NAME_SIZE]);

/* Complains of what it cannot take. `given` is to be freed either way. */
bool arguments_read(const command *of, char **words, size_t count, arguments *given);
void arguments_free(arguments *given);

/* The flag's values, counted from 0, and NULL after the last. A
 * `name` of NULL asks for the operands. */
const char *argument_at(const arguments *given, const char *name, size_t index);
const char *argument_text(const arguments *given, const char *name);
bool argument_is_on(const arguments *given, const char *name);

#endif
