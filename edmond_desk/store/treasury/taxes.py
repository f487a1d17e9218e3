"""Tax districts with their rates."""

from sqlalchemy import select

from edmond_desk.store import rows
from edmond_desk.store import tables as t
from edmond_desk.store.backends.database import Db
from edmond_desk.store.encoding import JsonReader, to_json
from edmond_desk.values.office.taxes import Jurisdiction, TaxDistrict, TaxRate
from edmond_desk.values.services import ELECTRIC

# Nearly every screen and write reads these, so each is built once.
_DISTRICTS = select(t.tax_district).order_by(t.tax_district.c.name)
_RATES = select(t.tax_rate).order_by(t.tax_rate.c.effective)
_jurisdictions, _kinds = JsonReader(tuple[Jurisdiction, ...]), JsonReader(tuple[str, ...])


def districts(db: Db) -> list[TaxDistrict]:
    return rows.fetch(db, TaxDistrict, _DISTRICTS)


def add_district(db: Db, district: TaxDistrict) -> TaxDistrict:
    return rows.insert(db, t.tax_district, district)


def rename_district(db: Db, district_id: int, name: str) -> None:
    db.execute(t.tax_district.update().where(t.tax_district.c.id == district_id), {"name": name})


def rates(db: Db) -> list[TaxRate]:
    """A row that lists no jurisdictions is the district's own tax on electricity."""
    return [
        TaxRate(
            row.district_id,
            row.effective,
            row.franchise_percent,
            _jurisdictions(row.jurisdictions) if row.jurisdictions else (Jurisdiction("", row.tax_percent),),
            _kinds(row.franchise_kinds) if row.franchise_kinds else (ELECTRIC,),
        )
        for row in db.execute(_RATES)
    ]


def put_rate(db: Db, rate: TaxRate) -> None:
    lists = {"jurisdictions": to_json(rate.jurisdictions), "franchise_kinds": to_json(rate.franchise_kinds)}
    rows.put(db, t.tax_rate, rate, tax_percent=rate.highest_percent, **lists)
