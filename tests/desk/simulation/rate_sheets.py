"""Two new rate sheets. The clerk who slips first imports one with a wrong price, and undoes or replaces it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.imports.undo import UndoImport, list_imports, undo_import
from edmond_desk.desk.rates.sheet_export import export_rate_sheet
from tests.desk_tasks import take_in

SHEET = "Issuer,Schedule,Service,Effective,Charge,Per,Price\nsheet,CART,trash,{day},Cart,unit,{price}\n"


def mid_month(town, number):
    if number not in (5, town.late(17)):
        return
    price = town.dice(__name__).randint(10, 30)
    with TemporaryDirectory() as folder:
        path = Path(folder, "rates.csv")
        take_in(town.slipping, path, SHEET.format(day=town.today, price=price * 10))
        if number == 5:
            undo_import(town.slipping, UndoImport(list_imports(town.slipping)[0].id, "Wrong price"))
        town.both("rate sheet", lambda desk: take_in(desk, path, SHEET.format(day=town.today, price=price)))
        export_rate_sheet(town.slipping, path)
        assert take_in(town.slipping, path).added == 0


def at_end(town, months):
    if months > 5:
        one, other = (current_office(desk).tariffs.versions("sheet/CART") for desk in town.desks)
        assert [version.model_dump() for version in one] == [version.model_dump() for version in other]
        assert len(one) == town.done["rate sheet"] > 0
