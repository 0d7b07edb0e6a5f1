#include "api/request/names.h"

#include <blockjacobi/solve.h>

const char *const api_method_names[] = {
    [BJ_AUTO] = "auto",
    [BJ_JACOBI] = "jacobi",
    [BJ_J_JACOBI] = "j-jacobi",
    [BJ_PRECONDITIONED] = "preconditioned",
    NULL,
};

const char *const api_pivot_order_names[] = {
    [BJ_UBC] = "ubc", [BJ_SORTED] = "sorted", [BJ_SORTED_UBC] = "sorted-ubc", NULL};

const char *const api_kernel_names[] = {
    [BJ_FULL] = "full",
    [BJ_BLOCK_ORIENTED] = "block-oriented",
    [BJ_STAGED] = "staged",
    NULL,
};
