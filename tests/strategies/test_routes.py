"""What the strategy routes answer."""

import math

import numpy as np
import pytest

import definitions as paper

FIXED = ["row-cyclic", "column-cyclic", "modulus", "round-robin", "drmac-veselic"]
SEEDED = ["column-permuted", "row-permuted", "generalized-serial", "quasi-cyclic"]
RELATIONS = ["equivalent", "shift_equivalent", "weak_equivalent", "permutation_equivalent"]


def test_the_list_describes_every_name(listing):
    entries = listing["strategies"]
    assert [entry["name"] for entry in entries] == FIXED + SEEDED
    assert [entry["name"] for entry in entries if entry["seeded"]] == SEEDED
    assert len({entry["description"] for entry in entries}) == len(entries)
    assert listing["default"] in FIXED


def test_the_analysis_of_a_small_ordering(ask):
    answer = ask("analyze", blocks=4, strategy="modulus")
    assert answer["pairs"] == [[1, 2], [3, 4], [1, 3], [1, 4], [2, 3], [2, 4]]
    assert answer["ordering_matrix"] == [[-1, 0, 2, 3], [0, -1, 4, 5], [2, 4, -1, 1], [3, 5, 1, -1]]
    assert (answer["kind"], answer["class"]) == ("cyclic", "generalized-serial")
    assert answer["parallel_steps"] == 4 and not any(answer["families"].values())
    assert answer["bound"]["sweeps"] == 2 and answer["bound"]["eta"] == 27 / 28


@pytest.mark.parametrize(
    "strategy, family",
    [
        ("column-permuted", "column_wise"),
        ("row-permuted", "row_wise"),
        ({"name": "quasi-cyclic", "reverse": True}, "reverse_column_wise"),
        ("row-cyclic", "reverse_row_wise"),
    ],
)
def test_each_serial_family_is_told_apart(ask, strategy, family):
    families = ask("analyze", blocks=7, strategy=strategy)["families"]
    assert [name for name, member in families.items() if member] == [family]


@pytest.mark.parametrize("name", FIXED + SEEDED)
def test_a_transformed_strategy_has_a_witness_that_replays(ask, name):
    rng = np.random.default_rng(1)
    for m in (3, 5, 9, 15, 31):
        plain = {"name": name, "seed": m}
        pairs = ask("analyze", blocks=m, strategy=plain)["pairs"]
        permutation = (rng.permutation(m) + 1).tolist()
        shift = int(rng.integers(-1000, 1000))
        moves = {"reverse": True, "permutation": permutation, "shift": shift}
        answer = ask("analyze", blocks=m, strategy=plain | moves)
        wanted = paper.shifted(paper.renamed(pairs[::-1], permutation), shift % len(pairs))
        assert answer["pairs"] == wanted and answer["convergence_proven"]
        paper.replay(answer)
        hidden = ask("analyze", blocks=m, strategy={"pairs": paper.disguised(rng, wanted)})
        paper.replay(hidden)
        assert hidden["bound"]["sweeps"] == hidden["witness"]["shifts"] + 1


def test_an_unproven_class_has_no_witness_or_bound(ask):
    outside = ask("analyze", blocks=40, strategy="round-robin")
    tangled = [[1, 2], [1, 3], [2, 3]] * 3000 + outside["pairs"]
    undecided = ask("analyze", blocks=40, strategy={"pairs": tangled})
    assert (outside["kind"], outside["class"]) == ("cyclic", "none")
    assert (undecided["kind"], undecided["class"]) == ("quasi-cyclic", "unknown")
    for answer in outside, undecided:
        assert not answer["convergence_proven"]
        assert answer["witness"] is None and answer["bound"] is None


def test_the_bound_has_gamma_for_each_two_orders(ask):
    bound = ask("analyze", partition=[3, 2, 3, 1], strategy="row-cyclic", rho=0.5)["bound"]
    found = {tuple(entry["orders"]): entry for entry in bound["gammas"]}
    assert sorted(found) == [(2, 1), (2, 3), (3, 1), (3, 2), (3, 3)]
    for (n_i, n_j), entry in found.items():
        gamma = 3 / math.sqrt((4**n_i + 6 * n_j - 1) * (n_j + 1))
        assert entry["gamma"] == pytest.approx(gamma)
        assert entry["rho_gamma"] == pytest.approx(gamma / 2)
        assert entry["log10_gamma"] == pytest.approx(math.log10(gamma))


def test_the_bound_survives_huge_blocks(ask):
    bound = ask("analyze", partition=[4000] * 8, strategy="row-cyclic")["bound"]
    assert bound["eta"] == 1 and -1e6 < bound["log10_one_minus_eta"] < -1e4


def test_one_block_needs_no_steps(ask):
    answer = ask("analyze", blocks=1, strategy="generalized-serial")
    assert answer["pairs"] == [] and answer["class"] == "serial"
    assert ask("compare", blocks=1, a="modulus", b={"pairs": []})["equivalent"]
    assert ask("operator", partition=[5], strategy="modulus", matrix=True)["matrix"] == []


def compared(ask, a, b):
    """The witnesses of the relations that hold."""
    answer = ask("compare", blocks=7, a={"pairs": a}, b={"pairs": b})
    held = {name: witness for name, witness in answer["witnesses"].items() if witness is not None}
    assert [name for name in RELATIONS if answer[name]] == list(held)
    return held


def test_each_relation_has_its_witness(ask):
    rng = np.random.default_rng(2)
    a = paper.column_cyclic(7)

    by_rows = compared(ask, a, sorted(a))
    assert list(by_rows) == ["equivalent", "weak_equivalent"]
    assert [a[step] for step in by_rows["equivalent"]["steps"]] == sorted(a)

    assert compared(ask, a, paper.shifted(a, 8))["shift_equivalent"] == {"shift": 8}

    b = paper.disguised(rng, a)
    weak = compared(ask, a, b)
    assert list(weak) == ["weak_equivalent"] and paper.follow(a, weak["weak_equivalent"]) == b

    names = [3, 1, 7, 5, 2, 6, 4]
    assert compared(ask, a, paper.renamed(a, names)) == {
        "permutation_equivalent": {"permutation": names}
    }
    assert compared(ask, a, a + [[1, 2]]) == {}


@pytest.mark.parametrize("name", ["modulus", "quasi-cyclic"])
def test_an_operator_does_what_its_steps_do(ask, name):
    rng = np.random.default_rng(3)
    partition = [2, 3, 1, 2, 2]
    pairs = ask("analyze", partition=partition, strategy=name)["pairs"]
    orders = [partition[i - 1] + partition[j - 1] for i, j in pairs]
    steps = [np.linalg.qr(rng.standard_normal((order, order)))[0].tolist() for order in orders]
    answer = ask("operator", partition=partition, strategy=name, transformations=steps, matrix=True)
    operator = np.array(answer["matrix"])
    assert answer["order"] == len(operator) == 39
    assert answer["spectral_norm"] == pytest.approx(np.linalg.norm(operator, 2))
    assert answer["spectral_radius"] == pytest.approx(abs(np.linalg.eigvals(operator)).max())

    noise = rng.standard_normal((10, 10))
    a = noise + noise.T
    predicted = operator @ paper.vec(partition, a)
    for pair, u in zip(pairs, steps):
        a = paper.annihilated(partition, a, pair, u)
    assert predicted == pytest.approx(paper.vec(partition, a), abs=1e-13)


def test_a_seed_picks_an_operator_that_contracts(ask):
    answers = [ask("operator", blocks=4, strategy="row-cyclic", seed=k) for k in (1, 2, 1)]
    assert answers[0] == answers[2] != answers[1] and "matrix" not in answers[0]
    for answer in answers:
        assert 0 < answer["spectral_radius"] <= answer["spectral_norm"] <= math.sqrt(27 / 28)
