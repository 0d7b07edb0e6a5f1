#ifndef JACOBID_API_FORMATS_MAT_HELPER_H
#define JACOBID_API_FORMATS_MAT_HELPER_H

#include <stdbool.h>

/* A program that is to read .mat files calls this first in main(), for it is started again as its
 * own helper. In the helper, the call does not return. */
void mat_helper_offer(int argc, char **argv);

bool mat_helper_is_offered(void);

#endif
