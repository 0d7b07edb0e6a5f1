"""The yardstick: numpy.linalg.eigh behind FastAPI, with no queue, no store and no validation."""
import json

import fastapi
import numpy

app = fastapi.FastAPI()


@app.post("/v1/jobs")
async def decompose(request: fastapi.Request):
    job = json.loads(await request.body())
    spectrum, basis = numpy.linalg.eigh(numpy.array(job["matrix"]))
    answer = {"result": {"eigenvalues": spectrum.tolist(), "eigenvectors": basis.T.tolist()}}
    return fastapi.Response(json.dumps(answer), media_type="application/json")
