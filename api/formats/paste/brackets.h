/* The bodies of literals. Each leaves the cursor just past its closing mark. */
#ifndef JACOBID_API_FORMATS_PASTE_BRACKETS_H
#define JACOBID_API_FORMATS_PASTE_BRACKETS_H

#include "api/formats/paste/cursor.h"

/* MATLAB's rows in one pair of brackets, or lists of lists. */
bool take_brackets(cursor *c);

/* The arguments of R's rbind or cbind, from the opening parenthesis. */
bool take_bound_vectors(cursor *c);

/* The arguments of R's matrix or structure, from the first. */
bool starts_r_vector(span text);
bool take_r_matrix(cursor *c);

bool starts_latex_matrix(span text);
bool take_latex_matrix(cursor *c);

/* Dollars, \left( and the like, on one line. */
void skip_latex_frame(span *text);

#endif
