/* What each document consists of. Each format walks the arrays, and knows none by its name, except
 * that CSV sets the bounds beside the values. */
#ifndef JACOBID_API_RESULT_DOCUMENTS_H
#define JACOBID_API_RESULT_DOCUMENTS_H

#include "api/result/excerpt.h"
#include "api/result/parts.h"

/* The parts borrow from `shown`, whose entries may be rearranged. A lack of memory shows as a
 * failure of `parts->text`. */
void lay_out_json(const api_view *view, excerpt *shown, document_parts *parts);
void lay_out_npz(const api_view *view, excerpt *shown, document_parts *parts);
void lay_out_csv(const api_view *view, excerpt *shown, document_parts *parts);
void lay_out_npy(const api_view *view, excerpt *shown, document_parts *parts);
void lay_out_mtx(const api_view *view, excerpt *shown, document_parts *parts);
void lay_out_table(const api_view *view, excerpt *shown, document_parts *parts);

/* What a table's text may take, which is held whole. */
size_t table_memory(const api_view *view, const excerpt *shown);

/* Appends the result without its arrays, as a JSON object. */
void append_json_without_arrays(const stored_result *result, api_buffer *text);

#endif
