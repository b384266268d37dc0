"""Figures for the review pages, as Plotly's JSON. They are drawn from the engine's records, never from the database."""
