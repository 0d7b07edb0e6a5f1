#ifndef BJ_SUPPORT_PROCESSOR_H
#define BJ_SUPPORT_PROCESSOR_H

#include <stdbool.h>

/* Whether vector additions have units of their own, and so cost nothing beside multiply-adds. */
bool bj_adds_beside_multiplying(void);

#endif
