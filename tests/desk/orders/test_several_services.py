from datetime import date
from uuid import uuid4

import pytest

from edmond_desk.desk.accounts import move_in_form
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.orders.booked_moves import BookMove, book_move
from edmond_desk.desk.orders.work_sheet import work_sheet
from edmond_desk.desk.pricing.metered_usage import register_key
from edmond_desk.desk.reads.idle_use import idle_use
from edmond_desk.values.refusal import Refusal
from tests.conftest import clock
from tests.desk_tasks import bill_month, everything_in, file_of, is_sound
from tests.homes import offer_schedules, open_home, take_in_text
from tests.money_forms import move_out_on, send_notices
from tests.order_forms import complete, order, orders_of
from tests.sample_files import pdf_text


@pytest.mark.sqlite
def test_an_order_is_for_one_service_and_a_booked_move_in_needs_every_read(desk):
    clock.go_to("2026-02-02")
    offer_schedules(desk)
    bill_month(desk, home := open_home(desk), "2026-01", kwh=1000, gallons=4000)
    electric, water = file_of(desk, home).meters
    shut_off = order(desk, home, "turn_off", **{"for": "water"})
    sheet = pdf_text(work_sheet(desk, [shut_off.id]).document.pdf)
    assert (water.number in sheet, electric.number in sheet) == (True, False)

    def book():
        office, file = open_file(desk, home)
        form = move_in_form.move_in_form(office, file) | {"name": "Next Tenant", "start": "2/10/26"}
        return book_move(desk, BookMove(uuid4().hex, move_in_form.read_move_in(form, desk, office, file, "")))

    with pytest.raises(Refusal, match="still has service here"):
        book()
    move_out_on(desk, home, "2026-02-01")
    booked = book().order
    clock.go_to("2026-02-10")
    before, reads = everything_in(desk), {register_key(electric, "kwh"): "1010"}
    with pytest.raises(Refusal, match="Enter what the gallons dials showed"):
        complete(desk, booked, **reads)
    assert everything_in(desk) == before
    tenant = complete(desk, booked, **reads, **{register_key(water, "gallons"): "4020"}).next_account
    assert (tenant.name, len(file_of(desk, tenant.id).services)) == ("Next Tenant", 4)
    assert [one.id for one in orders_of(desk, tenant.id)] == [booked.id]
    assert is_sound(desk)


@pytest.mark.sqlite
def test_only_the_meters_that_should_stand_still_are_reported_for_their_use(desk):
    def reported():
        with desk.database.reading() as db:
            return [(use.standing, use.used) for use in idle_use(db, date(2026, 3, 1), desk.today())]

    clock.go_to("2026-02-02")
    offer_schedules(desk)
    bill_month(desk, home := open_home(desk), "2026-01", kwh=1000, gallons=4000)
    clock.go_to("2026-02-23")
    send_notices(desk, [home])
    clock.go_to("2026-03-09")
    complete(desk, order(desk, home, "cutoff", **{"for": "water"}))
    clock.go_to("2026-05-02")
    for month in ("2026-02", "2026-03", "2026-04"):
        bill_month(desk, home, month, kwh=900, gallons=300)
    assert reported() == [("disconnected", "300 gal")]

    never_came = open_home(desk, "2026-04-01", services=(), street="7 Oak St")
    move_out_on(desk, never_came, "2026-04-01")
    take_in_text(desk, f"Meter,Read Date,kWh\n{file_of(desk, never_came).meters[0].number},2026-05-01,250\n")
    assert reported()[1:] == [("vacant", "250 kWh")]
