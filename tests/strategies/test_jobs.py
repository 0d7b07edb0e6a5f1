"""What a job says about its strategy."""

import math

import pytest
from harness import symmetric

import definitions as paper


def sweeps_of(daemon, **job):
    return [data for _, name, data in daemon.events(daemon.submit(**job)) if name == "sweep"]


def convergence_warnings(result):
    return [warning for warning in result["warnings"] if "Convergence is not proven" in warning]


@pytest.mark.parametrize("n", [10, 12])
def test_a_result_has_the_class_that_analyze_gives(ask, daemon, listing, n):
    unproven = []
    for name in (entry["name"] for entry in listing["strategies"]):
        result = daemon.solve(matrix=symmetric(n), block_size=2, strategy=name)
        analysis = ask("analyze", partition=result["partition"], strategy=name)
        assert result["converged"] and result["strategy"]["name"] == name
        for field in "kind", "class", "convergence_proven":
            assert result["strategy"][field] == analysis[field]
        assert len(convergence_warnings(result)) == (not analysis["convergence_proven"])
        unproven += [name] * len(convergence_warnings(result))
    assert unproven == (["round-robin"] if n == 12 else [])


def test_a_result_repeats_what_was_asked_for(daemon):
    moves = {"reverse": True, "permutation": [2, 4, 1, 3], "shift": -2}
    seeded = {"name": "quasi-cyclic", "seed": 2**63 - 1} | moves
    result = daemon.solve(matrix=symmetric(4), block_size=1, strategy=seeded)
    assert result["strategy"].items() >= seeded.items()

    explicit = {"pairs": paper.column_cyclic(4)} | moves
    result = daemon.solve(matrix=symmetric(4), block_size=1, strategy=explicit)
    assert result["strategy"].items() >= (moves | {"name": "explicit"}).items()


def test_an_unknown_class_and_the_sorted_order_are_warned_of(ask, daemon):
    tail = ask("analyze", blocks=6, strategy="round-robin")["pairs"]
    tangled = {"pairs": [[1, 2], [1, 3], [2, 3]] * 3000 + tail}
    (warning,) = convergence_warnings(
        daemon.solve(matrix=symmetric(6), block_size=1, strategy=tangled)
    )
    assert "unknown" in warning
    (warning,) = convergence_warnings(
        daemon.solve(matrix=symmetric(6), block_size=1, pivot_order="sorted")
    )
    assert "'sorted'" in warning


def test_a_job_that_names_nothing_is_covered(daemon):
    result = daemon.solve(matrix=symmetric(200))
    assert result["strategy"]["convergence_proven"] and not convergence_warnings(result)


@pytest.mark.parametrize("kernel", ["full", "block-oriented", "staged"])
def test_sweep_events_show_the_bounds_at_work(ask, daemon, kernel):
    shape = {"partition": [2, 1, 3, 2, 2, 1], "strategy": "drmac-veselic"}
    analysis = ask("analyze", **shape)
    gamma = min(entry["gamma"] for entry in analysis["bound"]["gammas"])
    sweeps = sweeps_of(daemon, matrix=symmetric(11), kernel=kernel, measure_cosines=True, **shape)
    assert len(sweeps) > 3 and sweeps[0]["contraction"] is None
    for before, sweep in zip(sweeps, sweeps[1:]):
        assert sweep["transformed"] + sweep["skipped"] == len(analysis["pairs"])
        if sweep["transformed"]:
            assert math.isclose(sweep["contraction"], sweep["off_norm"] / before["off_norm"])
            assert sweep["contraction"] < 1 and gamma <= sweep["min_cosine"] <= 1 + 1e-13


def test_cosines_are_measured_only_on_request(daemon):
    sweeps = sweeps_of(daemon, matrix=symmetric(6), block_size=2)
    assert len(sweeps) > 1 and not any("min_cosine" in sweep for sweep in sweeps)
