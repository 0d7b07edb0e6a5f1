#include "results.h"

#include "parsing.h"

stored_result sample_result(void)
{
    static double values[] = {-2, 0.5, 8}, bounds[] = {1e-9, 2e-9, 3e-9};
    static double vectors[] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    return (stored_result){.n = 3,
                           .first = 1,
                           .arrays = {{"eigenvalues", .rank = 1, .shape = {3}, .entries = values},
                                      {"error_bounds", .rank = 1, .shape = {3}, .entries = bounds},
                                      {"eigenvectors", .rank = 2, .shape = {3, 3},
                                       .entries = vectors, .holds_vectors = true}},
                           .array_count = 3,
                           .fields = span_of("{\"sweeps\":1}")};
}

bool write_document(api_payload *stored, const api_view *view, unsigned threads, api_buffer *out,
                    api_error *error)
{
    api_writer *writer = api_writer_open(stored->text.data, stored->text.size, view, error);
    bool ok = writer && api_writer_load(writer, api_payload_read, stored, error);
    while (ok && !api_writer_done(writer)) {
        size_t before = out->size;
        ok = api_writer_next(writer, threads, out) || api_out_of_memory(error);
        assert_true(out->size - before <= threads * API_MAX_PIECE);
    }
    api_writer_free(writer);
    return ok;
}
