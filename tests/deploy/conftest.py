import shutil
import subprocess

import pytest
from shipped import ROOT


@pytest.fixture(scope="session")
def deploy(tmp_path_factory):
    """A copy of deploy/ with new secrets."""
    copy = tmp_path_factory.mktemp("checkout") / "deploy"
    shutil.copytree(ROOT / "deploy", copy, ignore=shutil.ignore_patterns("secrets"))
    subprocess.run([copy / "make-secrets", "eigen.example.org"], check=True)
    return copy
