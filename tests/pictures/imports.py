import os
from contextlib import chdir, contextmanager
from pathlib import Path


@contextmanager
def _dropped(clerk, name, rows):
    """Under its bare name, since the folder is a temporary one."""
    with chdir(os.environ["EDMOND_DESK_HOME"]):
        Path(name).write_text("\n".join(rows), encoding="utf-8")
        clerk.drop(name)
        yield


def import_preview(clerk):
    rows = [
        "0004107,12/17/26,2512.40,Check,2040,N",
        "0004114,12/17/26,1822.80,Check,1187,N",
        "0004121,12/18/26,75.00,Cash,,Y",
        "0004128,12/18/26,96.15,ACH,A-88213,N",
        "0004163,12/18/26,40.00,Card,771204,N",
    ]
    with _dropped(clerk, "December payments.csv", ["Account,Date,Amount,Method,Reference,Voided", *rows]):
        clerk.settle()


def import_problems(clerk):
    rows = ["0004107,12/17/26,1,822.80,Check", "0004114,17/12/26,50.00,Cash,", "0004128,12/18/26,25.00,Late Fee,"]
    with _dropped(clerk, "December payments.csv", ["Account,Date,Amount,Method,Reference", *rows]):
        clerk.settle()


def map_columns(clerk):
    rows = ["0004107,12/17/26,212.40,CK,2040", "0004114,12/17/26,88.10,CK,1187"]
    with _dropped(clerk, "bank.csv", ["Payer Ref,Value Date,Gross,Channel,Serial", *rows]):
        clerk.click("Map Columns")
    clerk.fill({"File type": "Payments", "Payer Ref": "Account", "Value Date": "Date", "Gross": "Amount"})


def move_in_files(clerk):
    clerk.choose("Import a File")
