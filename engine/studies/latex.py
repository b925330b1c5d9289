"""A study's tables and curves as LaTeX, to be read into a paper."""

from engine.studies.curves import Curves
from engine.studies.tables import StudyTable

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"\N{EN DASH}": "--", "*": "{*}", "\n": " ", "\r": " "}
)
_COLOURS = ("blue", "red", "teal", "violet", "orange", "cyan", "black", "purple", "olive", "brown")
_DASHES = ("solid", "dashed", "dotted", "dashdotted")


def latex_table(table: StudyTable) -> str:
    """Return the LaTeX source of a table. One that is wider than the page is scaled down to fit."""
    lines = [r"\toprule"]
    if any(group for group, _ in table.spans):
        cells = []
        rules = []
        column = 1
        for group, width in table.spans:
            cells.append(rf"\multicolumn{{{width}}}{{c}}{{{_escaped(group)}}}")
            if group:
                rules.append(rf"\cmidrule(lr){{{column}-{column + width - 1}}}")
            column += width
        lines += [" & ".join(cells) + r" \\", " ".join(rules)]
    lines += [
        _line([heading.title for heading in table.heads]),
        r"\midrule",
        *map(_line, table.texts),
    ]
    alignment = "".join("l" if heading.decimals is None else "r" for heading in table.heads)
    return _joined(
        r"% Needs \usepackage{booktabs} and \usepackage{graphicx}.",
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_escaped(f'{table.caption}. {table.note}'.strip())}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{alignment}}}",
        *lines,
        r"\bottomrule",
        r"\end{tabular}}",
        r"\end{table}",
    )


def latex_curves(curves: Curves) -> str:
    """Return the LaTeX source of a pgfplots figure of the curves."""
    plots = []
    ticks = ",".join(f"{tick:g}" for tick in curves.log_ticks)
    for k, (name, points) in enumerate(curves.steps.items()):
        style = f"const plot, thick, {_COLOURS[k % len(_COLOURS)]}, {_DASHES[k % len(_DASHES)]}"
        coordinates = " ".join(f"({x:.7g},{y:.6g})" for x, y in points)
        plots += [
            rf"\addplot[{style}] coordinates {{{coordinates}}};",
            rf"\addlegendentry{{{_escaped(name)}}}",
        ]
    return _joined(
        r"% Needs \usepackage{pgfplots}.",
        r"\begin{figure}",
        r"\centering",
        r"\begin{tikzpicture}",
        r"\begin{axis}[",
        f"  xlabel={{{_escaped(curves.x_title)}}}, ylabel={{{_escaped(curves.y_title)}}},",
        f"  xmode=log, xtick={{{ticks}}}, xticklabels={{{ticks}}}," if ticks else "  xmode=normal,",
        f"  enlarge x limits=false, ymin=0, ymax={1.03 * max(1, curves.y_max):g},",
        "  legend pos=outer north east, legend cell align=left]",
        *plots,
        r"\end{axis}",
        r"\end{tikzpicture}",
        rf"\caption{{{_escaped(curves.caption)}}}",
        r"\end{figure}",
    )


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES)


def _line(cells: list[str]) -> str:
    return " & ".join(map(_escaped, cells)) + r" \\"


def _joined(*lines: str) -> str:
    return "\n".join(lines) + "\n"
