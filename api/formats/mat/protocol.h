/* MATLAB's files are read by libmatio and HDF5, which were not written for hostile input. So they
 * run in a process of their own, and nothing that it says is trusted.
 *
 *   mat.c      the reader as the others see it
 *   stage.c    checks the framing, inflates within our limits, and makes the file to be opened
 *   process.c  starts, hears and ends the helper
 *   helper.c   the helper's life and its limits
 *   arrays.c   in the helper: finds the arrays, and turns them into doubles
 *
 * Over one socket, the helper sends a count and as many mat_listings. It gets one mat_wish, and
 * answers with that array's doubles, column after column. */
#ifndef JACOBID_API_FORMATS_MAT_PROTOCOL_H
#define JACOBID_API_FORMATS_MAT_PROTOCOL_H

#include <stdint.h>

#define MAT_HELPER_FLAG "--mat-helper"

/* The helper's socket, and the file if that has no name. */
#define MAT_SOCKET_FD 0
#define MAT_FILE_FD 3
#define MAT_FILE_PATH "/proc/self/fd/3"

typedef enum mat_content {
    MAT_TEXT, /* Or anything else that is surely no matrix. */
    MAT_OPAQUE,
    MAT_DOUBLES,
    MAT_SINGLES,
    MAT_INTEGERS_64, /* Which may have to be rounded. */
} mat_content;

typedef struct mat_listing {
    char name[128];
    uint64_t rows, columns, pages; /* `pages` is 0 for two dimensions. */
    uint32_t content, is_complex;
} mat_listing;

typedef struct mat_wish {
    uint64_t index;
    uint64_t memory; /* The most that reading it may take. */
} mat_wish;

#endif
