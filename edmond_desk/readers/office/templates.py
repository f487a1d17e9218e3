"""Each kind's headings with made-up rows, for the window to hand out."""

from edmond_desk.readers.office.fields import NO_TARIFF_TERMS, PARTS, TariffTerms, fields_of
from edmond_desk.readers.office.rows import OfficeKind
from edmond_desk.values.issuers import issuer_of
from edmond_desk.values.record import Record

_EXAMPLES = {
    OfficeKind.CUSTOMERS: (
        "account,name,service_address,city,state,zip,phone,"
        "schedule,phases,cycle,meter,dials,multiplier,start_date,balance,deposit",
        "0001001,Example Bakery,12 Sample St,Example,OK,73003,405-555-0111,{schedule},"
        "3,1,M1001,5,40,2024-03-01,812.40,250.00",
        "0001002,Pat Sample,34 Sample St,Example,OK,73003,,{schedule},1,2,M1003,5,1,2025-06-15,-20.00,",
    ),
    OfficeKind.SERVICES: (
        "account,schedule,meter,dials,multiplier,meter_size,units,start_date",
        "0001002,W-1,W2001,6,10,5/8 in,,2025-06-15",
        "0001002,S-1,,,,,,2025-06-15",
        "0001002,T-1,,,,,2,2025-06-15",
    ),
    OfficeKind.HISTORY: (
        "account,start,end,kwh,on_peak_kwh,kw,kvarh,amount",
        "0001001,2025-11-05,2025-12-05,9200,,48.4,3100,845.15",
        "0001001,2025-12-05,2026-01-05,8800,,46,2950,812.40",
    ),
    OfficeKind.READS: (
        "meter,read_date,kwh,on_peak_kwh,kw,kvarh",
        "M1001,2026-01-05,4120,,,1377",
        "M1001,2026-02-05,4345,,1.18,1452",
    ),
    OfficeKind.PAYMENTS: (
        "account,date,amount,method,reference",
        "0001001,2026-01-20,812.40,Check,2041",
        "0001002,2026-01-22,50.00,Cash,",
    ),
    OfficeKind.FACTORS: (
        "issuer,factor,month,value",
        "{issuer},{factor},2026-01,0.00412",
        "{issuer},{factor},2026-02,-0.0009",
    ),
    OfficeKind.ENROLLMENTS: (
        "account,routing,bank_account,account_type,authorized",
        "0001001,123456780,000123456789,Checking,2025-06-02",
        "0001002,123456780,000987654321,Savings,2025-09-15",
    ),
}


class Template(Record, frozen=True):
    """Every cell is text, so that a spreadsheet keeps the leading zeros."""

    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


def usual_fields(kind: OfficeKind) -> list[str]:
    """Those that are not optional extras."""
    return _EXAMPLES[kind][0].split(",")


def template(kind: OfficeKind, schedule: str, factor: str, known: TariffTerms = NO_TARIFF_TERMS) -> Template:
    """Optional columns follow, blank. The examples use the utility's own `schedule` (issuer/code) and `factor`."""
    keys, *examples = (line.split(",") for line in _EXAMPLES[kind])
    fields = fields_of(kind, known)
    optional = [key for key in fields if key not in (*keys, *PARTS)]
    names = {"schedule": schedule, "issuer": issuer_of(schedule), "factor": factor}
    return Template(
        tuple(fields[key].heading for key in (*keys, *optional)),
        tuple((*(cell.format(**names) for cell in row), *[""] * len(optional)) for row in examples),
    )
