/* An operand's H times the vectors, in twofold precision and with a bound on the error (step 6 of
 * docs/bounds.md). When the vectors have hardly changed, only their change is multiplied. */
#ifndef BJ_CERTIFY_IMAGE_H
#define BJ_CERTIFY_IMAGE_H

#include "pencil/pencil.h"

/* H W x is scale (high + low), to within scale error in the 2-norm. */
typedef struct bj_image_column {
    bj_wide scale;
    double error;
} bj_image_column;

typedef struct bj_image {
    bj_matrix high, low;
    bj_image_column *columns;
} bj_image;

/* What one column asks for. */
typedef struct bj_image_order {
    bj_wide length; /* At least |W x|. */
    bj_wide error;  /* What would be small enough, in the same units. */
    bool is_skipped;
} bj_image_order;

/* `earlier` has the vectors of the last call, or no data. `scratch` is as large as X. */
bj_status bj_image_update(bj_image *image, const bj_operand *operand, bj_matrix x,
                          bj_matrix earlier, const bj_image_order *orders, bj_matrix scratch,
                          bj_team *team);
size_t bj_image_memory(size_t rows, size_t columns);
void bj_image_free(bj_image *image);

/* At least |W x|. `scratch` holds a column. */
bj_wide bj_weighted_length(const bj_operand *operand, size_t n, const bj_scalar *x,
                           bj_scalar *scratch, const bj_team *team);

#endif
