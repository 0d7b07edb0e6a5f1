"""Bad input is refused by its cause, and the work that is accepted is limited."""

import json
import select
from http.client import HTTPConnection

import pytest
from harness import PATIENCE, assert_problem, encode

import definitions as paper

ROW = {"blocks": 3, "strategy": "row-cyclic"}
EYE = [[1, 0], [0, 1]]

BAD_STRATEGIES = [
    ("zigzag", "column-cyclic"),
    (7, "must be a name"),
    ({}, "either 'name' or 'pairs'"),
    ({"name": "modulus", "pairs": []}, "not both"),
    ({"name": 3}, "must be a string"),
    ({"name": "modulus", "seed": -1}, "seed"),
    ({"name": "modulus", "shift": 0.5}, "shift"),
    ({"name": "modulus", "reverse": 1}, "true or false"),
    ({"name": "modulus", "permutation": [1, 2]}, "2 entries"),
    ({"name": "modulus", "permutation": [1, 2, 2]}, "repeats 2"),
    ({"name": "modulus", "permutation": [0, 1, 2]}, "counted from 1"),
    ({"name": "modulus", "permutation": []}, "0 entries"),
    ({"name": "modulus", "permutation": 1}, "'permutation' must be a list"),
    ({"pairs": "12 13 23"}, "'pairs' must be a list"),
    ({"pairs": [[1, 2], [2, 3]]}, "leaves out the pair [1, 3]"),
    ({"pairs": [[1, 2], [1, 4]]}, "pair 2"),
    ({"pairs": [[2, 2]]}, "two different blocks"),
    ({"pairs": [[1, 2], [1, 2, 3]]}, "Entry 2"),
    ({"pairs": [[1, 2**32 + 2]]}, "Entry 1"),
    ({"pairs": [], "seed": 1}, "goes with 'name'"),
]

BAD_REQUESTS = [
    ("analyze", {"strategy": "modulus"}, "invalid_field", "'blocks'"),
    ("analyze", {"blocks": 3}, "invalid_field", "'strategy'"),
    ("analyze", [ROW], "invalid_field", "JSON object"),
    ("analyze", ROW | {"blocks": 0}, "invalid_field", "whole number"),
    ("analyze", ROW | {"blocks": "3"}, "invalid_field", "whole number"),
    ("analyze", ROW | {"partition": [1, 2]}, "invalid_partition", "2 entries"),
    ("analyze", ROW | {"partition": [1, 0, 2]}, "invalid_partition", "Entry 2"),
    ("analyze", ROW | {"rho": 0}, "invalid_field", "'rho'"),
    ("analyze", ROW | {"rho": "1"}, "invalid_field", "'rho'"),
    ("analyze", ROW | {"colour": 1}, "unknown_field", "'colour'"),
    ("analyze", ROW | {"strategy": {"name": "modulus", "sed": 1}}, "unknown_field", "'sed'"),
    ("analyze", ROW | {"blocks": 257}, "too_large", "256"),
    ("analyze", ROW | {"blocks": 2**62}, "too_large", "256"),
    ("analyze", ROW | {"partition": [2**62] * 3}, "too_large", "32768"),
    ("analyze", ROW | {"strategy": {"pairs": paper.column_cyclic(3) * 65}}, "too_large", "192"),
    ("compare", {"blocks": 3, "a": "modulus"}, "invalid_field", "'b'"),
    ("compare", {"blocks": 3, "a": "modulus", "b": {"pairs": []}}, "invalid_strategy", "In 'b'"),
    ("operator", ROW | {"blocks": 33}, "too_large", "528"),
    ("operator", ROW | {"matrix": EYE}, "invalid_field", "true or false"),
    ("operator", ROW | {"seed": 1, "transformations": [EYE] * 3}, "invalid_field", "not both"),
    ("operator", ROW | {"transformations": [EYE] * 2}, "invalid_field", "3 matrices"),
    ("operator", ROW | {"transformations": [EYE, [[1]], EYE]}, "invalid_field", "[1, 3]"),
    (
        "operator",
        ROW | {"transformations": [EYE, EYE, [[1e200, 1e200], [0, 1]]]},
        "invalid_argument",
        "transformation 3 is not orthogonal",
    ),
    (
        "operator",
        {"partition": [1, 500], "strategy": {"pairs": [[1, 2]] * 5}},
        "too_large",
        "entries in the transformations",
    ),
    (
        "operator",
        {"blocks": 32, "strategy": {"pairs": paper.column_cyclic(32) * 3}},
        "too_large",
        "number of steps",
    ),
]


@pytest.mark.parametrize("strategy, words", BAD_STRATEGIES)
def test_a_bad_strategy_is_refused_here_and_in_a_job(daemon, strategy, words):
    job = {"matrix": [[2, 1, 0], [1, 2, 1], [0, 1, 2]], "block_size": 1}
    for path, fields in ("/v1/strategies/analyze", ROW), ("/v1/jobs", job):
        response = daemon.post(path, encode(**fields | {"strategy": strategy}))
        assert_problem(response, 422, "invalid_strategy", words)


@pytest.mark.parametrize("route, body, code, words", BAD_REQUESTS)
def test_a_bad_request_is_refused(daemon, route, body, code, words):
    assert_problem(daemon.post(f"/v1/strategies/{route}", json.dumps(body)), 422, code, words)


@pytest.mark.parametrize("body", [b"", b'{"blocks": 3', b'{"blocks": 3, "blocks": 4}'])
def test_malformed_json_is_refused(daemon, body):
    assert_problem(daemon.post("/v1/strategies/analyze", body), 400, "malformed_json")


def test_a_long_body_is_refused(daemon, listing):
    body = b" " * (listing["limits"]["body_bytes"] + 1)
    assert_problem(daemon.post("/v1/strategies/compare", body), 413, "body_too_large")


def test_the_stated_limits_can_be_reached(ask, listing):
    m, length = listing["limits"]["blocks"], listing["limits"]["pairs"]
    pairs = (paper.column_cyclic(m) * 3)[:length]
    assert ask("analyze", blocks=m, strategy={"pairs": pairs})["class"] == "serial"
    order = listing["limits"]["operator_order"]
    assert ask("operator", partition=[16, order // 16], strategy="modulus")["order"] == order


def test_other_requests_overtake_the_heaviest(daemon):
    heavy = [HTTPConnection("127.0.0.1", daemon.port, timeout=PATIENCE) for _ in range(8)]
    for connection in heavy:
        body = encode(blocks=32, strategy="quasi-cyclic")
        connection.request("POST", "/v1/strategies/operator", body)
    assert daemon.get("/healthz").ok and daemon.get("/v1/jobs").ok
    answered, _, _ = select.select([connection.sock for connection in heavy], [], [], 0)
    assert len(answered) < len(heavy)
    for connection in heavy:
        assert json.load(connection.getresponse())["order"] == 496
        connection.close()
