/* A payload's text. Its member `arrays` names the arrays in the order of their data:
 *
 *     "arrays": {"matrix": {"shape": [9, 9], "complex": true, "symmetry": "hermitian",
 *                           "nonzeros": 17},
 *                "eigenvectors": {"shape": [9, 9], "vectors": true}}
 *
 * It is written and split as text, since Jansson's nodes would cost a small job more than its
 * solve. */
#ifndef JACOBID_API_PAYLOAD_DIRECTORY_H
#define JACOBID_API_PAYLOAD_DIRECTORY_H

#include "api/array.h"
#include "api/buffer.h"
#include "api/json/scan.h"

/* Appends the opening brace, the format's number and `arrays`. More members may follow. */
void directory_open(api_buffer *text, const api_array *arrays, size_t count);

/* Splits an object. False if it is none. */
bool directory_split(span text, json_members *members);

/* A member's text, which is empty if there is none. */
span directory_member(const json_members *members, const char *name);

/* False if the member is no whole number up to `most`. */
bool directory_size(const json_members *members, const char *name, size_t most, size_t *size);

/* 1 or 2; 0 for a format that this release does not know. */
unsigned directory_format(const json_members *members);

/* False if the list is damaged, empty or longer than `capacity`. */
bool directory_read(const json_members *members, api_array *arrays, size_t capacity, size_t *count);

#endif
