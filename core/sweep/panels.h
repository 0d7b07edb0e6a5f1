/* A matrix of n columns as one contiguous panel for each block of columns, stored by rows. A step
 * streams through two panels from top to bottom. */
#ifndef BJ_SWEEP_PANELS_H
#define BJ_SWEEP_PANELS_H

#include "kernel/kernels.h"
#include "matrix/view.h"
#include "sweep/plan.h"

/* The rows that a step transforms at a time: its scratch holds so many for each column. */
#define BJ_PANEL_CHUNK 48

typedef struct bj_panels {
    const bj_plan *plan;
    size_t rows;        /* 0 if there is nothing to transform. */
    size_t factor_rows; /* The first so many are the G of a one-sided iteration. */
    bj_scalar *data;
} bj_panels;

/* The entries are left unset. */
bj_status bj_panels_make(const bj_plan *plan, size_t rows, bj_panels *panels);
void bj_panels_free(bj_panels *panels);

/* Copy the rows from `first` on, from or to `x`. If `x` has no data, it loads as I. */
void bj_panels_load(bj_panels *panels, size_t first, bj_matrix x, const bj_team *team);
void bj_panels_store(const bj_panels *panels, size_t first, bj_matrix x, const bj_team *team);

/* One of so many equal runs of things. */
typedef struct bj_share {
    size_t index, count;
} bj_share;

static inline size_t bj_share_start(bj_share share, size_t things)
{
    return things * share.index / share.count;
}

static inline size_t bj_share_end(bj_share share, size_t things)
{
    return things * (share.index + 1) / share.count;
}

/* In a share of the rows, [X_i X_j] becomes [X_i X_j] U, with U stored by rows. */
void bj_panels_transform(bj_panels *panels, bj_pair pair, const bj_scalar *u, bj_share share,
                         bj_scalar *scratch, bj_team *team);

/* Likewise, X_i gains X_j Q^T, and then X_j gains X_i P^T. Q and P are packed by columns. */
void bj_panels_shear(bj_panels *panels, bj_pair pair, const bj_scalar *q, const bj_scalar *p,
                     bj_share share, const bj_team *team);

/* Writes the conjugate of G_i'G_j by columns. */
void bj_panels_gram(const bj_panels *panels, size_t i, size_t j, bj_scalar *out,
                    const bj_team *team);

static inline bj_scalar *bj_panel_row(const bj_panels *panels, size_t block, size_t row)
{
    const bj_plan *plan = panels->plan;
    return panels->data + plan->starts[block] * panels->rows + row * plan->orders[block];
}

#endif
