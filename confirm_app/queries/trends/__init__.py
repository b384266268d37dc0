"""A method's controls over time.

`controls` lists the injections, `points` gives them their figures, `limits` applies fixed limits, and `exclusions`
says what is left out. `chart`, `overview` and `notices` put these together for the pages and the API.
"""
