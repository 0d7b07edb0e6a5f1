#ifndef JACOBID_API_TEXT_UTF8_H
#define JACOBID_API_TEXT_UTF8_H

#include <stddef.h>

/* The bytes in the well-formed character at `at`, which is before `end`; 0 if there is none. */
size_t utf8_character_length(const char *at, const char *end);

#endif
