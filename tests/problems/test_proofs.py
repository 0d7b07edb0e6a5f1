"""Values, vectors and stages of one real symmetric matrix."""
import mpmath
import numpy as np
from arrays import DIGITS, assert_spectrum, eigenvalues_of, exactly, hermitian
from scipy.linalg import hilbert


def exact_vectors(a):
    with mpmath.workdps(DIGITS):
        return mpmath.eigh(exactly(a))[1]


def test_a_graph_has_a_zero_for_each_component(daemon):
    steps = np.diff(np.eye(4), axis=0)
    laplacian = np.kron(np.diag([1, 7, 50]), steps.T @ steps)
    result = daemon.solve(matrix=laplacian)
    assert result["eigenvalues"].count(0) == 3 and result["clusters"] == [[1, 3]]
    assert_spectrum(result, eigenvalues_of(laplacian))


def test_clusters_count_in_the_order_of_the_job(daemon):
    a = np.diag([1.0, 1, 2, 3, 3, 3])
    assert daemon.solve(matrix=a)["clusters"] == [[1, 2], [4, 6]]
    assert daemon.solve(matrix=a, order="descending")["clusters"] == [[1, 3], [5, 6]]
    assert daemon.solve(matrix=a, select=[3, 4])["clusters"] == [[4, 6]]


def test_the_vectors_are_proven(daemon):
    a = hilbert(9)
    result, truth = daemon.solve(matrix=a), exact_vectors(a)
    assert result["clusters"] == []
    with mpmath.workdps(DIGITS):
        for k, (vector, bound) in enumerate(zip(result["eigenvectors"], result["vector_bounds"])):
            cosine = (truth[:, k].T * exactly(vector))[0] / mpmath.norm(exactly(vector))
            assert mpmath.sqrt(1 - cosine**2) <= bound <= 1e-12


def test_only_what_was_proven_is_reported(daemon):
    proofs = {"error_bounds", "vector_bounds", "clusters", "sensitivities", "precision"}
    assert proofs <= set(daemon.solve(matrix=hilbert(3)))
    assert not proofs & set(daemon.solve(matrix=hilbert(3), certify=False))
    assert "vector_bounds" not in daemon.solve(matrix=hilbert(3), vectors=False)


def test_refine_makes_tiny_entries_right(daemon):
    a = np.diag(np.arange(10.0)) + 0.01 * (np.eye(10, k=1) + np.eye(10, k=-1))
    found = np.array(daemon.solve(matrix=a, refine=True)["eigenvectors"]).T
    truth = np.array(exact_vectors(a).tolist(), float)
    assert np.abs(truth).min() < 1e-22
    assert np.allclose(found, truth * np.sign(truth.diagonal()), rtol=1e-15, atol=1e-30)


def test_a_named_partition_streams_its_own_sweeps_and_loses_no_digits(daemon):
    story = list(daemon.events(daemon.submit(matrix=hilbert(12), block_size=4)))
    result = story[-1][2]
    assert_spectrum(result, eigenvalues_of(hilbert(12)))
    assert [data["off_norm"] for _, name, data in story if name == "sweep"] == result["off_norms"]
    told = [(data["number"], data["stage"]) for _, name, data in story if name == "stage"]
    assert told == list(enumerate((stage["name"] for stage in result["stages"]), 1))
    first, *later = result["stages"]
    assert (first["name"], first["off_norms"]) == ("jacobi", result["off_norms"]) and later


def test_the_stages_make_up_the_time(daemon):
    result = daemon.solve(matrix=hermitian(30, 30))
    seconds = [stage["seconds"] for stage in result["stages"]]
    assert min(seconds) >= 0 and 0 < sum(seconds) <= result["timing"]["solve_seconds"]
