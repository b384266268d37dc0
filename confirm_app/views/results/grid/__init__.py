"""Many results as tiles, to be reviewed and corrected together."""
