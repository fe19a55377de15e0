"""What the Markov analyses return."""

from windram.methods.markov.chain import Condition
from windram.model import Output, Result


class ReportedState(Output):
    """A state, or several that the Pareto step merged."""

    name: str
    """Its name; merged states are called `other up`, `other degraded` and `other down`."""
    condition: Condition
    """Whether the machine works in it."""
    merged_states: list[str]
    """Names of the states that it stands for; empty for a single state."""


class Occupancy(Output):
    """How much and how often a state, or a set of states, is occupied in the long run."""

    name: str
    """Name of the state or the condition."""
    probability: float
    """Share of the time spent in it, from 0 to 1."""
    frequency: float
    """Entries from outside it, per `time_unit`."""
    mean_duration: float | None
    """Mean length of one stay, in `time_unit`; null if no stay ends."""
    cycle_time: float | None
    """Mean time from one entry to the next, in `time_unit`; null if it does not recur."""


class StateOccupancy(Occupancy, ReportedState):
    """One state in the long run."""

    availability_gain_if_halved: float
    """Rise in `availability`, as a fraction of all time, if each stay here took half as long. Negative if it works."""


class ReportedTransition(Output):
    """A jump between two reported states, as a request takes it."""

    from_state: str
    """Name of the state that it leaves."""
    to_state: str
    """Name of the state that it enters."""
    rate: float
    """Jumps per `time_unit` spent in `from_state`."""


class SteadyState(Result):
    """The long run of a chain."""

    availability: float
    """Share of the time in which the machine works, from 0 to 1."""
    unavailability: float
    """1 − `availability`, summed from the down states so that a small one keeps its digits."""
    failure_frequency: float
    """Failures per `time_unit` of calendar time."""
    failure_rate: float | None
    """Failures per `time_unit` of working time; null if there is no such time."""
    repair_rate: float | None
    """Repairs per `time_unit` of downtime; null if there is no such time."""
    mean_up_time: float | None
    """Mean time from a repair to the next failure, in `time_unit`; null if failures do not recur."""
    mean_down_time: float | None
    """Mean time from a failure to its repair, in `time_unit`; null if failures do not recur."""
    states: list[StateOccupancy]
    """In the order given, with merged states last."""
    conditions: list[Occupancy]
    """`up`, `degraded` and `down`, each as one state."""
    attack_first: list[str]
    """Names of up to ten states whose halving gains the most availability, best first."""
    transitions: list[ReportedTransition] | None
    """The rates between `states`; given after a Pareto step, and with `from_fleet`."""


class TransientPoint(Output):
    """The machine at one time."""

    time: float
    """Since the start, in `time_unit`."""
    availability: float
    """Probability that it works at that time."""
    unavailability: float
    """1 − `availability`, with all its digits when small."""
    reliability: float
    """Probability that it has worked without a break until then."""
    unreliability: float
    """1 − `reliability`, with all its digits when small."""
    state_probabilities: list[float]
    """Probability of each of the result's `states`, in their order."""


class Transient(Result):
    """The course of a chain from one state."""

    initial_state: str
    """Name of the state at time 0."""
    mean_time_to_first_failure: float | None
    """In `time_unit`; null if the machine may never fail."""
    long_run_availability: float
    """The probability that `availability` tends to."""
    states: list[ReportedState]
    """In the order given, with merged states last."""
    points: list[TransientPoint]
    """One for each of `at_times`, in their order."""
