"""The routes, by resource."""

from manyfront.api.routes import fronts, imports, insight, service, studies, tokens, trials, work

ROUTERS = [
    studies.router,
    work.router,
    trials.router,
    imports.router,
    fronts.router,
    insight.router,
    tokens.router,
    service.router,
]
