#ifndef JACOBID_API_FORMATS_INFLATE_H
#define JACOBID_API_FORMATS_INFLATE_H

#include "api/formats/unpacked.h"

/* Appends the plain form of a gzip or zlib stream. */
bool inflate_onto(reading *r, span bytes, unpacked *output);

/* Points `bytes` at their plain form, in scratch memory. */
bool inflate_bytes(reading *r, span *bytes);

#endif
