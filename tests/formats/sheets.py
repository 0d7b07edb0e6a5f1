"""Random tables in the dialects of spreadsheets and scripts, each with the matrix that it means."""
import csv
import io
from dataclasses import dataclass

import numpy as np

WORDS = ["Größe", "mass", "x y", "10Y", 'say "hi"', "a,b", "c;d", "% change", "=1+1", "q_1", "é"]
TITLES = ["Stiffness matrix", "Table 1", "Covariance, 2024", "K (kN/m)", "Run 7 of 12", "[kN/m]"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]


@dataclass
class Sheet:
    matrix: np.ndarray
    labels: list
    cells: list  # Rows of text, with any labels.
    origin: tuple  # Where the first entry stands in `cells`.
    delimiter: str
    quoting: int
    title: str
    newline: str
    encoding: str
    padded: bool

    def save(self):
        rows = ([[self.title], []] if self.title else []) + self.cells + [[], []]
        if self.padded:
            width = max(map(len, rows))
            rows = [row + [""] * (width - len(row)) for row in rows]
        text = io.StringIO()
        dialect = {"delimiter": self.delimiter, "lineterminator": self.newline}
        csv.writer(text, quoting=self.quoting, **dialect).writerows(rows)
        return text.getvalue().encode(self.encoding)


def random_matrix(rng, n):
    kind = rng.choice(["whole", "sixteenths", "normal", "graded"])
    if kind in ("whole", "sixteenths"):
        a = np.array([[rng.randint(-40, 40) for _ in range(n)] for _ in range(n)], float)
        a = a / 16 + 1 / 32 if kind == "sixteenths" else a
    else:
        a = np.array([[rng.gauss(0, 1) for _ in range(n)] for _ in range(n)])
        a *= 10.0 ** rng.randint(-30, 30) if kind == "graded" else 1
    return np.tril(a) + np.tril(a, -1).T


def random_sheet(rng):
    n = rng.randint(3, 7)
    a = random_matrix(rng, n)
    delimiter = rng.choice(",;\t ")
    mark = "." if delimiter == "," else rng.choice(".,")
    spell = rng.choice([repr, "{:.17g}".format, "{:.18e}".format, "{:.16E}".format])
    half = rng.choice(["both"] * 3 + ["lower", "upper"] * (delimiter != " "))
    hidden = {"both": lambda i, j: False, "lower": int.__lt__, "upper": int.__gt__}[half]
    cells = [
        ["" if hidden(i, j) else spell(x).replace(".", mark) for j, x in enumerate(row)]
        for i, row in enumerate(a.tolist())
    ]

    labels = rng.choice([rng.sample(WORDS, n), [str(k) for k in range(n)]])
    if labels[0].startswith("%"):  # A header that starts so is a comment.
        labels.reverse()
    header, index = rng.random() < 0.6, rng.random() < 0.6
    if index:
        cells = [[label, *row] for label, row in zip(labels, cells)]
    if header:
        cells.insert(0, [rng.choice(["", "", "name"])] * index + labels)
    return Sheet(
        matrix=a,
        labels=labels if header or index else None,
        cells=cells,
        origin=(int(header), int(index)),
        delimiter=delimiter,
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        title=rng.choice(["", rng.choice(TITLES)]),
        newline=rng.choice(["\n", "\r\n", "\r"]),
        encoding=rng.choice(ENCODINGS),
        padded=delimiter != " " and rng.random() < 0.5,
    )


def damage(rng, sheet):
    """Spoils one entry, row or column, so that the table no longer holds its matrix."""
    top, left = sheet.origin
    n = len(sheet.matrix)
    filled = [(i, j) for i in range(n) for j in range(n) if sheet.cells[top + i][left + j]]
    i, j = rng.choice(filled)
    whole = len(filled) == n * n  # A triangle less its longest row is still a triangle.
    kind = rng.choice(["", "NaN", "#REF!", "12 kg", "-", "1O"] + ["row", "column"] * whole)
    if kind == "row":
        del sheet.cells[top + i]
    elif kind == "column":
        for row in sheet.cells:
            del row[left + j]
    else:
        sheet.cells[top + i][left + j] = kind
    return kind, i, j
