import pytest
from harness import Daemon, encode


@pytest.fixture(scope="module")
def daemon():
    with Daemon() as started:
        yield started


@pytest.fixture
def listing(daemon):
    return daemon.get("/v1/strategies").json()


@pytest.fixture
def ask(daemon):
    def answer(route, **fields):
        response = daemon.post(f"/v1/strategies/{route}", encode(**fields))
        assert response.status_code == 200, response.text
        return response.json()

    return answer
