"""The month's and the day's reports, and closing a month."""
