/* MPFR works here in memory that it is given, since it would abort where its own ran out. */
#include "pencil/positions.h"

bj_status bj_positions_make(size_t n, bj_positions *positions)
{
    size_t each = mpfr_custom_get_size(BJ_POSITION_BITS);
    *positions = (bj_positions){bj_allocate(n, sizeof(mpfr_t)), bj_allocate(n, each)};
    BJ_NEED(positions->at && positions->limbs);
    for (size_t k = 0; k < n; k++)
        mpfr_custom_init_set(positions->at + k, MPFR_ZERO_KIND, 0, BJ_POSITION_BITS,
                             (char *)positions->limbs + k * each);
    return BJ_OK;
}

size_t bj_positions_memory(size_t n)
{
    return bj_allocation(n, sizeof(mpfr_t)) +
           bj_allocation(n, mpfr_custom_get_size(BJ_POSITION_BITS));
}

void bj_positions_free(bj_positions *positions)
{
    bj_release(&positions->at);
    bj_release(&positions->limbs);
}

void bj_position_set(mpfr_ptr position, bj_wide value)
{
    assert(isfinite(value));
    int exponent = 0;
    bj_wide mantissa = frexpl(value, &exponent);
    mpfr_set_si_2exp(position, (long)(mantissa * 0x1p63L), exponent - 63, MPFR_RNDN);
}

void bj_position_move(mpfr_ptr position, bj_wide step)
{
    MPFR_DECL_INIT(exact, 64);
    bj_position_set(exact, step);
    mpfr_add(position, position, exact, MPFR_RNDN);
}

/* It reads the two leading limbs itself, since MPFR's conversions would scan them all. */
static bj_coefficient coefficient_of(mpfr_srcptr x)
{
    _Static_assert(GMP_NUMB_BITS == 64, "a limb must have 64 bits");
    assert(mpfr_get_prec(x) > 64);
    if (mpfr_zero_p(x))
        return (bj_coefficient){{0, 0}, 0};
    const mp_limb_t *top =
        (const mp_limb_t *)mpfr_custom_get_significand(x) + (mpfr_get_prec(x) - 1) / 64;
    double sign = mpfr_signbit(x) ? -1 : 1, high = sign * 0x1p-53 * (double)(top[0] >> 11);
    double low = bj_add_exactly(&high, sign * 0x1p-117 * (double)(top[0] << 53 | top[-1] >> 11));
    return (bj_coefficient){{high, low}, ldexpl(1, (int)mpfr_get_exp(x))};
}

bj_wide bj_position_value(mpfr_srcptr position)
{
    return bj_value_of(coefficient_of(position));
}

bj_wide bj_position_difference(mpfr_srcptr position, mpfr_srcptr from)
{
    bj_coefficient x = coefficient_of(position), y = coefficient_of(from);
    bj_wide leading = x.mantissa.high * x.power - y.mantissa.high * y.power;
    if (fabsl(leading) > 0x1p-36 * (x.power + y.power))
        return leading + (x.mantissa.low * x.power - y.mantissa.low * y.power);
    MPFR_DECL_INIT(difference, 128);
    mpfr_sub(difference, position, from, MPFR_RNDN);
    return bj_position_value(difference);
}

/* Each of the two is rounded once. */
static void coefficients(const bj_pencil *pencil, mpfr_srcptr position, mpfr_ptr u, mpfr_ptr v)
{
    if (!position) {
        bj_position_set(u, pencil->p);
        bj_position_set(v, pencil->q);
    } else if (!bj_is_reciprocal(pencil)) {
        mpfr_set_ui(u, 1, MPFR_RNDN);
        mpfr_neg(v, position, MPFR_RNDN);
    } else {
        MPFR_DECL_INIT(product, BJ_POSITION_BITS + 64);
        MPFR_DECL_INIT(q, 64);
        bj_position_set(q, pencil->q);
        mpfr_mul(product, position, q, MPFR_RNDN);
        mpfr_ui_sub(v, 1, product, MPFR_RNDN);
        mpfr_mul_si(u, position, pencil->p > 0 ? -1 : 1, MPFR_RNDN);
    }
}

bj_mix bj_mix_at(const bj_pencil *pencil, mpfr_srcptr position)
{
    if (position && !bj_is_reciprocal(pencil)) {
        bj_coefficient v = coefficient_of(position);
        v.mantissa = (bj_twofold){-v.mantissa.high, -v.mantissa.low};
        return (bj_mix){{{0.5, 0}, 2}, v};
    }
    MPFR_DECL_INIT(u, 128);
    MPFR_DECL_INIT(v, 128);
    coefficients(pencil, position, u, v);
    return (bj_mix){coefficient_of(u), coefficient_of(v)};
}

void bj_exact_mix_at(const bj_pencil *pencil, mpfr_srcptr position, bj_wide multiple, size_t planes,
                     bj_numeral mix[2])
{
    MPFR_DECL_INIT(u, BJ_MAX_PLANES * BJ_DIGIT_BITS);
    MPFR_DECL_INIT(v, BJ_MAX_PLANES * BJ_DIGIT_BITS);
    coefficients(pencil, position, u, v);
    mpfr_mul_ui(v, v, (unsigned long)multiple, MPFR_RNDN);
    bj_numeral_from(u, planes, &mix[0]);
    bj_numeral_from(v, planes, &mix[1]);
}
