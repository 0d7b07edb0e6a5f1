"""The corners of HTTP that libmicrohttpd leaves to us, and compressed answers."""
import gzip
import json
from http.client import HTTPResponse

import pytest

from harness import Daemon, assert_problem, npy, symmetric

AFAR = {"X-Forwarded-For": "192.0.2.1"}


@pytest.fixture(scope="module")
def daemon():
    with Daemon() as running:
        yield running


@pytest.fixture(scope="module")
def job(daemon):
    """Its vectors are printed in several pieces."""
    path = daemon.submit(npy(symmetric(500)), certify="false")
    daemon.get(path + "/eigenvalues.npy?wait=60").raise_for_status()
    return path


def head(request, *headers):
    return "\r\n".join([f"{request} HTTP/1.1", *headers, "", ""]).encode()


def ask(daemon, request, *headers, body=b""):
    """Sends exactly this. Returns the status, and the JSON of the answer."""
    with daemon.connect() as connection:
        connection.sendall(head(request, *headers, f"Content-Length: {len(body)}") + body)
        with HTTPResponse(connection) as response:
            response.begin()
            return response.status, json.load(response)


def download(daemon, path, accepted, headers):
    """Returns the headers, and the body as it was sent."""
    response = daemon.get(path, headers={"Accept-Encoding": accepted, **headers}, stream=True)
    return response.headers, response.raw.read()


@pytest.mark.parametrize("end", ["", "/eigenvalues.csv", "/eigenvectors.csv", "/result", "/events"])
def test_nothing_follows_the_answer_to_head(daemon, job, end):
    with daemon.connect() as connection:
        connection.sendall(
            head(f"HEAD {job}{end}", "Host: localhost")
            + head("GET /healthz", "Host: localhost", "Connection: close")
        )
        first, _, rest = connection.makefile("rb").read().partition(b"\r\n\r\n")
    assert first.startswith(b"HTTP/1.1 200")
    assert rest == b"" if b"Connection: close" in first else rest.startswith(b"HTTP/1.1 200")


@pytest.mark.parametrize("count", [33, 170, 190, 400, 500, 3000, 7000])
def test_too_many_parameters_get_an_answer(daemon, count):
    assert_problem(daemon.get("/v1/jobs?" + "a=1&" * count), 400, "invalid_parameter", "32")


def test_a_long_query_is_read_whole_or_refused(daemon):
    path = "/v1/jobs?labels={}&colour=red"
    assert "colour" in daemon.post(path.format("a" * 24_000), b"[[1]]").json()["detail"]
    too_long = daemon.post(path.format("a" * 31_000), b"[[1]]")
    assert_problem(too_long, 400, "invalid_parameter", "too long")


def test_a_target_may_be_a_whole_url(daemon, job):
    status, answer = ask(daemon, f"GET HTTP://localhost:80{job}?wait=0", "Host: example.net")
    assert status == 200 and "result" in answer
    status, answer = ask(daemon, f"GET http://example.net{job}", "Host: localhost")
    assert (status, answer["code"]) == (403, "host_not_allowed")


@pytest.mark.parametrize("order", [1, -1])
def test_the_lines_of_a_list_are_joined(daemon, order):
    preferences = ["Prefer: handling=lenient", "prefer: wait=60"][::order]
    status, answer = ask(daemon, "POST /v1/jobs", "Host: localhost", *preferences, body=b"[[2]]")
    assert status == 200 and answer["result"]["eigenvalues"] == [2]
    types = ["Accept: text/csv;q=0.1", "Accept: application/json"][::order]
    status, answer = ask(daemon, f"GET /v1/jobs/{answer['id']}/result", "Host: localhost", *types)
    assert status == 200 and answer["eigenvalues"] == [2]


@pytest.mark.parametrize("name", ["Host", "Origin", "Authorization", "Idempotency-Key"])
def test_two_values_of_a_single_header_are_refused(daemon, name):
    status, problem = ask(daemon, "GET /v1/jobs", f"{name}: localhost", f"{name}: other")
    assert (status, problem["code"]) == (400, "invalid_header") and name in problem["detail"]


def test_an_unknown_encoding_is_told_the_known_ones(daemon):
    response = daemon.post("/v1/jobs", b"[[1]]", {"Content-Encoding": "br"})
    assert_problem(response, 415, "unsupported_encoding")
    assert response.headers["Accept-Encoding"] == "gzip, deflate"


def test_a_number_that_overflows_is_not_finite(daemon):
    for body in b"[[1e999]]", b'{"matrix": [[1]], "b": [[-1e999]]}':
        assert_problem(daemon.post("/v1/jobs", body), 422, "not_finite", "1e999")


@pytest.mark.parametrize("end", ["?wait=1", "/result?select=1,2", "/eigenvectors.csv"])
def test_compressed_text_is_the_same_text(daemon, job, end):
    _, plain = download(daemon, job + end, None, AFAR)
    headers, packed = download(daemon, job + end, "br, gzip", AFAR)
    assert headers["Content-Encoding"] == "gzip" and "Accept-Encoding" in headers["Vary"]
    assert gzip.decompress(packed) == plain and len(packed) < 0.6 * len(plain)


@pytest.mark.parametrize(
    "end, accepted, headers, compressed",
    [
        ("/result?select=1,9", "gzip", {}, False),
        ("/result?select=1,9", "gzip, identity;q=0.5", {}, True),
        ("/result?select=1,9", "*", {"Forwarded": "for=192.0.2.1"}, True),
        ("/result?select=1,9", "*, gzip;q=0", AFAR, False),
        ("/result?select=1,9", "gzip;q=0.5, identity", AFAR, False),
        ("/result?select=1,9", "br", AFAR, False),
        ("/events?select=1,9", "gzip", AFAR, False),
        ("/eigenvectors.npy", "gzip", AFAR, False),
        ("", "gzip", AFAR, False),
    ],
)
def test_gzip_is_used_where_it_saves_time(daemon, job, end, accepted, headers, compressed):
    answered, body = download(daemon, job + end, accepted, headers)
    assert ("Content-Encoding" in answered) == body.startswith(b"\x1f\x8b") == compressed
