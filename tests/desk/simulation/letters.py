"""The utility rewords its notice and translates its words, and no issued bill changes."""

from msgspec.structs import replace

from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.letters.own_terms import TranslateTerm, translate_term
from edmond_desk.desk.letters.rewording import RewordLetter, reword_letter
from edmond_desk.desk.letters.writing import wording_of
from edmond_desk.values.language import Language

NOTICE = "past-due-notice"


def wording(desk):
    return wording_of(current_office(desk), NOTICE, Language())


def mid_month(town, number):
    if number % 12 == 1:
        seen = wording(town.slipping)
        town.kept[__name__]["text"] = text = replace(seen, small_print=f"Revised in month {number}.")
        town.both("rewording", lambda desk: reword_letter(desk, RewordLetter(NOTICE, "en", text, seen)))
        town.both("translation", lambda desk: translate_term(desk, TranslateTerm("es", "Tax", f"Impuesto {number}")))


def at_end(town, months):
    assert town.done["rewording"] and town.done["translation"]
    assert [wording(desk) for desk in town.desks] == [town.kept[__name__]["text"]] * 2
