/* The words that requests and results use for the library's choices. */
#ifndef JACOBID_API_REQUEST_NAMES_H
#define JACOBID_API_REQUEST_NAMES_H

/* Indexed by the enumeration. Entry 0, the default, is NULL, and a NULL follows the last. */
extern const char *const api_method_names[];
extern const char *const api_pivot_order_names[];
extern const char *const api_kernel_names[];

#endif
