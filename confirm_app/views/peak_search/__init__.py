"""An injection's total ion chromatogram, and the library search of any peak in it."""
