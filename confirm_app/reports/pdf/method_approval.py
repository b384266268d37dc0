"""Who approved the method's version, as it stood when the report was issued."""

from confirm_app.queries.snapshot import Snapshot
from confirm_app.reports.pdf import blocks


def method_approval(snapshot: Snapshot) -> str:
    if snapshot.basis.method_approved:
        approval = snapshot.version.approval
        words = f"Approved by {approval.name}, {blocks.moment(approval.at)}."
    else:
        words = "Nobody has approved this version."
    return words + " It is now retired." * snapshot.basis.method_retired
