"""Up to two years of a made-up utility, kept twice: by a clerk who slips and corrects, and by one who never slips.

`town` bills the months. Every other module here is one subject, and is found by itself. It may define:

    set_up(town)                Once, after the first accounts are opened
    mid_month(town, number)     On the 25th of month `number`, from 0, after late charges and before the reads
    after_bills(town, number)   On the 1st, after the run
    holds(town, files)          Asserts what must hold after every step, given each file of the slipping clerk's
    at_end(town, months)        Asserts what must hold at the end, and that its acts were reached (`town.done`)

An act goes through `town.both`, or ends with `town.step`. A subject draws on `town.dice(__name__)`, and keeps what it
must remember in `town.kept[__name__]`, so that it disturbs no other. The two books must end with the same bills and
deposits, and the first accounts must always owe something. An act that comes late in the two years is timed by
`town.late`, so that a shorter life has it too.

`money/test_keying_order.py` does the same for opening balances, and for the order in which money is keyed.
"""
