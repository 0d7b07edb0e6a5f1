"""Checks responses against api/openapi.json."""
import json
import re
from pathlib import Path
from urllib.parse import urlsplit

from harness import events
from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parents[2]
FILE = ROOT / "api" / "openapi.json"


def close(node):
    """Clients must allow new fields in a response. These tests must not."""
    if node.get("type") in ("object", ["object", "null"]) and "properties" in node:
        if "unevaluatedProperties" not in node and "max_sweeps" not in node["properties"]:
            node["additionalProperties"] = False
    return node


SPEC = json.loads(FILE.read_text(), object_hook=close)
SCHEMAS = SPEC["components"]["schemas"]
OPERATIONS = {
    (method.upper(), path): operation
    for path, item in SPEC["paths"].items()
    for method, operation in item.items()
    if method != "parameters"
}
STATUSES_OF_CODE = {
    entry["const"]: [int(word) for word in re.findall(r"\d+", entry["description"].split(":")[0])]
    for entry in SCHEMAS["ProblemCode"]["oneOf"]
}


def resolve(node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return SPEC["components"][kind][name]


def validate(value, schema):
    Draft202012Validator({**schema, "components": SPEC["components"]}).validate(value)


def examples_of(media):
    named = [resolve(example)["value"] for example in media.get("examples", {}).values()]
    return named + ([media["example"]] if "example" in media else [])


def operation_of(response):
    path = re.sub(r"(?<=^/v1/jobs/)[^/]+", "{id}", urlsplit(response.url).path)
    if (response.request.method, path) not in OPERATIONS:
        path = re.sub(r"\w+(?=\.\w+$)", "{array}", path)
    return response.request.method, path


def check(response, status):
    """Returns the body: parsed if it is JSON, and as a list if it is events."""
    assert response.status_code == status, response.text[:500]
    responses = OPERATIONS[operation_of(response)]["responses"]
    described = resolve(responses.get(str(status)) or responses["default"])
    for name, header in described.get("headers", {}).items():
        assert name in response.headers or not resolve(header).get("required"), name
    if "content" not in described:
        assert not response.content
        return None

    media_type = response.headers["Content-Type"].split(";")[0]
    media = described["content"][media_type]
    if media_type == "text/event-stream":
        stream = [dict(zip(("id", "event", "data"), event)) for event in events(response)]
        for event in stream:
            validate(event, media["x-itemSchema"])
        return stream
    if not media_type.endswith("json"):
        return response.content
    body = response.json()
    validate(body, media["schema"])
    assert status < 400 or status in STATUSES_OF_CODE[body["code"]], body
    return body
