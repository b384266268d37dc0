"""The PDF of a sample or a batch. Python lays out blocks as data, and `report.typ` sets them."""
