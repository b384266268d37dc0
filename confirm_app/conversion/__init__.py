"""Turning an instrument's own file into mzML, with a converter that the operator has installed. No Django is needed."""
