#ifndef JACOBID_API_TEXT_UTF8_H
#define JACOBID_API_TEXT_UTF8_H

#include <stddef.h>
#include <stdint.h>

/* The bytes in the well-formed character at `at`, which is before `end`; 0 if there is none. */
size_t utf8_character_length(const char *at, const char *end);

/* Writes a code point in at most four bytes. Returns the end. */
char *utf8_encode(uint32_t point, char *out);

/* Overwrites control characters, and whatever is not UTF-8, with question marks. */
void utf8_make_printable(char *text);

#endif
