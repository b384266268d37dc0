"""From files to results without a database, for `evaluate` and the workers alike."""
