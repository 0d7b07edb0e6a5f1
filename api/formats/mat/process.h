#ifndef JACOBID_API_FORMATS_MAT_PROCESS_H
#define JACOBID_API_FORMATS_MAT_PROCESS_H

#include <sys/types.h>
#include <time.h>

#include "api/formats/mat/stage.h"

typedef struct helper_process {
    pid_t id;
    int socket;
    time_t seconds, deadline; /* For each of its two answers. */
} helper_process;

/* Stop it unless this fails. */
bool helper_start(reading *r, const staged_file *file, helper_process *helper);

/* These fail if the helper has ended or is out of time. */
bool helper_hear(helper_process *helper, void *bytes, size_t size);
bool helper_tell(helper_process *helper, const void *bytes, size_t size);

void helper_stop(helper_process *helper);

#endif
