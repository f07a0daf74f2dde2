"""Algorithms for simulations that take minutes or hours: they model the results before each choice."""
