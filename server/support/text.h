/* Small conversions between text and values. */
#ifndef JACOBID_SUPPORT_TEXT_H
#define JACOBID_SUPPORT_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* Copies as much as fits. NULL is the empty string. */
void text_copy(char *destination, size_t size, const char *text);

/* Fills `hex` with size - 1 digits, an even number: those of `bytes`, or unguessable ones. */
void text_hex(char *hex, size_t size, const uint8_t *bytes);
void text_random_hex(char *hex, size_t size);
bool text_is_hex(const char *text, size_t length);

/* Both take the whole text or nothing, and no sign. */
bool text_to_count(const char *text, int64_t *value);
bool text_to_seconds(const char *text, double *value);

#endif
