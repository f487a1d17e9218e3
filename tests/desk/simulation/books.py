"""What must hold of the ledger and of the billed days, whatever has been done."""

from edmond_desk.ledger.write_offs import written_off
from edmond_desk.values.period import DAY


def holds(town, files):
    with town.slipping.database.reading() as db:
        assert not db.exec_driver_sql("SELECT entry_id FROM posting GROUP BY 1 HAVING sum(cents) != 0").all()
    served = {}
    for file in files:
        assert not (written_off(file.entries) and file.balance < 0), "Written-off debt is refundable"
        days = [day for header in file.periods for day in header.inputs.period.dates()]
        assert days == [file.account.start + DAY * step for step in range(len(days))]
        served.setdefault(file.premise.id, []).extend(days)
    assert all(len(days) == len(set(days)) for days in served.values())
