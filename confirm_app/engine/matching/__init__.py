"""Deciding which chromatogram, or which scans, give the trace of each ion of a method."""
