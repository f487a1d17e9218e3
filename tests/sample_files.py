"""Made-up meter and price files, the sample office files, and ways to read a PDF or damage a file."""

from contextlib import closing
from datetime import UTC, datetime, timedelta
from io import BytesIO
from pathlib import Path
from zoneinfo import ZoneInfo

import pdfplumber
import pypdfium2

from edmond_desk.values.period import RevenueMonth

CHICAGO = ZoneInfo("America/Chicago")
OFFICE_FILES = Path(__file__).parent / "office_files"


def moments(start, end, minutes, zone=CHICAGO):
    """Every interval's local start, through any clock change."""
    at, last = (datetime.fromisoformat(str(day)).replace(tzinfo=zone).astimezone(UTC) for day in (start, end))
    while at < last:
        yield at.astimezone(zone)
        at += timedelta(minutes=minutes)


def load_file(path, start, end, minutes=15, **channels):
    """The plain interval layout. Each channel is a function of the interval's local start."""
    rows = [",".join(["start", *channels])]
    for at in moments(start, end, minutes):
        rows.append(",".join([at.isoformat(), *(str(value(at)) for value in channels.values())]))
    path.write_text("\n".join(rows) + "\n")
    return path


def green_button(readings, uom=72, power=0, flow=1, service=0):
    """`readings` are (Unix start, seconds, value)."""
    blocks = "".join(
        f"<IntervalReading><timePeriod><duration>{seconds}</duration><start>{start}</start></timePeriod>"
        f"<value>{value}</value></IntervalReading>"
        for start, seconds, value in readings
    )
    kind = f"<flowDirection>{flow}</flowDirection><powerOfTenMultiplier>{power}</powerOfTenMultiplier><uom>{uom}</uom>"
    contents = {
        "UsagePoint": f"<ServiceCategory><kind>{service}</kind></ServiceCategory>",
        "MeterReading": "",
        "ReadingType": kind,
        "IntervalBlock": blocks,
    }
    entries = "".join(
        f'<entry><content><{tag} xmlns="http://naesb.org/espi">{inner}</{tag}></content></entry>'
        for tag, inner in contents.items()
    )
    return f'<?xml version="1.0"?>\n<feed xmlns="http://www.w3.org/2005/Atom">{entries}</feed>'


def price_files(folder, name, price, skip=lambda at: False):
    """A month of the market's daily files. `price` is a function of the hour's local start."""
    folder.mkdir(exist_ok=True)
    days = {}
    for at in moments(RevenueMonth(name).first_day, RevenueMonth(name).plus(1).first_day, 60):
        ends = at.astimezone(UTC) + timedelta(hours=1)
        times = f"{at.replace(tzinfo=None) + timedelta(hours=1):%m/%d/%Y %H:%M:%S},{ends:%m/%d/%Y %H:%M:%S}"
        rows = days.setdefault(at.date(), ["Interval,GMTIntervalEnd,Settlement Location,Pnode,LMP,MLC,MCC,MEC"])
        rows.append(f"{times},AEPM_CSWS_2,CSWS_LA,999.0000,0,0,0")
        rows += [] if skip(at) else [f"{times},AEPM_CSWS,CSWS_LA,{price(at)},0,0,0"]
    for day, rows in days.items():
        (folder / f"DA-LMP-SL-{day:%Y%m%d}0100.csv").write_text("\n".join(rows) + "\n")
    return sorted(folder.glob(f"*-{name.replace('-', '')}*.csv"))


def drawn_text(pdf):
    """Letter for letter in the order drawn, which takes thirty times as long as `pdf_text`."""
    with pdfplumber.open(BytesIO(pdf)) as document:
        return "\n".join(page.extract_text(use_text_flow=True) for page in document.pages)


def pdf_text(pdf):
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        text = "\n".join(page.get_textpage().get_text_range() for page in document)
    return text.replace("\r\n", "\n").replace("\ufffe", "-\n")  # Its mark for a hyphen that ends a line.


def damage(path, where=0.5):
    """Overwrites a tenth of a file, from that share of its length on. Returns its bytes."""
    data = bytearray(path.read_bytes())
    start, length = int(len(data) * where), len(data) // 10
    data[start : start + length] = b"\xa5" * length
    path.write_bytes(data)
    return data
