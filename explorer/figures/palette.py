"""The colours of the figures, from the theme file.

Figures use the light ones. On a dark page the chart widget swaps them by `DARK`, in the browser,
which alone knows the visitor's theme for certain.
"""

import tomllib
from pathlib import Path

THEME_FILE = Path(__file__).resolve().parents[1] / "theme.toml"
_theme = tomllib.loads(THEME_FILE.read_text(encoding="utf-8"))["theme"]
_light, _dark = _theme["light"], _theme["dark"]

INK: str = _light["textColor"]
MUTED: str = _light["grayColor"]
WASH: str = _light["secondaryBackgroundColor"]
GRID: str = _light["borderColor"]
PAPER: str = _light["backgroundColor"]
BLUE: str = _light["blueColor"]
ORANGE: str = _light["orangeColor"]
SERIES: tuple[str, ...] = tuple(_light["chartCategoricalColors"])
GREEN, PINK, GOLD = SERIES[2:5]

DARK: dict[str, str] = {
    **{colour: _dark[name] for name, colour in _light.items() if isinstance(colour, str)},
    **dict(zip(SERIES, _dark["chartCategoricalColors"], strict=True)),
}


def series_colour(index: int) -> str:
    """The colour of a route or a configuration, by its position. It is the same in every figure."""
    return SERIES[index % len(SERIES)]
