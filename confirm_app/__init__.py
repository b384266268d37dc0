"""MS Confirm: compound identification by chromatography and mass spectrometry."""

__version__ = "1.2.0"
