"""The form for filling a period's gaps in interval data."""

from edmond_desk.desk.core.forms import REASON, Field, FieldKind, Form, Reader, Section
from edmond_desk.desk.core.loader import load_file
from edmond_desk.desk.core.office import load_office
from edmond_desk.desk.core.session import Desk
from edmond_desk.desk.imports.gaps import FillGaps, gaps_in
from edmond_desk.metering import gap_estimates
from edmond_desk.metering.usage import describe_gaps
from edmond_desk.values.period import Period
from edmond_desk.values.refusal import Refusal


def gap_sections(desk: Desk, account_id: int, period: Period) -> list[Section]:
    with desk.database.reading() as db:
        office, file = load_office(desk, db), load_file(db, account_id)
        notes = [
            Field(
                f"gap.{place}",
                f"Meter {gap.meter.number}: {describe_gaps(gap.spans, office.rules.zone, gap.name)}",
                FieldKind.NOTE,
            )
            for place, gap in enumerate(gaps_in(db, office, file.first, period))
        ]
    if not notes:
        raise Refusal(f"The interval data for {period.label} has no gap to fill.")
    methods = tuple(
        (key.value, f"{text} (up to {hours} hours)") for key, (text, hours) in gap_estimates.METHODS.items()
    )
    hint = "The bill will be marked ESTIMATED. If the real data is imported later, it replaces the estimate."
    return [Section("", (*notes, Field("method", "Method", FieldKind.CHOICE, methods, hint), REASON))]


def read_gap_fill(form: Form, account_id: int, period: Period) -> FillGaps:
    reader = Reader(form)
    command = FillGaps(
        account_id,
        period,
        reader.member("method", gap_estimates.FillMethod, "method", gap_estimates.FillMethod.LINE),
        reader.reason(),
    )
    reader.refuse_if_any()
    return command
