"""How another plan's cost stands against today's: for certain, and most likely."""

from enum import StrEnum

from edmond_desk.advice.what_if import Likely, Outcome
from edmond_desk.values.issuers import issuer_of


class Verdict(StrEnum):
    """What holds for any load that the reads allow."""

    CHEAPER = "cheaper"
    DEARER = "dearer"
    SAME = "same"
    DEPENDS = "depends"
    INCOMPLETE = "incomplete"
    UNPRICED = "unpriced"


class Outlook(StrEnum):
    """What holds over the whole likely range."""

    SAVES = "saves"
    COSTS_MORE = "costs_more"
    ABOUT_THE_SAME = "about_the_same"
    UNKNOWN = "unknown"


def comparable(outcome: Outcome, today: Outcome) -> bool:
    """Both are priced, and no factor is left out of one side alone."""
    issuers = {issuer_of(side.plan.schedule) for side in (outcome, today)}
    alike = outcome.left_out == today.left_out and (len(issuers) == 1 or not outcome.left_out)
    return alike and not (outcome.unpriced or today.unpriced)


def verdict(outcome: Outcome, today: Outcome) -> Verdict:
    if outcome.unpriced:
        return Verdict.UNPRICED
    if not comparable(outcome, today):
        return Verdict.INCOMPLETE
    if outcome.high is not None and outcome.high < today.low:
        return Verdict.CHEAPER
    if today.high is not None and outcome.low > today.high:
        return Verdict.DEARER
    return Verdict.SAME if outcome.low == outcome.high == today.low == today.high else Verdict.DEPENDS


def outlook_of(saving: Likely) -> Outlook:
    if saving.low > 0:
        return Outlook.SAVES
    return Outlook.COSTS_MORE if saving.high < 0 else Outlook.ABOUT_THE_SAME


def outlook(outcome: Outcome, today: Outcome) -> Outlook:
    return outlook_of(today.likely.less(outcome.likely)) if comparable(outcome, today) else Outlook.UNKNOWN
