"""Measuring and judging. No Django and no files: arrays and plain records in, plain records out."""
