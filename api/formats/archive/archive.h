/* Archives, and the formats that are archives inside. Everything stays in memory: a member's name
 * is only ever compared and shown. */
#ifndef JACOBID_API_FORMATS_ARCHIVE_ARCHIVE_H
#define JACOBID_API_FORMATS_ARCHIVE_ARCHIVE_H

#include "api/formats/container.h"

/* xz, bzip2 or Zstandard. */
bool is_compressed(span file);
bool decompress_bytes(reading *r, span *bytes);

/* zip or tar. */
bool is_archive(span file);

/* Finds the files of an archive. Together they may be as large as a body. */
bool archive_unpack(reading *r, span file, container *members);

/* NULL if there is none of that name. */
const candidate *archive_member(const container *members, const char *name);

/* Tells the members that may be matrices from those that document them. */
void archive_rank_members(container *members);

/* Whether the members are all .npy files. If so, their names lose that ending. */
bool npz_recognise(container *members);
bool npz_is_sparse(const container *members);
bool read_npz(reading *r, container *members, matrix *m);
bool read_sparse_npz(reading *r, const container *members, matrix *m);

/* A small array as the JSON that it would be in a job. NULL on failure. */
json_t *npz_field(reading *r, const candidate *member);

bool is_workbook(const container *members);
bool read_workbook(reading *r, const container *members, matrix *m);

#endif
