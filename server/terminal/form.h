/* A job's files and fields as a multipart form. A solve here and one on a daemon both start from
 * these bytes, so they cannot read the command line differently. */
#ifndef JACOBID_TERMINAL_FORM_H
#define JACOBID_TERMINAL_FORM_H

#include "api/buffer.h"
#include "server/terminal/arguments.h"

typedef struct job_form {
    api_buffer body;
    char boundary[33];
    char content_type[80];
} job_form;

/* Complains of the first field that can have no such value. */
bool form_check_fields(const arguments *given);

/* `b_path` may be NULL, and "-" is standard input. The body is to be freed either way. */
bool form_fill(const char *a_path, const char *b_path, const arguments *given, job_form *form);

#endif
