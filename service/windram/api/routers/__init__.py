"""The routes, one module for each family."""

from windram.api.routers import (
    charts,
    decision,
    fleets,
    imports,
    indicator_charts,
    indicators,
    jobs,
    life_data,
    maintenance,
    markov,
    operations,
    page,
    plan,
    rates,
    records,
    session,
    system,
    webhooks,
)

# The order of /docs. Routes are also tried in it, which is why the quick computations lead.
ROUTERS = (
    life_data.router,
    rates.router,
    markov.router,
    system.router,
    decision.router,
    maintenance.router,
    jobs.router,
    fleets.router,
    records.router,
    imports.router,
    indicators.router,
    plan.router,
    webhooks.router,
    indicator_charts.router,
    charts.router,
    operations.router,
    page.router,
    session.router,
)
