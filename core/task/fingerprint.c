#include "task/fingerprint.h"

#include <gnu/libc-version.h>
#include <link.h>
#include <pthread.h>
#include <string.h>

#include <cblas.h>

#include "support/hash.h"

#define ADD(hash, member) bj_hash_add(hash, &(member), sizeof(member))

static uint64_t platform;

static void add_text(bj_hash *hash, const char *text)
{
    bj_hash_add(hash, text, strlen(text) + 1);
}

static bool holds_this_code(const struct dl_phdr_info *object)
{
    uintptr_t offset = (uintptr_t)&platform - object->dlpi_addr;
    for (size_t k = 0; k < object->dlpi_phnum; k++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[k];
        if (segment->p_type == PT_LOAD && offset - segment->p_vaddr < segment->p_memsz)
            return true;
    }
    return false;
}

/* The linker leaves a hash of all the code among the notes. */
static int add_build_id(struct dl_phdr_info *object, size_t size, void *hash)
{
    (void)size;
    if (!holds_this_code(object))
        return 0;
    for (size_t k = 0; k < object->dlpi_phnum; k++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[k];
        if (segment->p_type == PT_NOTE) // NOLINTNEXTLINE(performance-no-int-to-ptr)
            bj_hash_add(hash, (const void *)(object->dlpi_addr + segment->p_vaddr),
                        segment->p_memsz);
    }
    return 1;
}

static void identify_platform(void)
{
    bj_hash hash;
    bj_hash_start(&hash, bj_widest_instruction_set());
    (void)dl_iterate_phdr(add_build_id, &hash);
    add_text(&hash, bj_version());
    add_text(&hash, gnu_get_libc_version());
    add_text(&hash, openblas_get_config());
    add_text(&hash, bj_blas_core_name());
    platform = bj_hash_value(&hash);
}

static void add_input(bj_hash *hash, const bj_input *input)
{
    const uint64_t shape[] = {input->given, input->field, input->layout, input->rows,
                              input->columns};
    ADD(hash, shape);
    bool by_rows = input->layout == BJ_BY_ROWS;
    size_t parts = input->field == BJ_COMPLEX ? 2 : 1;
    size_t lines = by_rows ? input->rows : input->columns;
    size_t length = by_rows ? input->columns : input->rows;
    for (size_t k = 0; input->entries && k < lines; k++)
        bj_hash_add(hash, input->entries + k * input->stride * parts,
                    length * parts * sizeof(double));
}

static void add_list(bj_hash *hash, const void *items, size_t count, size_t size)
{
    count = items ? count : 0;
    ADD(hash, count);
    bj_hash_add(hash, items, count * size);
}

/* The number of threads changes no bit. */
static void add_options(bj_hash *hash, const bj_options *o)
{
    const bj_strategy *s = &o->strategy;
    const uint64_t settings[] = {
        o->method,  o->block_size, o->pivot_order,     o->kernel,          o->max_sweeps,
        o->vectors, o->certify,    o->measure_cosines, o->instruction_set, s->name,
        s->seed,    s->reverse,    (uint64_t)s->shift,
    };
    ADD(hash, settings);
    ADD(hash, o->tolerance);
    add_list(hash, o->partition, o->partition_count, sizeof *o->partition);
    add_list(hash, s->name == BJ_EXPLICIT_PAIRS ? s->pairs : NULL, s->pair_count, sizeof *s->pairs);
    add_list(hash, s->permutation, s->permutation_count, sizeof *s->permutation);
}

uint64_t bj_fingerprint(const bj_task *t)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, identify_platform);
    const uint64_t settings[] = {
        t->kind,   t->has_signature, t->signature, t->center, t->has_b_cutoff, t->needs_definite_b,
        t->refine, t->order,         t->selects,   t->first,  t->last,         t->has_interval,
    };
    const double numbers[] = {t->b_cutoff, t->precision, t->low, t->high};
    bj_hash hash;
    bj_hash_start(&hash, platform);
    ADD(&hash, settings);
    ADD(&hash, numbers);
    add_options(&hash, &t->options);
    add_input(&hash, &t->a);
    add_input(&hash, &t->b);
    return bj_hash_value(&hash);
}
