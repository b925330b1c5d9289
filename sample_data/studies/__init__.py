"""The ready-made studies, each of which repeats a table of one of the papers."""

from pathlib import Path


def _order(path: Path) -> tuple[int, int]:
    """Return a sort key that orders the studies by paper, and then by the number of the table."""
    paper, _, table = path.stem.split("-")
    return ("aziez", "naccache", "ropke", "furtado").index(paper), int(table)


STUDIES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"), key=_order)}
"""The path of each study, by its name in commands and links. A released name never changes."""
