"""Draws pivot sequences as SVG, each as its matrix M_O."""

from typing import Any, Callable

Pairs = list[list[int]]
Analyze = Callable[[int, str], dict[str, Any]]

CELL = 27
MARGIN = 22
HEADING = 40
INK = "#1c2330"
FAINT = "#59636e"
STEP_COLOURS = (255, 244, 200), (233, 120, 60)
ROUND_COLOURS = (232, 243, 252), (96, 158, 214)


def text(x: float, y: float, words: object, size: int = 12, more: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" font-size="{size}"{more}>{words}</text>'


def shade(colours: tuple[tuple[int, ...], ...], share: float) -> str:
    channels = (round(low + share * (high - low)) for low, high in zip(*colours))
    return "#" + "".join(f"{channel:02x}" for channel in channels)


def cell(row: int, column: int, fill: str, numbers: list[int]) -> str:
    """Shows the first of `numbers`, and a dot for each further one."""
    x, y = (column - 1) * CELL, (row - 1) * CELL
    parts = [f'<rect x="{x}" y="{y}" width="{CELL - 1}" height="{CELL - 1}" fill="{fill}"/>']
    parts += [text(x + 13, y + 17, number) for number in numbers[:1]]
    for k in range(1, len(numbers)):
        parts.append(f'<circle cx="{x + CELL - 5 * k}" cy="{y + 4}" r="2"/>')
    return "".join(parts)


def parallel_steps(pairs: Pairs) -> list[int]:
    free_from: dict[int, int] = {}
    steps = []
    for i, j in pairs:
        steps.append(max(free_from.get(i, 0), free_from.get(j, 0)))
        free_from[i] = free_from[j] = steps[-1] + 1
    return steps


def triangle(pairs: Pairs, times: list[int], upper: bool) -> list[str]:
    visits: dict[tuple[int, int], list[int]] = {}
    for (i, j), time in zip(pairs, times):
        visits.setdefault((i, j) if upper else (j, i), []).append(time)
    colours = STEP_COLOURS if upper else ROUND_COLOURS
    return [cell(*place, shade(colours, at[0] / max(times)), at) for place, at in visits.items()]


def panel(blocks: int, title: str, note: str, pairs: Pairs, with_rounds: bool) -> str:
    middle = blocks * CELL / 2
    parts = [
        text(middle, -24, title, 14, ' font-weight="bold"'),
        text(middle, -8, note, 12, f' fill="{FAINT}"'),
        *(cell(k, k, "#d5d9de", []) for k in range(1, blocks + 1)),
        *triangle(pairs, list(range(len(pairs))), upper=True),
    ]
    if with_rounds:
        parts += triangle(pairs, parallel_steps(pairs), upper=False)
    return "\n".join(parts)


def sheet(title: str, panels: list[str], blocks: int, across: int) -> str:
    """The background is opaque, so that the picture reads on a dark page too."""
    pitch = blocks * CELL + MARGIN
    width = MARGIN + across * pitch
    height = MARGIN // 2 + -(-len(panels) // across) * (pitch + HEADING)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
        f'text-anchor="middle" fill="{INK}">',
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="#fff"/>',
    ]
    for k, content in enumerate(panels):
        x = MARGIN + k % across * pitch
        y = MARGIN // 2 + HEADING + k // across * (pitch + HEADING)
        lines.append(f'<g transform="translate({x} {y})">\n{content}\n</g>')
    return "\n".join([*lines, "</svg>\n"])


def orderings(analyze: Analyze, names: list[str]) -> str:
    blocks = 8
    panels = []
    for name in names:
        answer = analyze(blocks, name)
        note = f"{answer['class']}, {answer['parallel_steps']} parallel steps"
        panels.append(panel(blocks, name, note, answer["pairs"], with_rounds=True))
    return sheet("The named strategies on eight blocks", panels, blocks, across=3)


def witness(analyze: Analyze) -> str:
    blocks = 6
    answer = analyze(blocks, "modulus")
    names = answer["witness"]["permutation"]
    renamed = [sorted([names[i - 1], names[j - 1]]) for i, j in answer["pairs"]]
    moves = [("modulus", "as given", answer["pairs"])]
    if renamed != answer["pairs"]:
        moves.append(("rename", "to " + ", ".join(map(str, names)), renamed))
    for link in answer["witness"]["chain"]:
        if link["relation"] == "shift":
            moves.append(("shift", f"{link['shift']} pairs to the back", link["pairs"]))
        else:
            moves.append(("transpose", "pairs that commute", link["pairs"]))
    panels = [panel(blocks, *move, with_rounds=False) for move in moves]
    return sheet("From modulus to a serial ordering", panels, blocks, across=min(len(panels), 4))
