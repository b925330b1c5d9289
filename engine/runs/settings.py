"""How to solve. What to solve, the fleet included, is in the Instance."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from engine.errors import InputError

LONGEST_RUN = 1e9
WIDEST_CONE = 3.2
"""In radians to either side, so that this one takes in every direction."""
RequestOrder = Literal["given", "worst", "best", "exact"]
LocalSearch = Literal["start", "best", "update", "all"]
TreeSearch = Literal["solver", "best-bound"]


class Settings(BaseModel):
    """The choices for one run. None stands for whatever works best for the method.

    `preprocess`, `cuts`, `liftings` and `operators` take "all", "none", names with commas, or a
    sequence.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    method: str = "auto"
    solver: str | None = None
    preprocess: tuple[str, ...] | Literal["all"] | None = None
    cuts: tuple[str, ...] | Literal["all"] | None = None
    route_labels: bool | None = None
    request_order: RequestOrder | None = None
    liftings: tuple[str, ...] | Literal["all"] | None = None
    as_pdptw: bool | None = None
    tree_search: TreeSearch | None = None
    preset: str | None = None
    operators: tuple[str, ...] | Literal["all"] | None = None
    local_search: LocalSearch | None = None
    iterations: int | None = Field(default=None, ge=1, le=10**12)
    sectors: int | None = Field(default=None, ge=1, le=360)
    slim_cone: float | None = Field(default=None, ge=0, le=WIDEST_CONE)
    wide_cone: float | None = Field(default=None, ge=0, le=WIDEST_CONE)
    perturbation_sectors: int | None = Field(default=None, ge=1, le=360)
    perturbation_cone: float | None = Field(default=None, ge=0, le=WIDEST_CONE)
    reach: float | None = Field(default=None, ge=0, le=1)
    step_seconds: float | None = Field(default=None, gt=0, le=LONGEST_RUN)
    single_cuts: bool = False
    """Whether the root loop solves again after every cut, so that a class can follow it."""
    warm_start: bool = True
    root_only: bool = False
    time_limit: float = Field(default=60.0, gt=0, le=LONGEST_RUN, allow_inf_nan=False)
    memory_limit: float = Field(default=4.0, ge=0.5, le=1e6, allow_inf_nan=False)
    """In GB. Only the route formulation could come near it."""
    threads: int | None = Field(default=None, ge=1, le=256)
    seed: int = 0

    def __init__(self, **choices: Any) -> None:
        try:
            super().__init__(**choices)
        except ValidationError as error:
            problem = error.errors()[0]
            setting = str(problem["loc"][0]).replace("_", " ")
            raise InputError(
                f"The {setting} cannot be {problem['input']!r}: {problem['msg'].lower()}."
            ) from None

    def replace(self, **changes: Any) -> "Settings":
        """A copy with these changes, validated like any other."""
        return Settings(**{**dict(self), **changes})

    @field_validator("preprocess", "cuts", "liftings", "operators", mode="before")
    @classmethod
    def _split_names(cls, names: Any) -> Any:
        if not isinstance(names, str):
            return names
        words = tuple(word.strip().lower() for word in names.split(",") if word.strip())
        if words == ("all",):
            return "all"
        return () if words == ("none",) else words
