/* The climb is carried as one struct, and then what each of its pointers owns. */
#include "method/carry_climb.h"

static void carry_matrix(bj_archive *archive, bj_matrix *a)
{
    bj_carry_owned(archive, &a->data, a->stride * a->columns * sizeof *a->data);
}

static void carry_positions(bj_archive *archive, size_t n, bj_positions *positions)
{
    uintptr_t old_limbs = (uintptr_t)positions->limbs;
    bj_carry_owned(archive, &positions->at, n * sizeof(mpfr_t));
    bj_carry_owned(archive, &positions->limbs, n * mpfr_custom_get_size(BJ_POSITION_BITS));
    for (size_t k = 0; bj_is_loading(archive) && positions->limbs && k < n; k++) {
        uintptr_t offset = (uintptr_t)mpfr_custom_get_significand(positions->at + k) - old_limbs;
        mpfr_custom_move(positions->at + k, (char *)positions->limbs + offset);
    }
}

static void carry_digits(bj_archive *archive, bj_digits *digits)
{
    size_t offset = ((uintptr_t)digits->data - (uintptr_t)digits->storage) / sizeof *digits->data;
    bj_carry_owned(archive, &digits->storage,
                   digits->columns * digits->column_step * sizeof *digits->data);
    digits->data = digits->storage ? digits->storage + offset : NULL;
}

static void carry_basis(bj_archive *archive, bj_basis *basis)
{
    carry_matrix(archive, &basis->x);
    bj_carry_owned(archive, &basis->values, basis->n * sizeof *basis->values);
    carry_positions(archive, basis->n, &basis->positions);
    carry_digits(archive, &basis->precise);
    bj_carry_owned(archive, &basis->slots, basis->n * sizeof *basis->slots);
}

static void carry_image(bj_archive *archive, bj_image *image)
{
    carry_matrix(archive, &image->high);
    carry_matrix(archive, &image->low);
    bj_carry_owned(archive, &image->columns, image->high.columns * sizeof *image->columns);
}

static void carry_measurement(bj_archive *archive, bj_measurement *m)
{
    carry_matrix(archive, &m->f);
    carry_matrix(archive, &m->g);
    carry_matrix(archive, &m->f_errors);
    bj_carry_owned(archive, &m->facts, m->n * sizeof *m->facts);
    carry_image(archive, &m->a_image);
    carry_image(archive, &m->b_image);
    carry_matrix(archive, &m->earlier);
}

static void carry_proof(bj_archive *archive, bj_proof *proof)
{
    bj_carry_owned(archive, &proof->order, proof->n * sizeof *proof->order);
    bj_carry_owned(archive, &proof->steps, proof->n * sizeof *proof->steps);
    bj_carry_owned(archive, &proof->groups, proof->n * sizeof *proof->groups);
}

void bj_carry_climb(bj_archive *archive, void *state)
{
    bj_climb *climb = state;
    bj_work *work = climb->work;
    const bj_pencil *pencil = climb->pencil;
    bj_carry(archive, climb, sizeof *climb);
    climb->work = work;
    climb->pencil = pencil;
    carry_basis(archive, &climb->basis);
    carry_measurement(archive, &climb->measurement);
    carry_proof(archive, &climb->proof);
    bj_carry_owned(archive, &climb->verdict.needs, pencil->n * sizeof *climb->verdict.needs);
    bj_carry_account(archive, work);
}
