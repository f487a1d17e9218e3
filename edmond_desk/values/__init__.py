"""Money, quantities, revenue months, periods and refusals."""
