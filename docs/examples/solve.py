#!/usr/bin/python3
"""A stand-in for numpy.linalg.eigh that also returns proven error bounds."""
import io
import json
import os
import urllib.error
import urllib.request

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

URL = os.environ.get("JACOBID_URL", "http://localhost:8080")
KEY = os.environ.get("JACOBID_KEY")


def call(path: str, body: bytes | None = None) -> bytes:
    headers = {"Authorization": f"Bearer {KEY}"} if KEY else {}
    try:
        with urllib.request.urlopen(urllib.request.Request(URL + path, body, headers)) as answer:
            return bytes(answer.read())
    except urllib.error.HTTPError as refusal:
        raise ValueError(json.load(refusal)["detail"]) from None


def eigh(a: Array) -> tuple[Array, Array, Array]:
    """Returns the eigenvalues, the eigenvectors as columns, and a bound for each eigenvalue."""
    file = io.BytesIO()
    np.save(file, a)
    job = "/v1/jobs/" + json.loads(call("/v1/jobs", file.getvalue()))["id"]
    result = json.loads(call(job + "/result?wait=3600&vectors=false"))
    vectors = np.load(io.BytesIO(call(job + "/eigenvectors.npy")))
    bounds = [np.inf if bound is None else bound for bound in result["error_bounds"]]
    return np.array(result["eigenvalues"]), vectors, np.array(bounds)


if __name__ == "__main__":
    k = np.arange(12)
    hilbert = 1 / (k[:, None] + k + 1)
    values, vectors, bounds = eigh(hilbert)
    print(f"smallest eigenvalue {values[0]:.16e} +- {bounds[0]:.1e}")
    print(f"numpy.linalg.eigh   {np.linalg.eigh(hilbert)[0][0]:.16e}")
