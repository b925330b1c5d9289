"""The types of row, and the words that people use for them."""

from engine.formats.tables.columns import normalise_word
from engine.formats.tables.grid import Cell, text_of

DEPOT, PICKUP, DELIVERY = "depot", "pickup", "delivery"
_WORDS = {
    DEPOT: "depot warehouse base yard hub garage deposito lager",
    PICKUP: "pickup pickups pick p pu collection collect origin abholung collecte recogida",
    DELIVERY: "delivery deliveries deliver d del dropoff drop destination lieferung livraison "
    "entrega",
}
_ROLES = {word: role for role, words in _WORDS.items() for word in words.split()}


def role_of(cell: Cell) -> str | None:
    """Return DEPOT, PICKUP or DELIVERY for the word in a cell, or None if the word is unknown."""
    return _ROLES.get(normalise_word(text_of(cell)[:40]))
