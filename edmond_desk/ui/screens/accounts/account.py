"""LEGACY"""

from edmond_desk.ui.base.destinations import AccountOverview


class AccountScreen:
    @staticmethod
    def of(shell, account_id):
        return AccountOverview(account_id)
