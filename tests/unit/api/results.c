#include "results.h"

#include <math.h>

#include "parsing.h"

bj_result sample_result(void)
{
    static double values[] = {-2, 0.5, 8}, bounds[] = {1e-9, 2e-9, 3e-9}, off_norms[] = {1.5, 0};
    static double vectors[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    static size_t partition[] = {1, 2};
    static bj_pair pairs[] = {{0, 1}};
    return (bj_result){.n = 3,
                       .eigenvalues = values,
                       .eigenvectors = vectors,
                       .error_bounds = bounds,
                       .converged = true,
                       .sweeps = 1,
                       .off_norms = off_norms,
                       .method = BJ_JACOBI,
                       .pivot_order = BJ_UBC,
                       .kernel = BJ_FULL,
                       .partition = partition,
                       .partition_count = 2,
                       .strategy = BJ_ROW_CYCLIC,
                       .sequence = {.blocks = 2, .pairs = pairs, .length = 1},
                       .residual = 0.25,
                       .orthogonality = NAN,
                       .solve_seconds = 0.125};
}

static bool read_data(void *context, size_t offset, size_t size, void *destination,
                      api_error *error)
{
    (void)error;
    const api_stored_result *stored = context;
    assert_true(offset + size <= stored->data_size);
    memcpy(destination, (const char *)stored->data + offset, size);
    return true;
}

bool write_document(const api_stored_result *stored, const api_view *view, unsigned threads,
                    api_buffer *out, api_error *error)
{
    api_writer *writer = api_writer_open(stored->summary.data, stored->summary.size, view, error);
    bool ok = writer && api_writer_load(writer, read_data, (void *)stored, error);
    while (ok && !api_writer_done(writer)) {
        size_t before = out->size;
        ok = api_writer_next(writer, threads, out) || api_out_of_memory(error);
        assert_true(out->size - before <= threads * API_MAX_PIECE);
    }
    api_writer_free(writer);
    return ok;
}
