"""Pastes, displays, tables and sparse lists: each is read exactly, or refused for its cause."""
import io
import json
import random

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

from reading import A, H, TALL, saved

ROWS = "4 1 0.5\n1 3 0.25\n0.5 0.25 2\n"
CSV = ROWS.replace(" ", ",")
MATLAB = "[4 1 0.5; 1 3 0.25; 0.5 0.25 2]"
LISTS = "[[4, 1, 0.5], [1, 3, 0.25], [0.5, 0.25, 2]]"
R_VECTOR = "c(4, 1, 0.5, 1, 3, 0.25, 0.5, 0.25, 2)"
LATEX = (
    r"\begin{pmatrix} 4 & 1 & \frac12 \\ 1 & 3 & \tfrac{1}{4} \\[2pt] .5 & 1/4 & 2 \end{pmatrix}"
)
LOWER = "1 1 4\n2 1 1\n3 1 0.5\n2 2 3\n3 2 0.25\n3 3 2\n"
STATA = """\
(obs=74)

             |        a        b
-------------+------------------
           a |   4.0000
           b |   1.0000   3.0000
           c |   0.5000   0.2500

             |        c
-------------+---------
           c |   2.0000
"""
DMIG = """\
$ stiffness
DMIG    KAAX           0       6       2       0                       3
DMIG*   KAAX                           7               1
*                      7               1 4.000000000D+00
DMIG    KAAX           7       2               7       1      1.        +A
+A             7       2    .3+1
DMIG,KAAX,9,0,,7,1,5.-1,
,7,2,.25,,9,0,2.
GRID           7              0.      0.      0.
"""

SPELLINGS = [
    MATLAB,
    f"A = {MATLAB};",
    f"% stiffness\nn = 3;\nA = {MATLAB}; % kN/m\n",
    "A = [ ...\n4, 1, ...\n 1/2 % first\n1,3,25d-2;\n0.5 .25 +2.;\n];\n",
    "[[4 1 0.5]; [1 3 0.25]; [0.5 0.25 2]]",
    "K = 0.25*[16 4 2; 4 12 1; 2 1 8]",
    "K = [16 4 2; 4 12 1; 2 1 8] / 4;",
    f">> A = {MATLAB}\n\nA =\n\n{ROWS}\n>> ",
    f"Stiffness matrix\n\n{MATLAB}\n\nSource: a test\n",
    f"```\n{MATLAB}\n```\n",
    str(A),
    repr(A),
    repr(np.matrix(A)),
    f">>> A\n{A!r}\n>>> ",
    f"Out[3]: \n{A!r}\n",
    f"import numpy as np\nA = np.array({LISTS}, dtype=np.float64)\nprint(A)\n",
    LISTS.replace("]]", ",],]"),
    "((4, 1, .5), (1, 3, .25), (.5, .25, 2))",
    "[[4, 1, Fraction(1, 2)], [1, 3, 1/4], [np.float64(0.5), 0.25, 2]]",
    f"Matrix([\n{LISTS[1:]})",
    "matrix(\n[['4.0', '1.0', '0.5'],\n ['1.0', '3.0', '0.25'],\n ['0.5', '0.25', '2.0']])",
    "[4.0   1.0   0.5]\n[1.0   3.0  0.25]\n[0.5  0.25   2.0]\n",
    "A = Float64[4 1 1//2; 1 3 1//4; 5f-1 0.25 2]",
    f"julia> A\n3×3 Matrix{{Float64}}:\n{ROWS}",
    "Out[2]= {{4, 1, 1/2}, {1, 3.`, 2.5*^-1}, {0.5`20., 1/4, 2}}",
    "m = {{4, 1, 1/2},\n {1, 3, 1/4}, {1/2, 1/4, 2}} // MatrixForm",
    f"A <- matrix({R_VECTOR}, nrow = 3, byrow = TRUE)",
    f"structure({R_VECTOR}, dim = c(3L, \n3L))",
    "rbind(c(4, 1, .5), c(1, 3, .25),\n      c(.5, .25, 2))",
    "     [,1] [,2]\n[1,]  4.0 1.00\n[2,]  1.0 3.00\n[3,]  0.5 0.25\n"
    "     [,3]\n[1,] 0.50\n[2,] 0.25\n[3,] 2.00\n",
    LATEX,
    f"$$\n\\mathbf{{A}} = {LATEX}.\n$$\n",
    r"\[ K = \frac{1}{4} \left[ \begin{array}{cc|c} 16&4&2 \\ \hline 4&12&1 \\ 2&1&8 \\"
    r"\end{array} \right] \]",
    f"A =\n\n{ROWS}\n",
    "A =\n\n   1.0e+03 *\n\n  0.0040 0.0010 0.0005\n 0.001 0.003 0.00025\n 0.0005 0.00025 0.002\n",
    "A = 3×3\n10^-2 ×\n400 100 50\n100 300 25\n50 25 200\n",
    "A =\n\n Columns 1 and 2:\n\n 4 1\n 1 3\n 1/2 1/4\n\n Column 3:\n\n 1/2\n 1/4\n 2\n\n",
    STATA,
    "[0,1]\t[1,2]\t[2,3]\n" + ROWS.replace(" ", "\t"),
    "K =\n[0] 4 1 0.5\n[1] 1 3 0.25\n[2] 0.5 0.25 2\n",
    f"Results 2023, 2024\n\n{ROWS}Source: [1]\n",
    "4 1 1/2\n1 3 1/4\n1/2 1/4 2\n",
    pd.DataFrame(A).to_string(line_width=15),
    pd.DataFrame(A, list("abc"), list("abc")).to_string(line_width=15),
    f"3\n{ROWS}",
    f"3 3\n{CSV}",
    "3\n4\n1 3\n1/2 1/4 2\n",
    "3\na 4 1 0.5\nb 1 3 0.25\nc 0.5 0.25 2\n",
    ",2020/21,2021/22,2022/23\n2020/21,4,1,.5\n2021/22,1,3,.25\n2022/23,.5,.25,2\n",
    LOWER,
    f"3 3 6\n{LOWER}",
    f"Stiffness\n3\n{LOWER}\nEnd of file\n",
    "row,col,value\n0,0,4\n0,1,1\n0,2,.5\n1,1,3\n1,2,.25\n2,2,2\n",
    LOWER.replace(" ", ";").replace(".", ","),
    LOWER.replace(" ", "\t").replace(".", ","),
    saved(lambda f: np.savetxt(f, np.loadtxt(io.StringIO(LOWER)))).decode(),
    str(scipy.sparse.csr_matrix(A)),
    "S =\n\nCompressed Column Sparse (rows = 3, cols = 3, nnz = 6 [67%])\n\n"
    + "".join("  ({}, {}) -> {}\n".format(*line.split()) for line in LOWER.splitlines()),
    "-1,1, -1,1, 4\n5,1, -1,1, 1\n5,3, -1,1, .5\n5,1, 5,1, 3\n5,3, 5,1, .25\n5,3, 5,3, 2\n",
    DMIG,
    "x\n8 1 1 6\nRSA 3 3 6 0\n(4I2) (6I2) (F6.2)\n"
    " 1 4 6 7\n 1 2 3 2 3 3\n4.\n1.\n.5\n3.\n.25\n2.\n",
    "Touching\n 3 1 1 1\nrsa 3 3 6 0\n(4I1) (6I1) (1P,6D7.1)\n1467\n123233\n"
    "4.0D+001.0D+005.0D-013.0D+002.5D-012.0D+00\n",
    f"# Created by Octave\n# name: A\n# type: matrix\n# rows: 3\n# columns: 3\n{ROWS}\n\n"
    "# name: n\n# type: scalar\n3\n",
]

COMPLEX_SPELLINGS = [
    str(H),
    repr(H),
    str(H.tolist()),
    saved(lambda f: np.savetxt(f, H)).decode(),
    pd.DataFrame(H).to_csv(),
    "[4+0i 1+1i 0.5-20i;1-1i 3+0i 0.25+0i;0.5+20i 0.25+0i 2+0i]",
    "[4 1 + i 1/2-20*j; 1-im 3 .25; 0.5 + 20.0im .25 2]",
    "{{4, 1 + I, 1/2 - 20 I}, {1 - I, 3, 1/4}, {1/2 + (40 I)/2, 1/4, 2}}",
    "[[4, mpc(real='1.0', imag='1.0'), (0.5 - 20.0j)],"
    " [complex(1, -1), 3, .25], [20j+.5, .25, 2]]",
    r"\begin{bmatrix} 4 & 1+i & \frac12 - 20 i \\ 1-i & 3 & .25 \\ .5+20\,i & .25 & 2\end{bmatrix}",
    "C =\n\n 4.0000 +       0i  1.0000 +  1.0000i  0.5000 - 20.0000i\n"
    " 1.0000 -  1.0000i  3.0000 +       0i  0.2500 +       0i\n"
    " 0.5000 + 20.0000i  0.2500 +       0i  2.0000 +       0i\n",
    "        a       b        c\na 4.0+ 0i 1.00+1i 0.50-20i\nb 1.0- 1i 3.00+0i 0.25+ 0i\n"
    "c 0.5+20i 0.25+0i 2.00+ 0i\n",
    "4\n1-i,3\n0.5+20i,0.25,2\n",
    " (4,0) (1,1) (0.5,-20)\n ( 1, -1) (3,0) (0.25,0)\n (0.5,20) (0.25,0) (2,0)\n",
    "1 1 4 0\n2 1 1 -1\n3 1 0.5 20\n2 2 3 0\n3 2 0.25 0\n3 3 2 0\n",
    "x\n4 1 1 2\nCHA 3 3 6 0\n(4I2) (6I2) (6F6.2)\n 1 4 6 7\n 1 2 3 2 3 3\n"
    "  4.00  0.00  1.00 -1.00  0.50 20.00\n  3.00  0.00  0.25  0.00  2.00  0.00\n",
]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_spellings_give_the_same_entries(reader, end):
    wrong = []
    for texts, expected in [(SPELLINGS, A), (COMPLEX_SPELLINGS, H)]:
        for text in texts:
            found = reader.ask(text.replace("\n", end))
            if "entries" not in found or found["entries"].tolist() != expected.tolist():
                wrong.append(f"{text!r}: {found.get('detail') or found['entries']}")
    assert not wrong, "\n".join(wrong)


def test_a_slip_in_any_spelling_is_never_read_as_a_smaller_matrix(reader):
    rng, wrong = random.Random(1), []
    for text in SPELLINGS:
        places = [k for k in range(len(text)) if text.startswith("0.25", k)]
        for slip in ["0.25*", "#DIV/0!", "O.25", "25%", "0.25 kg", "...", "NaN", "?"] * bool(
            places
        ):
            k = rng.choice(places)
            found = reader.ask(text[:k] + slip + text[k + 4 :])
            if "entries" in found and found["entries"].tolist() != A.tolist():
                wrong.append(repr(text[:k] + slip + text[k + 4 :]))
    assert not wrong, "\n".join(wrong)


REFUSALS = [
    (str(np.eye(40)), "cut short"),
    (repr(np.eye(40)), "cut short"),
    (str(pd.DataFrame(np.eye(80))), "cut short"),
    ("3×3 Matrix{Float64}:\n 4 … 0.5\n ⋮ ⋱ \n 0.5 … 2\n", "cut short"),
    (f"A = 100×100\n{ROWS}", "cut short"),
    (f"{ROWS} ⋮\n", "cut short"),
    (r"\begin{bmatrix} 1 & \cdots \\ \vdots & 1 \end{bmatrix}", "cut short"),
    (f"A = 3×3\n103 ×\n{ROWS}", "factor"),
    (f"2.5 *\n{ROWS}", "factor"),
    (f"{ROWS}* 1e3\n", "factor"),
    (f"K = E*I/L^3 * [\n{ROWS}];\n", "line 1"),
    (f"{MATLAB}'", "'''"),
    (f"K = \\frac{{EI}}{{L^3}}\n{LATEX}", "EI"),
    (f"K =\n\\frac{{EI}}{{L^3}}\n{LATEX}", "not_a_number"),
    (f"\\frac{{EI}}{{L^3}}\n{LATEX}", "EI"),
    (f"{LATEX}\n\\times 10^3", "times"),
    (f"K = k * ...\n{MATLAB}", "k * ..."),
    (f"K = k*\n{ROWS}", "factor"),
    (f"Scale: 1e3 *\n{LOWER}", "line 1"),
    (f"{MATLAB} + eye(3)", "+ eye(3)"),
    (f"A = {MATLAB};\nA(1,1) = 5;\n", "line 2"),
    (f"A = {MATLAB}; A = A * 2;", "A = A * 2"),
    (f"A = {MATLAB};\nB = A * A;\n", "A (3 by 3), B"),
    (f"A = {MATLAB};\nA = {MATLAB};\n", "second time"),
    (f"{MATLAB}\n1 2 3\n", "line 2"),
    ("[1 - 2; 3 4]", "'- 2"),
    ("[1 sqrt(2); sqrt(2) 1]", "sqrt(2)"),
    ("[1 1/2i; 2 1]", "1/2i"),
    ("[1,5 2,5; 2,5 3,5]", "comma"),
    ("A = [[1, 2] [2, 1]]", "commas and blanks"),
    ("[4 1; 1]", "ragged_rows"),
    ("[4 1; 1 3", "cut off"),
    ("[4 NaN; 1 3]", "not_finite"),
    ("matrix(c(1, 2), 2, 2)", "do not fill"),
    ("4\n1 3\n0.5* 0.25* 2*\n", "0.5*"),
    ("4* 1* 0.5*\n3 0.25\n2\n", "line 1"),
    ("#DIV/0!,#DIV/0!,#DIV/0!\n#DIV/0!,3,0.25\n#DIV/0!,0.25,2\n", "#DIV/0!"),
    ("3;0,25;#WERT!\n0,25;2;#WERT!\n#WERT!;#WERT!;#WERT!\n", "#WERT!"),
    ("missing,missing,missing\nmissing,3,0.25\nmissing,0.25,2\n", "missing"),
    ("1.0,0.75,\n0.75,1.0,\n,,\n", "line 3 and column 3 are empty"),
    (",,\n,1.0,0.75\n,0.75,1.0\n", "line 1 and column 1 are empty"),
    ("a,1.0,0.75,\nb,0.75,1.0,\nc,,,\n", "'c'"),
    ("Variable,1,2,3\n2. Income,.45,,\n3. Health,.30,.25,\n4. Mood,.20,.10,.60\n", "diagonal"),
    (".45\n.60 .25\n.20 -.10 .60\n", "diagonal"),
    ("Age\nIncome .45\nHealth .30 .25\nMood .20 .10 .60\n", "diagonal"),
    ("     a    b\nb 1.00     \nc 0.50 0.25\n", "diagonal"),
    (f"4\n{ROWS}", "line 1"),
    (f"{CSV}1 2 3\n", "line 4"),
    ("4,1,0.51,3,0.250.5,0.25,2", "--data-binary"),
    (LOWER + "3 3 2\n", "layout to triplets"),
    (LOWER + "3 x 2\n", "line 7"),
    ("1 1 NaN\n" + LOWER, "NaN"),
    ("5\n1 1 -1.5\n2 1 -1.5\n3 1 -1.5\n4 1 -1.5\n5 1 0.0\n", "counts the lines"),
    ("170 65 1.5\n181 80 2.5\n165 52 3.5\n190 91 4.5\n177 70 1.5\n", "svd"),
    (DMIG.replace(",7,2,.25", ",7,1,.25"), "second time"),
    ("       3       3       6       2KAA     1P,3E23.16\n       1       1       3\n", "OP4"),
    (b"\x18\0\0\0" + b"\3\0\0\0" * 4 + b"KAA     \x18\0\0\0", "OP4"),
    ("x\n3 1 1 1\nRSE 3 1 3 6\n(4I2) (6I2) (6F6.2)\n", "assembled"),
    ("x\n3 1 1 1\nRSA 1 1 1 0\n(4I2) (6I2) (6F6.2)\n 1 2\n 1\n   400\n", "point"),
    ("x\n3 1 1 1\nRSA 1 1 1 0\n(4I2) (6I2) (6F6.2)\n 1 2\n 1\n", "cut off"),
]


@pytest.mark.parametrize("text, word", REFUSALS, ids=range(len(REFUSALS)))
def test_what_may_be_data_is_never_dropped(reader, text, word):
    reader.refuses(text, word)


def test_three_lines_of_whole_numbers_stay_a_table(reader):
    reader.gives("1 1 2\n1 2 3\n2 3 4\n", [[1, 1, 2], [1, 2, 3], [2, 3, 4]])
    reader.gives("row col x\n1 1 2\n1 2 3\n2 3 4\n", [[1, 1, 2], [1, 2, 3], [2, 3, 4]])
    reader.gives("1 1 2.0\n1 2 3.0\n2 3 4.0\n", [[1, 1, 2], [1, 2, 3], [2, 3, 4]])
    reader.gives("1 1 2\n2 2 3\n3 3 4\n", np.diag([2, 3, 4]), layout="triplets")
    reader.gives("1 1 2.0\n2 2 3.0\n3 3 4.0\n", np.diag([2, 3, 4]))
    reader.gives(LOWER + "3 3 2\n", A + np.diag([0, 0, 2]), layout="triplets")


def test_the_report_says_what_was_read_and_passed_over(reader):
    found = reader.gives(f"Table 1,,\n# by hand\n{CSV}\nSource: a test\n", A)
    notes = ["line 1: Table 1", "line 2: # by hand", "line 7: Source: a test"]
    assert found.input == dict(format="table", shape=[3, 3], passed_over=notes, passed_over_count=3)
    found = reader.gives(f"K = 2*{MATLAB}; M = {MATLAB};\n", 2 * A, variable="K")
    assert found.input["variable"] == "K" and found.input["factor"] == "2*"
    assert found.input["passed_over"] == ["M (3 by 3)"]
    reader.gives(f"K =\n\n1 0\n0 1\n\nM =\n\n{ROWS}", A, variable="M")
    reader.refuses(f"K =\n\n1 0\n0 1\n\nM =\n\n{ROWS}", "K (2 by 2), M (3 by 3)")
    reader.refuses("K =\n\n1 0\n0 1\n\nM =\n\n1 x\n2 3\n", "line 8", variable="M")
    reader.refuses(CSV, "unknown_variable", variable="K")
    reader.gives(f"K = \\frac{{1}}{{2}}\n{LATEX}", A / 2)
    reader.gives(f"K = 2 *\n{MATLAB}", 2 * A)


def test_labels_are_kept(reader):
    names = 'list(c("a", "b\\"", "c"), NULL)'
    assert reader.gives(f"matrix({R_VECTOR}, 3, dimnames = {names})", A).labels == ["a", 'b"', "c"]
    assert reader.gives(STATA, A).labels == ["a", "b", "c"]
    assert reader.gives(DMIG, A).labels == ["node 7 dof 1", "node 7 dof 2", "node 9 dof 0"]


def test_zeros_that_are_printed_as_dots(reader):
    reader.gives("2×2 Diagonal{Int64, Vector{Int64}}:\n 4  ⋅\n ⋅  3\n", np.diag([4, 3]))
    reader.gives('2 x 2 sparse Matrix of class "dsCMatrix"\n  a b\na 4 .\nb . 3\n', np.diag([4, 3]))


def test_single_precision_is_marked(reader):
    narrow = (A / 10).astype("f4")
    assert reader.gives(repr(narrow), narrow).input["precision"] == 2**-24
    assert "precision" not in reader.gives(repr(A), A).input


def test_rectangles_and_stacks_are_not_transposed(reader):
    flat = ", ".join(map(str, TALL.T.flat))
    columns = ", ".join(f"c({str(column)[1:-1]})" for column in TALL.T.tolist())
    for text in [str(TALL), f"matrix(c({flat}), ncol = 3)", f"cbind({columns})"]:
        reader.gives(text, TALL)
    reader.gives(repr(np.array([A, 2 * A])), [A, 2 * A])
    square = scipy.sparse.csc_matrix(TALL[:3])
    file = io.StringIO()
    scipy.io.hb_write(file, square)
    reader.gives(file.getvalue(), TALL[:3])
    pages = "\n".join(map(str, np.array([TALL.T, 2 * TALL.T]).flat))
    reader.gives(f"# name: T\n# type: matrix\n# ndims: 3\n 4 3 2\n{pages}\n", [TALL, 2 * TALL])


@pytest.mark.parametrize("rows", [None, list("wxyz")])
@pytest.mark.parametrize("columns", [None, ["mass", "10Y", "x y"]])
def test_a_data_table_keeps_both_kinds_of_label(reader, rows, columns):
    frame = pd.DataFrame(TALL, rows, columns)
    index, header = [list(map(str, axis)) for axis in frame.axes]
    texts = [frame.to_csv(), frame.to_csv(sep=";", decimal=","), "Samples\n\n" + frame.to_csv()]
    texts += [frame.to_json(orient=kind) for kind in ["columns", "split", "table"]]
    texts += [frame.to_csv(index_label="id")] * bool(rows or not columns)
    texts += [frame.to_string()] * (not columns)
    for text in texts:
        found = reader.gives(text, TALL, decimal="comma" if ";" in text else "point")
        assert (found.labels, found.column_labels) == (index, header), text
    for text in [
        frame.to_csv(index=False),
        frame.to_json(orient="records"),
        frame.to_json(orient="records", lines=True),
    ]:
        found = reader.gives(text, TALL)
        assert (found.labels, found.column_labels) == (None, header), text
    assert "transposed" in reader.gives(frame.to_json(orient="index"), TALL.T).warnings


@pytest.mark.parametrize(
    "text, word",
    [
        ("1.5,2\n3,4\n5,x\n", "line 3"),
        ("x,2\n3.5,4\n5,6\n", "line 1"),
        ("1.5*,2*\n3,4\n5,6\n", "line 1"),
        ("1.5,2\n3,4\nn.a.,n.a.\n", "line 3"),
        ("1.5,2\n3,\n5,6\n", "line 2, column 2 is empty"),
        ("1.5\n2,3\n4,5,6\n", "empty"),
        ("a,b,c\n1.5,2,\n3,4,\n", "3 labels"),
        ("5%,1.5,2\n7%,3,4\n", "row_labels"),
        ("1/2020,1.5\n2/2020,3\n3/2020,4\n", "row_labels"),
        ("2 2\n1.5 2\n3 4\n", "size"),
        (LOWER, "layout"),
        ("1.5,2,3", "--data-binary"),
        ('{"a": {"0": 1, "1": null}, "b": {"0": 1, "1": 2}}', "row 2, column 1"),
        ('[{"a": 1, "b": 2}, {"b": 1, "a": 2}]', "order"),
    ],
)
def test_a_data_table_loses_no_row_or_column(reader, text, word):
    reader.refuses(text, word, problem="svd")


def test_numbers_at_the_edge_of_a_data_table_are_data(reader):
    counting = np.arange(1, 13).reshape(4, 3)
    assert (
        "header" in reader.gives(saved(lambda f: np.savetxt(f, counting, "%d")), counting).warnings
    )
    reader.gives("1.5\n2\n3\n", [[1.5], [2], [3]])
    reader.gives("1.5 2 3\n", [[1.5, 2, 3]])
    assert "Total" in reader.gives("a,1\nb,2\nTotal,3\n", [[1], [2], [3]]).warnings
    reader.gives("1,2\n3,4\n", [[1, 2], [3, 4]], problem="svd")
    reader.gives("4 3\n" + saved(lambda f: np.savetxt(f, TALL)).decode(), TALL)
    reader.gives(LOWER, np.tril(A), problem="svd", layout="triplets")
    reader.gives(LOWER, np.loadtxt(io.StringIO(LOWER)), layout="table")
    reader.gives("0.5,1\n" * 20000, [[0.5, 1]] * 20000)
    reader.refuses("0.5,1\n" * 125001, "too_large", "250000", problem="svd")


@pytest.mark.parametrize("kind", ["columns", "index", "records", "split", "table", "values"])
def test_a_square_frame_in_each_orientation(reader, kind):
    names = ["b", "order", "é"]
    found = reader.gives(pd.DataFrame(A, names, names).to_json(orient=kind), A)
    assert (found.labels or found.column_labels) == (None if kind == "values" else names)


def test_a_frame_sorted_on_one_axis_is_refused(reader):
    frame = {"columns": ["a", "b"], "index": ["b", "a"], "data": [[1, 2], [2, 1]]}
    reader.refuses(json.dumps(frame), "same order")
