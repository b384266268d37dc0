"""The checks from which the `standards` are built. `judging` applies a standard to a peak table."""
