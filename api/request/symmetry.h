#ifndef JACOBID_API_REQUEST_SYMMETRY_H
#define JACOBID_API_REQUEST_SYMMETRY_H

#include "api/formats/reading.h"

/* Gives `m` the symmetry `wanted` exactly: by mirroring the triangle that the hints name, and by
 * averaging differences at rounding level, with a warning. Larger ones are refused, but a stack's
 * member is left as it is, to fail alone. `*reached` is then API_GENERAL, and else `wanted`. */
bool make_symmetric(reading *r, matrix *m, api_symmetry wanted, api_symmetry *reached);

#endif
