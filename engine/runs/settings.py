"""The settings, which say how to solve. The problem itself, with its fleet, is the Instance."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from engine.errors import InputError

MAX_TIME_LIMIT = 1e9
MAX_CONE_RADIANS = 3.2
"""A cone extends this far on either side of its axis, so the widest covers every direction."""
RequestOrder = Literal["given", "worst", "best", "exact"]
LocalSearch = Literal["start", "best", "update", "all"]
TreeSearch = Literal["solver", "best-bound"]


class Settings(BaseModel):
    """The choices for one run. Pass them as keywords; the object is immutable.

    A setting that is None takes the default of the chosen method, which is given below.
    `Result.settings` shows the values that were used. `mpdptw list` prints the available names.

    `preprocess`, `cuts`, `liftings` and `operators` each take "all", "none", a string of names
    separated by commas, or a sequence of names.

    Attributes:
        method: An arc formulation such as "two-index", or "dondo", "routes", "alns" or "sectors".
            The default, "auto", chooses a method that suits the instance and the other settings.
        solver: The integer solver: "cbc", "highs" or "scip". The default is "cbc", but "highs" for
            "routes" and "scip" for "sectors". The method "auto" chooses its own.
        preprocess: The preprocessing rules of an arc formulation or of "dondo". The default is all.
        cuts: The optional cut families of an arc formulation. The default is all.
        route_labels: For "two-index", whether route labels keep each request on one route. If not,
            lazy constraints do. The default is True.
        request_order: For "arf", how the requests are ordered, which decides the size of the model:
            "given", "worst", "best" (the default) or "exact".
        liftings: For "ropke1", the lifted constraints to use. The default is all.
        as_pdptw: For an arc formulation, whether to transform the instance first, so that each
            request has one pickup. The default is False.
        tree_search: For an arc formulation on SCIP: "solver" (the default) for SCIP's own rules, or
            "best-bound" for best-bound search with branching on the most fractional variable.
        preset: For "alns", the set of parameters: "tuned" (the default) or "paper".
        operators: For "alns", the operators to use. The default is those of the preset.
        local_search: For "alns", which plans local search improves: "start" for the first plan
            only, "best" (the default) for each new best plan, "update" at each update of the
            operator weights, or "all" for both of these.
        iterations: For "alns", the number of iterations after which it stops. The default is that
            of the preset.
        sectors: For "sectors", the number of positions of the sector in one rotation, from 1 to
            360. The default is 12.
        slim_cone: For "sectors", how far the slim cone extends on either side of a tour's axis, in
            radians from 0 to 3.2. The default is 0.5.
        wide_cone: The same for the wide cone. The default is 1.5.
        perturbation_sectors: The same as `sectors`, in the perturbation mode. The default is 6.
        perturbation_cone: The same as `wide_cone`, in the perturbation mode. The default is 1.5.
        reach: For "sectors", how far a stop may be from a tour's centre and still move to that
            tour, as a share of the map's diagonal from 0 to 1. The default is 1.
        step_seconds: For "sectors", the solver's time limit for one sub-problem, in seconds. The
            default is 0.5.
        single_cuts: Whether the cutting-plane loop adds only one cut in each round, so that
            students can follow it. The default is False.
        warm_start: Whether an exact method, or a sub-problem of "sectors", starts from a plan of
            the ALNS. The default is True.
        root_only: Whether to stop after the cutting-plane loop, without the integer search. The
            default is False.
        time_limit: The wall-clock limit for the whole run in seconds, without compilation. The
            default is 60.
        memory_limit: The memory limit of "routes" and "auto" in GB, at least 0.5. No other method
            comes near it. The default is 4.
        threads: The number of threads for "routes" and "auto", from 1 to 256. The default is 2, or
            1 on a machine with one core.
        seed: The seed of every random choice. The default is 0.

    Raises:
        InputError: If a keyword is unknown, or a value has the wrong type or is out of range. The
            names of methods, solvers, rules and so on are checked when the run starts.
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
    slim_cone: float | None = Field(default=None, ge=0, le=MAX_CONE_RADIANS)
    wide_cone: float | None = Field(default=None, ge=0, le=MAX_CONE_RADIANS)
    perturbation_sectors: int | None = Field(default=None, ge=1, le=360)
    perturbation_cone: float | None = Field(default=None, ge=0, le=MAX_CONE_RADIANS)
    reach: float | None = Field(default=None, ge=0, le=1)
    step_seconds: float | None = Field(default=None, gt=0, le=MAX_TIME_LIMIT)
    single_cuts: bool = False
    warm_start: bool = True
    root_only: bool = False
    time_limit: float = Field(default=60.0, gt=0, le=MAX_TIME_LIMIT, allow_inf_nan=False)
    memory_limit: float = Field(default=4.0, ge=0.5, le=1e6, allow_inf_nan=False)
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
        """Return a copy with some settings changed.

        Args:
            **changes: The new values, with the same keywords as the constructor.

        Returns:
            The new settings. This object stays unchanged.

        Raises:
            InputError: If a new value is invalid.
        """
        return Settings(**{**dict(self), **changes})

    @field_validator("preprocess", "cuts", "liftings", "operators", mode="before")
    @classmethod
    def _split_names(cls, names: Any) -> Any:
        """Turn a string of names into a tuple, and interpret "all" and "none"."""
        if not isinstance(names, str):
            return names
        words = tuple(word.strip().lower() for word in names.split(",") if word.strip())
        if words == ("all",):
            return "all"
        return () if words == ("none",) else words
