"""Builders of small data files, written from the formats' specifications and sharing no code with the readers."""
