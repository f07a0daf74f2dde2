"""Evolutionary algorithms for evaluations so cheap that no model pays for itself."""
