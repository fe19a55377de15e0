"""How policies are simulated."""

from typing import Annotated, Literal

from pydantic import Field

from windram.model import Confidence, Input, Seed

DEFAULT_PRECISION = 0.005
FINEST_PRECISION = 0.0005

ImperfectModel = Literal["virtual_age", "scaled_life"]


class SimulationOptions(Input):
    """What an imperfect action does, and how closely a simulated rate must be known."""

    imperfect_model: ImperfectModel | None = None
    """The life left after an imperfect action: drawn given survival to the reduced age (`virtual_age`, also used when
    this is null), or `age_reduction` × a fresh life (`scaled_life`). Set it to let imperfect strategies be `best`."""
    imperfect_cost_exponent: Annotated[float, Field(strict=True, ge=0, le=10)] = 2.0
    """An imperfect action costs `preventive_cost` × `age_reduction` to this power."""
    precision: Annotated[float, Field(strict=True, ge=FINEST_PRECISION, le=0.5)] = DEFAULT_PRECISION
    """Greatest half-width of a simulated rate's bounds, as a share of the rate. A finer one also searches longer."""
    confidence: Confidence = 0.95
    """Probability that the bounds hold the true long-run rate."""
    seed: Seed = 0
    """Seed of the random numbers: the same request and seed give the same result."""

    @property
    def thoroughness(self) -> float:
        """How many times the default's work a search gets."""
        return DEFAULT_PRECISION / self.precision
