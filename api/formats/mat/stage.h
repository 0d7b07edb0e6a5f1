#ifndef JACOBID_API_FORMATS_MAT_STAGE_H
#define JACOBID_API_FORMATS_MAT_STAGE_H

#include "api/formats/reading.h"

typedef enum mat_version {
    NOT_MAT,
    MAT_4,
    MAT_5, /* Which -v6 and -v7 write. */
    MAT_7_3,
} mat_version;

/* A file for the helper to open. */
typedef struct staged_file {
    int fd;
    size_t size;
    char path[64]; /* As the helper finds it. */
    bool has_name;
} staged_file;

mat_version mat_version_of(span file);

/* Close it after a failure too, and as soon as the helper has it open. */
bool staged_file_open(reading *r, span file, staged_file *staged);
void staged_file_close(staged_file *staged);

#endif
