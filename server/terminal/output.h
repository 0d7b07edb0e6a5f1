/* A file that is replaced whole or not at all: it is written under another name in its folder, and
 * then renamed. A device or a pipe is written directly. Each function complains if it fails. */
#ifndef JACOBID_TERMINAL_OUTPUT_H
#define JACOBID_TERMINAL_OUTPUT_H

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct output_file {
    const char *path;
    unsigned slot; /* See interrupt_removes(). */
    FILE *stream;
    int failure;                            /* The first errno. */
    char target[PATH_MAX], draft[PATH_MAX]; /* `draft` is empty if there is none. */
} output_file;

/* Finds before a long solve what would fail after it. */
bool output_check(const char *path);

bool output_open(output_file *file, const char *path, unsigned slot);
/* `context` is the file. A failure shows when it is closed. */
void output_append(void *context, const char *bytes, size_t size);

/* Puts the draft on the disk. Committing it then can hardly fail. */
bool output_close(output_file *file);
bool output_commit(output_file *file);

/* Removes a draft that was not committed. A file of all zeros is allowed. */
void output_discard(output_file *file);

#endif
