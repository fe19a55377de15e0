"""The turbine of Cajazeira, Nunes, Telhada and Carvalho, as requests."""

from typing import Any

# Table 2, by the number of each state.
_CONDITIONS = {"up": (1, 3, 29), "degraded": (10, 18, 27, 53), "down": (5, 15, 17, 22, 31, 41, 51)}
# fmt: off
# Table 3, since Table 4 cuts these short.
_MINUTES_FROM_STATE_1 = {3: 643, 5: 889, 10: 1040, 15: 1009, 17: 999, 18: 475, 22: 616, 27: 517,
                         29: 892, 31: 721, 41: 949, 51: 1475, 53: 1203}
# Table 4, transposed.
_RATES_PER_MINUTE: dict[int, dict[int, float]] = {
    3: {1: 0.0151, 5: 0.0119, 15: 0.0198, 17: 0.4066, 18: 0.1675, 22: 0.3051, 27: 4, 29: 0.0146, 41: 0.2916,
        51: 0.0232, 53: 0.0147},
    5: {1: 0.0059, 3: 0.0054, 10: 0.4745, 15: 0.6222, 18: 0.0048, 22: 0.0927, 27: 0.0109,
        31: 0.072, 51: 0.0538, 53: 0.0008},
    10: {1: 0.0027, 3: 0.0017, 5: 0.0011, 17: 0.6468, 22: 0.0376, 29: 0.0085, 31: 0.0415, 51: 0.0028, 53: 0.0686},
    15: {1: 0.0383, 3: 0.0264, 5: 0.3255, 17: 4, 18: 14, 22: 9.3333, 29: 0.3076, 51: 0.4087, 53: 5.6},
    17: {1: 1.545, 3: 1.0473, 5: 0.0112, 10: 33.6, 22: 28, 51: 0.0534, 53: 5.6},
    18: {1: 1.6619, 3: 37.333, 5: 0.0057, 15: 112, 22: 7, 27: 4.6666, 51: 0.0051},
    22: {1: 3.1013, 3: 9.6, 5: 0.0033, 29: 7, 51: 0.009, 53: 0.1573},
    27: {1: 7.1116, 5: 0.0058, 29: 0.1065, 51: 0.0048},
    29: {1: 2.202, 3: 2.5787, 15: 28, 22: 28, 27: 6.8571, 51: 0.1501, 53: 0.2046},
    31: {1: 1.4271, 3: 2.4585, 5: 0.047, 10: 14, 22: 4.0975, 27: 9.3333, 29: 2.5454, 51: 0.0353, 53: 0.0132},
    41: {5: 0.0038, 51: 0.0192, 53: 0.8484},
    51: {1: 12.963, 5: 56, 22: 62.222, 31: 48},
    53: {1: 0.0229, 3: 0.0347, 5: 0.0022, 10: 2.3333, 15: 0.3835, 22: 0.0019, 29: 0.0525, 31: 0.0177, 41: 2.5454,
         51: 0.0015},
}
# fmt: on

FOURTEEN_STATES: dict[str, Any] = {
    "time_unit": "minutes",
    "degraded_counts_as": "down",
    "states": [
        {"name": f"S{number}", "condition": condition}
        for condition, numbers in _CONDITIONS.items()
        for number in numbers
    ],
    "transitions": [
        *(
            {"from_state": "S1", "to_state": f"S{target}", "mean_time": time}
            for target, time in _MINUTES_FROM_STATE_1.items()
        ),
        *(
            {"from_state": f"S{source}", "to_state": f"S{target}", "rate": rate}
            for source, rates in _RATES_PER_MINUTE.items()
            for target, rate in rates.items()
        ),
    ],
}
# Section 3.5: the same turbine, reduced to two states.
TWO_STATES: dict[str, Any] = {
    "time_unit": "minutes",
    "states": [{"name": "ready", "condition": "up"}, {"name": "failed", "condition": "down"}],
    "generator": [[-0.033027005, 0.033027005], [0.921865, -0.921865]],
    "initial_state": "ready",
    "at_times": [1, 30],
}
