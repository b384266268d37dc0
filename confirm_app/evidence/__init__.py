"""The evidence package: its layout, and checking it. Nothing here needs Django or a database."""
