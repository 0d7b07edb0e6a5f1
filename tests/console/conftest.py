import pytest
from browser import Page, start_chromium
from harness import Daemon


@pytest.fixture(scope="session")
def driver():
    with start_chromium() as started:
        yield started


@pytest.fixture
def start(driver):
    """Starts daemons. Each has a port of its own, so the browser remembers nothing of it."""
    daemons = []

    def start_daemon(*flags, **options):
        daemons.append(Daemon("--threads", 1, *flags, **options).start())
        return daemons[-1]

    yield start_daemon
    driver.get("about:blank")
    for daemon in daemons:
        daemon.__exit__(None)


@pytest.fixture
def daemon(start):
    return start()


@pytest.fixture
def tab(driver):
    """An exception or a violation of the security policy fails the test."""
    page = Page(driver)
    page.emulate()
    yield page
    assert page.complaints() == []


@pytest.fixture
def page(tab, daemon):
    return tab.open(daemon.url)


@pytest.fixture
def key(tmp_path):
    (tmp_path / "keys").write_text("a-key-for-this-test-only\n")
    return "a-key-for-this-test-only"


@pytest.fixture
def locked(key, tmp_path):
    return "--api-keys-file", tmp_path / "keys"
