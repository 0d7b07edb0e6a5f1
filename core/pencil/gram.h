/* The Gram matrix of a table, to twofold precision and exactly. */
#ifndef BJ_PENCIL_GRAM_H
#define BJ_PENCIL_GRAM_H

#include "pencil/table.h"

/* Of the table without its scales, with so many slices. Each entry errs by at most `*error`,
 * plus 4 BJ_TWOFOLD_ERROR of itself. */
bj_status bj_gram_form(const bj_table *table, uint8_t slices, bj_team *team, bj_matrix high,
                       bj_matrix low, double *error);
size_t bj_gram_memory(size_t rows, size_t columns, const bj_team *team);

/* Of what the table's reader gives. Returns BJ_TOO_LARGE if that takes more than `allowance` bytes.
 */
bj_status bj_gram_form_exactly(const bj_table *table, size_t allowance, bj_team *team,
                               bj_digits *gram);

#endif
