"""Funds and revenue classes."""

from sqlalchemy import Column, Integer, Table

from edmond_desk.store.encoding import EnumText
from edmond_desk.store.tables.columns import metadata, required
from edmond_desk.values.office.classes import Sector

fund = Table("fund", metadata, required("key", primary_key=True), Column("rank", Integer))

fund_code = Table(
    "fund_code", metadata, required("fund", primary_key=True), required("book", primary_key=True), required("code")
)

revenue_class = Table(
    "revenue_class", metadata, required("key", primary_key=True), required("name"), required("sector", EnumText(Sector))
)

schedule_class = Table("schedule_class", metadata, required("schedule", primary_key=True), required("revenue_class"))
