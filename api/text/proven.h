/* A value in decimal, with no more digits than its error bound proves. */
#ifndef JACOBID_API_TEXT_PROVEN_H
#define JACOBID_API_TEXT_PROVEN_H

/* The 17th digit would say more about the double than about the exact value. */
#define PROVEN_MAX_DIGITS 16

typedef struct proven_text {
    char value[32];
    char bound[16]; /* Holds for the decimal in `value`. "inf" if there is none. */
    int digits;     /* With none, `value` still shows two. */
} proven_text;

/* Rounded to so many digits, `value` is within one unit in the last place of the exact one. */
int proven_digits(double value, double bound);

/* `value` must be finite. */
proven_text proven_format(double value, double bound);

#endif
