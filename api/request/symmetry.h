#ifndef JACOBID_API_REQUEST_SYMMETRY_H
#define JACOBID_API_REQUEST_SYMMETRY_H

#include "api/formats/reading.h"

/* Makes `m` exactly symmetric: by mirroring the triangle that the hints name, or else by averaging
 * differences at rounding level, with a warning. Larger ones are refused. */
bool make_symmetric(reading *r, matrix *m);

#endif
