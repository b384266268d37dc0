"""The released names of what is now in the engine, where checking a package can reach it too."""

from confirm_app.engine.batch.bearing import bearing_shots, sole_samples

__all__ = ["bearing_shots", "sole_samples"]
