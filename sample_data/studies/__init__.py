"""The ready-made studies, each of which repeats a table of one of the papers."""

from pathlib import Path


def _order(path: Path) -> tuple[int, int]:
    paper, _, table = path.stem.split("-")
    return ("aziez", "naccache", "ropke", "furtado").index(paper), int(table)


STUDIES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"), key=_order)}
"""By the name that the command and the links use. It never changes once released."""
