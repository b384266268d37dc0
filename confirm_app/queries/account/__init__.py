"""One account of all that people changed or remarked on, from a batch's first processing to a signature.

`trail` reads it from the audit events, `runs` adds what each judging did, and `whole` joins it to the failed controls,
the rejected runs and linked batches. `wording` puts it into sentences, and `shifts` does so for findings and amounts.
`masking` finds those that a sample's report would alter, and `versions` sets amended results against their last report.
"""
