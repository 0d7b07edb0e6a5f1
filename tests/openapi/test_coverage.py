"""Nothing that the daemon has is missing from its description, and the other way round."""
import re

import pytest
from description import (
    FILE,
    OPERATIONS,
    ROOT,
    SCHEMAS,
    SPEC,
    STATUSES_OF_CODE,
    examples_of,
    resolve,
    validate,
)
from harness import encode
from jsonschema import Draft202012Validator, ValidationError

SOURCES = "\n".join(
    path.read_text() for folder in ("api", "server") for path in (ROOT / folder).rglob("*.[ch]")
)


def words_in(text):
    return set(re.findall(r"[\w-]+", text)) - {"and", "or"}


def every(node, key):
    """Yields each object that has this key, at any depth."""
    if isinstance(node, dict) and key in node:
        yield node
    if isinstance(node, (dict, list)):
        for child in node.values() if isinstance(node, dict) else node:
            yield from every(child, key)


def test_it_is_served_with_the_daemons_version(daemon):
    assert daemon.get("/openapi.json").content == FILE.read_bytes()
    assert SPEC["info"]["version"] == daemon.get("/healthz").json()["version"]


def test_each_status_has_a_counter_before_it_is_first_sent(daemon):
    counted = re.findall(r'responses_total\{code="(\d+)"', daemon.get("/metrics").text)
    described = {status for statuses in STATUSES_OF_CODE.values() for status in statuses}
    assert {200, 202, 204} | described - {502} <= set(map(int, counted))


def test_routes_are_those_of_the_router():
    formats = re.findall(r'\[API_\w+\] = \{"([\w.]*)", "[^"]+", (true|false),', SOURCES)
    arrays = ["eigenvalues", "eigenvectors", "{array}"]
    documents = [
        stem + ending
        for ending, is_whole in formats
        for stem in (["result"] if is_whole == "true" else arrays)
    ]
    routes = {
        (method, pattern.replace("#", "{id}").replace("*", document))
        for method, pattern in re.findall(r'\{"([A-Z]+)", "(/[^"]*)", route_', SOURCES)
        for document in documents
    }
    assets = {("GET", path) for path in ("/", "/reference", "/openapi.json")}
    assert routes | assets == set(OPERATIONS)


def test_query_parameters_are_those_that_are_read():
    read = set(re.findall(r'query_take(?:_count)?\(exchange, "(\w+)"', SOURCES))
    view = (ROOT / "api/result/view.c").read_text()
    read |= set(re.findall(r'strcmp\(name, "(\w+)"\)', view))
    described = {node["name"] for node in every(SPEC, "in") if node["in"] == "query"}
    assert described - {"options"} == read


def test_problem_codes_are_those_of_the_sources():
    solver = re.findall(r'\] = \{"(\w+)", "', (ROOT / "core/support/status.c").read_text())
    calls = r'(?:refus\w+|error_set|reading_fail)\([^;"]*?"([a-z]+_\w+)",'
    raised = {*re.findall(calls, SOURCES), *solver} - {"ok"}
    assert raised - set(STATUSES_OF_CODE) == set()
    assert {code for code in STATUSES_OF_CODE if f'"{code}"' not in SOURCES} <= raised


@pytest.mark.parametrize(
    "route, request_, schemas",
    [
        ("jobs", {"matrix": [[1]], "?": 1}, "JobRequest JobOptions"),
        ("jobs", {"matrix": {"format": "coordinate", "?": 1}}, "CoordinateMatrix"),
        ("jobs", {"matrix": {"real": [[1]], "?": 1}}, "ComplexMatrix"),
        ("jobs", {"matrix": {"format": "csv", "?": 1}}, "EmbeddedMatrix"),
        ("jobs", {"matrix": [[1]], "strategy": {"?": 1}}, "StrategyObject"),
        ("strategies/analyze", {"?": 1}, "AnalysisRequest"),
        ("strategies/compare", {"?": 1}, "ComparisonRequest"),
        ("strategies/operator", {"?": 1}, "OperatorRequest"),
    ],
)
def test_request_fields_are_those_that_a_refusal_lists(daemon, route, request_, schemas):
    detail = daemon.post(f"/v1/{route}", encode(**request_)).json()["detail"]
    listed = re.search(r"(\w+(?:, | and ))+\w+(?=\.$)", detail)[0]
    described = {field for name in schemas.split() for field in SCHEMAS[name]["properties"]}
    assert words_in(listed) == described


def test_choices_are_those_that_a_refusal_lists(daemon):
    options = {**SCHEMAS["JobOptions"]["properties"], "strategy": SCHEMAS["StrategyName"]}
    choices = {name: resolve(schema).get("enum") for name, schema in options.items()}
    for name in filter(choices.get, choices):
        detail = daemon.post("/v1/jobs", encode(matrix=[[1]], **{name: "?"})).json()["detail"]
        listed = re.search(r"([\w-]+(?:,? or |, ))+[\w-]+", detail.replace('"', ""))[0]
        assert words_in(listed) - {"not"} == set(choices[name]), detail


def test_schemas_are_sound_and_examples_fit_them():
    for schema in SCHEMAS.values():
        Draft202012Validator.check_schema(schema)
    for node in every(SPEC, "schema"):
        for example in examples_of(node):
            validate(example, node["schema"])
    for media_type in ("application/json", "application/problem+json", "text/event-stream"):
        for content in every(SPEC, media_type):
            media = content[media_type]
            assert examples_of(media) or media["schema"] == {"type": "object"}


@pytest.mark.parametrize("change", [{"new": 1}, {"sweep": "0"}, {"method": "auto"}])
def test_the_check_notices_drift(change):
    sweep = SPEC["components"]["examples"]["finished"]["value"]["progress"]
    validate(sweep, SCHEMAS["Sweep"])
    with pytest.raises(ValidationError):
        validate({**sweep, **change}, SCHEMAS["Sweep"])
