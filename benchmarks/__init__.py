"""Speed, memory and accuracy, measured beside other programs. docs/performance.md has the figures and the method."""
