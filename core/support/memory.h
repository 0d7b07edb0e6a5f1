#ifndef BJ_SUPPORT_MEMORY_H
#define BJ_SUPPORT_MEMORY_H

#include <stddef.h>

/* Both are released by free(), and return NULL without memory. More than a kilobyte is aligned to
 * a cache line. */
void *bj_allocate(size_t count, size_t size);
void *bj_allocate_zeros(size_t count, size_t size);

/* The bytes that such a call takes. */
size_t bj_allocation(size_t count, size_t size);

/* Frees the pointer at this address and clears it. */
void bj_release(void *address_of_pointer);

/* Between these calls, the large blocks that this thread releases serve its next allocations, since
 * fresh pages cost as much as a pass over them. Those that do not fit are freed to make room. The
 * calls may nest. What is left at the end goes to support/depot.h. */
void bj_start_reusing_memory(void);
void bj_stop_reusing_memory(void);

/* Frees those blocks now, before other threads allocate much. */
void bj_free_spare_memory(void);

/* Marks a pointer that is released when it goes out of scope. */
#define BJ_SCOPED __attribute__((cleanup(bj_release)))

#endif
