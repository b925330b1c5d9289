"""The colours of the figures, read from the theme file.

Figures are built with the light colours. On a dark page, the chart widget replaces them using
`DARK`. It does so in the browser, because only the browser knows the visitor's theme for certain.
"""

import tomllib
from pathlib import Path

THEME_FILE = Path(__file__).resolve().parents[1] / "theme.toml"
_theme = tomllib.loads(THEME_FILE.read_text(encoding="utf-8"))["theme"]
_light, _dark = _theme["light"], _theme["dark"]

INK: str = _light["textColor"]
MUTED: str = _light["grayColor"]
LIGHT_GREY: str = _light["secondaryBackgroundColor"]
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
"""Maps each colour of the light theme to its counterpart in the dark theme."""


def series_colour(index: int) -> str:
    """Return the colour of the route or configuration at this index, the same in all figures."""
    return SERIES[index % len(SERIES)]
