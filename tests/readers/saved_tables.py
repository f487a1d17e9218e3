"""Made-up tables, saved as people save them."""

import csv
import zipfile
from io import BytesIO, StringIO

from openpyxl import Workbook


def delimited(rows, separator=",", ending="\n", encoding="utf-8"):
    csv.writer(file := StringIO(), delimiter=separator, lineterminator=ending).writerows(rows)
    return file.getvalue().encode(encoding)


def workbook(sheets, formats=None, hidden=()):
    """`sheets` has each title's rows, and `formats` a number format for any cell, by its reference."""
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
        for reference, shown_as in (formats or {}).items():
            sheet[reference].number_format = shown_as
    book.save(file := BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def with_part(book, name, change):
    """A workbook with one of its parts rewritten."""
    with zipfile.ZipFile(BytesIO(book)) as archive:
        parts = {member: archive.read(member) for member in archive.namelist()}
    return zipped(parts | {name: change(parts[name])})


def feed(points):
    """Green Button with relative links. Each usage point is a list of (flow, title, readings)."""
    entries = []

    def entry(href, tag, inner="", title="", related=()):
        links = "".join(f'<link rel="related" href="{link}"/>' for link in related)
        entries.append(
            f'<entry><id>1</id><link rel="self" href="{href}"/>{links}<title>{title}</title>'
            f'<content><{tag} xmlns="http://naesb.org/espi">{inner}</{tag}></content></entry>'
        )

    for point, channels in points.items():
        entry(f"UsagePoint/{point}", "UsagePoint", "<ServiceCategory><kind>0</kind></ServiceCategory>")
        for place, (flow, title, readings) in enumerate(channels):
            meter, kind = f"UsagePoint/{point}/MeterReading/{place}", f"ReadingType/{point}{place}"
            entry(meter, "MeterReading", title=title, related=[kind])
            entry(kind, "ReadingType", f"<flowDirection>{flow}</flowDirection><uom>72</uom>")
            blocks = "".join(
                f"<IntervalReading><timePeriod><duration>{seconds}</duration><start>{start}</start></timePeriod>"
                f"<value>{value}</value></IntervalReading>"
                for start, seconds, value in readings
            )
            entry(f"{meter}/IntervalBlock/1", "IntervalBlock", blocks)
    return f'<feed xmlns="http://www.w3.org/2005/Atom">{"".join(entries)}</feed>'
