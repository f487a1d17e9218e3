import os
from pathlib import Path


def _drop(clerk, name, text):
    """Under a short name, since the folder is a temporary one."""
    (path := Path(os.environ["EDMOND_DESK_HOME"]) / name).write_text(text, encoding="utf-8")
    clerk.drop(path)
    clerk.screen.form.rows["file"].set_value(name)


def import_preview(clerk):
    rows = [
        "0004107,12/17/26,2512.40,Check,2040,N",
        "0004114,12/17/26,1822.80,Check,1187,N",
        "0004121,12/18/26,75.00,Cash,,Y",
        "0004128,12/18/26,96.15,ACH,A-88213,N",
        "0004163,12/18/26,40.00,Card,771204,N",
    ]
    _drop(clerk, "December payments.csv", "\n".join(["Account,Date,Amount,Method,Reference,Voided", *rows]))


def import_problems(clerk):
    rows = ["0004107,12/17/26,1,822.80,Check", "0004114,17/12/26,50.00,Cash,", "0004128,12/18/26,25.00,Late Fee,"]
    _drop(clerk, "December payments.csv", "\n".join(["Account,Date,Amount,Method,Reference", *rows]))


def map_columns(clerk):
    rows = ["0004107,12/17/26,212.40,CK,2040", "0004114,12/17/26,88.10,CK,1187"]
    _drop(clerk, "bank.csv", "\n".join(["Payer Ref,Value Date,Gross,Channel,Serial", *rows]))
    clerk.click("Map Columns")
    clerk.fill({"Kind of file": "Payments", "Payer Ref": "Account", "Value Date": "Date", "Gross": "Amount"})


def move_in_files(clerk):
    clerk.choose("Import a File")
