#include "tour.h"

typedef struct {
    const char *family;
    bool is_complex, refine, selects;
    bj_method method;
    size_t block_size;
    double b_cutoff;
    size_t eighths; /* Of all values come before the one that is selected. */
} stop;

static const stop stops[] = {
    {"ordinary", .block_size = 5},
    {"ordinary", true, .refine = true},
    {"graded-indefinite", .method = BJ_J_JACOBI},
    {"rounded-outer-product", .method = BJ_AUTO},
    {"laplacian", .method = BJ_PRECONDITIONED},
    {"clustered", true, .method = BJ_JACOBI},
    {"ill-conditioned", .block_size = 16},
    {"graded-pair", .method = BJ_AUTO},
    {"skew", .method = BJ_AUTO},
    {"pair", true, .method = BJ_AUTO},
    {"ill-conditioned-b", .b_cutoff = 1e-6},
    {"rounded-singular-b", .method = BJ_AUTO},
    {"lumped", .refine = true},
    {"buckling", .block_size = 5},
    {"signature", .method = BJ_AUTO},
    {"svd", true, .block_size = 5},
    {"svd-low-rank", .method = BJ_AUTO},
    {"svd-centered", .refine = true},
    {"ordinary", true, .selects = true},
    {"pair", .selects = true, .eighths = 4},
    {"lumped", .selects = true},
    {"svd", .selects = true},
    {"svd", .selects = true, .eighths = 4},
};

void take_tour(size_t n, visit *run)
{
    for (const stop *s = stops; s < stops + COUNT(stops); s++) {
        draft d = draw_sample(family_named(s->family), 1, n, s->is_complex);
        request r = default_request();
        r.refine = s->refine;
        r.first = r.last = s->selects ? 1 + sample_order(&d.s) * s->eighths / 8 : 0;
        r.options.method = s->method;
        r.options.block_size = s->block_size < n ? s->block_size : 1;
        posed p = pose(&d.s, &r);
        if (s->b_cutoff > 0)
            bj_task_set_b_cutoff(p.task, s->b_cutoff);
        print_message("%s of order %zu\n", s->family, n);
        run(&p, r);
        posed_free(&p);
        sample_free(&d.s);
    }
}
