"""The folders follow the package's. The modules beside them are the helpers that several folders share.

To make things:
    case_bills      A case's bills and a tariff's text, for pricing with no database
    sample_files    Meter, price and office files; the text of a PDF
    worked_cases    The cases in cases/, with their expected bills
    homes           A town's own schedules, and a home with electricity, water, sewer and trash
    towns           Small utilities that are built once and copied

To work a desk without the window:
    desk_tasks      The usual steps with made-up details: open an account, bill a month, pay, import
    account_forms   Any form about an account, from the text that a clerk would type
    money_forms     The same for the money screens
    treasury        The treasurer's reports, and how they must agree

To work the window:
    clerk           Real keys and clicks, and what is on the screen

To keep the translations whole:
    catalogs        Lists the messages that a catalog lacks, and adds them

Behind the fixtures in conftest.py:
    backends, clock, cups, postgresql
"""
