#ifndef JACOBID_API_PAGES_H
#define JACOBID_API_PAGES_H

/* Asks for huge pages under a large block from malloc, and returns it. NULL is allowed. Faulting a
 * matrix in by small pages takes longer than copying it. */
void *api_on_huge_pages(void *block);

#endif
