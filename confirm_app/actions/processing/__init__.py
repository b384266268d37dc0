"""What the workers do: read each file, then judge the batch."""
