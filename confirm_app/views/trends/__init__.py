"""A method's controls over time: the overview, the chart, and the forms for limits and exclusions."""
