#ifndef BJ_SUPPORT_MEMORY_H
#define BJ_SUPPORT_MEMORY_H

#include <stddef.h>

/* Both are aligned to a cache line, are released by free(), and return NULL without memory. */
void *bj_allocate(size_t count, size_t size);
void *bj_allocate_zeros(size_t count, size_t size);

/* The bytes that such a call takes. */
size_t bj_allocation(size_t count, size_t size);

/* Frees the pointer at this address and clears it. */
void bj_release(void *address_of_pointer);

/* Marks a pointer that is released when it goes out of scope. */
#define BJ_SCOPED __attribute__((cleanup(bj_release)))

#endif
