import importlib
import os
import sys
from pathlib import Path

import pytest
from installing import copy_of, pip

from harness import JACOBID, Daemon


@pytest.fixture(scope="session")
def daemon():
    with Daemon("--workers", 2, "--threads", 2) as running:
        yield running


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """Where the Python package is installed, from a wheel. Child processes find it too."""
    folder = tmp_path_factory.mktemp("python")
    pip("wheel", "--wheel-dir", folder, copy_of("python", folder))
    pip("install", "--target", folder / "site", *folder.glob("jacobid-*-py3-none-any.whl"))
    os.environ["PATH"] = f"{Path(JACOBID).parent}:{os.environ['PATH']}"
    os.environ["PYTHONPATH"] = str(folder / "site")
    sys.path.insert(0, str(folder / "site"))
    return folder / "site"


@pytest.fixture(scope="session")
def jacobid(site):
    return importlib.import_module("jacobid")


@pytest.fixture(params=["here", "on a daemon"])
def solver(request, jacobid):
    if request.param == "here":
        return jacobid
    return jacobid.Client(request.getfixturevalue("daemon").url)
