"""From peaks and verdicts to concentrations, run acceptance and findings. It never changes a verdict."""
