"""The routes, by resource."""

from manyfront.api.routes import (
    dashboard,
    exports,
    fronts,
    imports,
    insight,
    service,
    studies,
    tokens,
    trials,
    work,
)

ROUTERS = [
    studies.router,
    work.router,
    trials.router,
    imports.router,
    exports.router,
    fronts.router,
    insight.router,
    tokens.router,
    service.router,
    dashboard.router,
]
