"""Runs a simulator that is a command: a folder for each trial, input decks in, results out."""
