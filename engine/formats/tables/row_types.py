"""The types of row, and the words that people use for them."""

from engine.formats.tables.grid import Cell, text_of
from engine.formats.tables.titles import normalise_word

DEPOT, PICKUP, DELIVERY, END = "depot", "pickup", "delivery", "end"
_WORDS = {
    DEPOT: "depot warehouse base yard hub garage deposito lager start startdepot",
    PICKUP: "pickup pickups pick p pu collection collect origin abholung collecte recogida",
    DELIVERY: "delivery deliveries deliver d del dropoff drop destination lieferung livraison "
    "entrega",
    END: "end enddepot finish",
}
_TYPES = {word: row_type for row_type, words in _WORDS.items() for word in words.split()}


def type_of(cell: Cell) -> str | None:
    """Return DEPOT, PICKUP, DELIVERY or END for the word in a cell, or None if it is unknown."""
    return _TYPES.get(normalise_word(text_of(cell)[:40]))
