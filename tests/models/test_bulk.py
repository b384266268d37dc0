import pytest
from django.db import IntegrityError, transaction

from confirm_app.models import Job
from confirm_app.models.bulk import ROWS_A_STATEMENT, insert_rows

COLUMNS = ("handler", "subject_id", "queue", "state", "attempts", "cause")


@pytest.mark.parametrize("count", [0, 1, ROWS_A_STATEMENT - 1, ROWS_A_STATEMENT, 2 * ROWS_A_STATEMENT + 1])
def test_every_row_is_inserted_in_its_order(db, count):
    rows = [(f"{number} %s ? '", number, "bulk", "waiting", number % 3, "") for number in range(count)]
    insert_rows(Job, COLUMNS, iter(rows))
    assert list(Job.objects.order_by("pk").values_list(*COLUMNS)) == rows


def test_a_refused_row_leaves_none_of_the_others(db):
    rows = [("a", 1, "bulk", "waiting", 0, ""), (None, 2, "bulk", "waiting", 0, "")]
    with pytest.raises(IntegrityError), transaction.atomic():
        insert_rows(Job, COLUMNS, rows)
    assert not Job.objects.exists()
