"""The routes, by resource."""

from manyfront.api.routes import fronts, imports, service, studies, tokens, trials, work

ROUTERS = [
    studies.router,
    work.router,
    trials.router,
    imports.router,
    fronts.router,
    tokens.router,
    service.router,
]
