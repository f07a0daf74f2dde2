"""Optimisation on plain arrays. Nothing here knows a study, a database or HTTP."""
