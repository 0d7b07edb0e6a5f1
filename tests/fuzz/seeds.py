"""Writes each target's first inputs, the example jobs in every format, to FOLDER/TARGET/."""
import base64
import gzip
import io
import json
import lzma
import random
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse

from reading import saved
from sheets import random_sheet
from test_containers import mat, npz, tarred, workbook, zipped
from test_texts import COMPLEX_SPELLINGS, REFUSALS, SPELLINGS

EXAMPLES = Path(__file__).parents[2] / "api" / "examples"
NO_HINTS = b"\0"  # The readers' targets take their hints from the last byte.

FILES = {path.name: path.read_bytes() for path in sorted(EXAMPLES.glob("*.*"))}
A = np.array(json.loads(FILES["beam.json"])["matrix"])[:3, :3]
STRATEGIES = [
    "modulus",
    {"name": "quasi-cyclic", "seed": 7, "reverse": True, "permutation": [2, 1, 3], "shift": 1},
    {"pairs": [[1, 2], [2, 3], [1, 3]]},
]


def npy(array, version=(1, 0)):
    file = io.BytesIO()
    np.lib.format.write_array(file, array, version)
    return file.getvalue()


def encoded(values):
    return [json.dumps(value).encode() for value in values]


def form(**parts):
    head = b'--x\r\nContent-Disposition: form-data; name="%s"; filename="f"\r\n\r\n%s\r\n'
    body = b"".join(head % (name.encode(), content) for name, content in parts.items())
    return b'multipart/form-data; boundary="x"\n' + body + b"--x--\r\n"


def members(body):
    archive = zipfile.ZipFile(io.BytesIO(body))
    names = [name for name in archive.namelist() if "theme" not in name and "docProps" not in name]
    return b"@@@@".join(name.encode() + b"\n" + archive.read(name) for name in names)


def packed():
    sparse = [scipy.sparse.csr_matrix(A).asformat(kind) for kind in ("csc", "coo", "dia", "bsr")]
    return [
        *(saved(lambda file: scipy.sparse.save_npz(file, one)) for one in sparse),
        npz(matrix=A, select=[1, 2], labels=["a", "b", "c"]),
        workbook(K=[["a", "b"], [1, "=A1"], [pd.Timestamp(2024, 1, 1), True]], M=A.tolist()),
        workbook(K=A.tolist()),
        zipped({"m/m.mtx": FILES["beam-lumped.mtx"], "m/m.txt": b"1 2\n2 1\n"}),
    ]


def seeds():
    markets = [
        FILES["beam.mtx"],
        b"%%MatrixMarket matrix array real symmetric\r\n%\r\n2 2\r\n1.0D+0\r\n0.5-100\r\n+2\r\n",
        b"%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 2\n2 1\n",
    ]
    arrays = [npy(A), npy(np.asfortranarray(A, ">f4"), (2, 0)), npy(A.astype("<i8"), (3, 0))]
    sheets = [random_sheet(random.Random(seed)) for seed in range(24)]
    tables = [FILES["covariance.csv"], b'"1,234.5";"a\nb"\n# c\n1.0e+03 *\n1 234,5;NA\n']
    tables += [sheet.save().decode(sheet.encoding).encode() for sheet in sheets]
    matrices = [
        A.tolist(),
        {"format": "coordinate", "n": 2, "base": 1, "rows": [1], "cols": [2], "values": [0.5]},
        {"format": "csv", "data": ",\U0001d6fc\n\xe9,1\n"},
        {"format": "matrix-market", "data": markets[1].decode()},
        {"format": "npy", "data": base64.b64encode(arrays[0]).decode()},
    ]
    jobs = [FILES[name] for name in ("graded.json", "signature.json", "strategy.json")]
    jobs += encoded({"matrix": m, "b": m, "select": [1, 1], "order": "ascending"} for m in matrices)
    jobs += encoded({"matrix": A.tolist(), "block_size": 1, "strategy": s} for s in STRATEGIES)
    wrapped = [gzip.compress(markets[2], mtime=0), jobs[3].decode().encode("utf-16")]
    routes = [{"blocks": 3, "strategy": s, "rho": 0.5} for s in STRATEGIES]
    routes += [{"blocks": 3, "a": s, "b": "row-cyclic"} for s in STRATEGIES]
    routes += [
        {"partition": [1, 2, 1], "strategy": "modulus", "seed": 1, "matrix": True},
        {"partition": [1, 1], "strategy": "modulus", "transformations": [[[0, 1], [1, 0]]]},
    ]
    texts = SPELLINGS + COMPLEX_SPELLINGS + [text for text, _ in REFUSALS if len(text) < 500]
    frame = pd.DataFrame(A, list("abc"), list("abc"))
    frames = [frame.to_json(orient=kind) for kind in ("columns", "records", "split", "table")]
    frames += [frame.to_json(orient="records", lines=True)]
    wrapped += [lzma.compress(markets[2]), gzip.compress(tarred({"a": arrays[0]})), *packed()]
    versions = [{"format": "4"}, {}, {"do_compression": True}]
    return {
        "text": [text.encode() + NO_HINTS for text in texts if isinstance(text, str)],
        "json_frame": [text.encode() + NO_HINTS for text in frames],
        "members": [members(body) + NO_HINTS for body in packed()],
        "mat_framing": [mat(options, A=A, n=3) + NO_HINTS for options in versions],
        "matrix_market": [seed + NO_HINTS for seed in markets],
        "npy": [seed + NO_HINTS for seed in arrays],
        "table": [seed + NO_HINTS for seed in tables],
        "json_matrix": [seed + NO_HINTS for seed in encoded(matrices)],
        "request": jobs + wrapped + arrays + [sheet.save() for sheet in sheets[:6]],
        "form": [
            form(matrix=markets[2], b=wrapped[0], select=b"1,2"),
            form(matrix=arrays[0], options=b'{"vectors": false}', labels=b"a,b,c"),
        ],
        "query": [
            b"select=1,2\nvectors=false\nlabels",
            b"partition=[2,2]\nmethod=jacobi\ntolerance=1e-9\ntriangle=upper\ndelimiter=comma",
            *(b"block_size=1\nstrategy=" + s for s in encoded(STRATEGIES[1:])),
        ],
        "strategy": encoded(routes),
    }


for target, inputs in seeds().items():
    folder = Path(sys.argv[1]) / target
    folder.mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(inputs):
        (folder / f"seed-{number}").write_bytes(content)
