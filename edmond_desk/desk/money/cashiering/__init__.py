"""The counter's money: tenders, receipts, mailed checks, reversals and the drawer."""
