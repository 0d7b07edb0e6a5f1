/* The large blocks that solves leave for later ones, as far as bj_keep_memory() allows. In a
 * virtual machine, fresh pages can cost a fifth of a solve. Any thread may call these. */
#ifndef BJ_SUPPORT_DEPOT_H
#define BJ_SUPPORT_DEPOT_H

#include <stddef.h>

/* The sizes of such blocks are multiples of this, and so are their addresses. */
#define BJ_HUGE_PAGE ((size_t)2 << 20)

/* Keeps a block, or else frees it. */
void bj_depot_put(void *block);

/* A block of just this size, or NULL. One that is larger than any kept empties the depot. */
void *bj_depot_take(size_t bytes);

#endif
