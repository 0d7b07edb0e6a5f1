/* Doubles to decimal text and back, exactly and in any locale. */
#ifndef JACOBID_API_TEXT_NUMBER_H
#define JACOBID_API_TEXT_NUMBER_H

#ifdef __cplusplus
extern "C" {
#endif

/* As in -2.2250738585072014e-308. */
#define NUMBER_MAX_LENGTH 24

/* What number_format() may overwrite. */
#define NUMBER_ROOM 40

/* Reads the longest prefix like -1.5e3, .5 or 2. as the nearest double, which may be infinite.
 * Returns where it ends, or NULL if there is none. Words such as "nan" are not numbers. */
const char *number_parse(const char *at, const char *end, double *value);

/* The same with a decimal comma. */
const char *number_parse_comma(const char *at, const char *end, double *value);

/* Writes the fewest digits that read back as `value`, always with a point or an exponent, and no
 * NUL. Returns the end. `value` must be finite. */
char *number_format(double value, char *out);

#ifdef __cplusplus
}
#endif

#endif
