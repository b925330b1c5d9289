"""The registry of arc formulations."""

from engine.formulations import (
    furtado,
    lu_dessouky,
    representatives,
    ropke1,
    ropke2,
    three_index,
    two_index,
)
from engine.registry.entry import registry

FORMULATIONS = registry(
    module.FORMULATION
    for module in (three_index, two_index, representatives, ropke1, ropke2, furtado, lu_dessouky)
)
