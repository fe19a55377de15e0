"""Requests for jobs of known kinds and lengths."""

PARTS = [
    ("rotor", 3000, 3, 112_000),
    ("main_bearing", 3750, 2, 60_000),
    ("gearbox", 2400, 3, 152_000),
    ("generator", 3300, 2, 100_000),
]


def farm(turbines, **options):
    """The example of Ding, "Comparative Study of Maintenance Strategies for Wind Turbine Systems"."""
    components = [
        {
            "name": name,
            "life": {"distribution": "weibull", "shape": shape, "scale": scale},
            "failure_cost": cost,
            "preventive_cost": cost / 4,
        }
        for name, scale, shape, cost in PARTS
    ]
    costs = {"mobilisation_cost": 50_000, "access_cost": 7000}
    return {"time_unit": "days", "turbines": turbines, "components": components, "seed": 7} | costs | options


SHORT_JOB = farm(5, strategies=["run_to_failure", "opportunistic"], precision=0.02)
# Some seconds of work: long enough to be disturbed in the middle.
MEDIUM_JOB = farm(50)
LONG_JOB = farm(500, precision=0.001)
