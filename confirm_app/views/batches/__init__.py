"""The pages of a batch: its map, its progress, and processing it again."""
