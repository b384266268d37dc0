"""Running a site: serving, watching, backing up and validating it."""
