"""What a bank's return and change codes mean."""

KEEPS_ENROLLMENT = frozenset(("R01", "R09", "R06", "R18", "R19", "R24", "R25", "R26", "R27"))
"""A lack of funds, or a fault of the file's. After any other return, drafting again could be unauthorized."""

_REASONS = {
    "R01": "insufficient funds",
    "R02": "account closed",
    "R03": "no such account",
    "R04": "invalid account number",
    "R05": "unauthorized business debit to a personal account",
    "R06": "returned at the request of the utility's bank",
    "R07": "authorization revoked",
    "R08": "payment stopped",
    "R09": "uncollected funds",
    "R10": "not authorized",
    "R11": "not within the terms of the authorization",
    "R12": "account sold to another bank",
    "R13": "invalid routing number",
    "R14": "representative payee has died",
    "R15": "account holder has died",
    "R16": "account frozen",
    "R20": "account does not allow drafts",
    "R24": "duplicate entry",
    "R29": "not authorized by the business",
    "C01": "new account number",
    "C02": "new routing number",
    "C03": "new routing and account numbers",
    "C04": "incorrect name",
    "C05": "new account type",
    "C06": "new account number and type",
    "C07": "new routing number, account number and type",
    "C09": "incorrect customer ID",
}


def reason_for(code: str) -> str:
    return f"{_REASONS[code]} ({code})" if code in _REASONS else f"code {code}"
