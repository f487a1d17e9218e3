"""Every write either passes through the controls, or is listed here as unable to lower what a customer pays."""

import ast
from functools import cache
from pathlib import Path

from edmond_desk.values.office.concessions import CONCESSIONS, Concession
from tests.test_structure import ROOT, modules, writes

HARMLESS = {
    "They open a write for others, or store nothing": """
        session.writing loader.writing_account confirmation.preview file_import.rehearse_import""",
    "They store what a job's own checks have passed": """
        jobs._record jobs._withdraw jobs._store_alone jobs._accept jobs._store_some jobs._set_aside""",
    "They concern who may sign in, or where the records are": """
        credentials.check staff.add_user staff.change_user staff.change_password staff.save_access
        recovery.make_recovery_code recovery.recover_password restore._mark restore.move
        backups.set_second_folder backup_age.note_backup""",
    "They only keep a paper, a count or a preference": """
        notices.record_notices estimates.keep_estimates buildings.save_building mappings.remember drawer.count_drawer
        solar_data.import_solar_year solar_data.use_shipped_solar refit.use_load_model
        rewording.reword_letter own_terms.translate_term
        saved.save_layout saved.delete_layout restore._about_drafts credit_reference.write_reference""",
    "They only deliver what has been issued": """
        sending.send_emails sending._add_bills sending._settle_killed sending._move outbox_work.decide_emails
        outbox_work.queue_copy""",
    "They only charge, or collect what is owed": """
        billing_run._issue billing_run._run late_charges.post_late_charges recurring.add_recurring_charge
        starts.start_service
        payment_plans.cancel_payment_plan bank_files.write_bank_file bank_files.mark_sent
        bank_files.withdraw_bank_file bank_files._deliver enrollments.set_bank_draft passphrase.set_passphrase
        replies.review_reply""",
    "They arrange the books or the calendar, and change no price": """
        journal_codes.set_journal_codes month_end.close_month payment_order.set_payment_order cycles.save_cycle
        shared_charges.make_schedule classes.save_class""",
    "They stop or resume purchases on the agreement's own terms": """
        agreements.give_notice agreements.withdraw_notice agreements.suspend_purchases agreements.restore_purchases""",
}


def dotted(path):
    return ".".join(Path(path).with_suffix("").parts)


@cache
def callees():
    """By each function's full name, the full names of all that it mentions."""
    graph = {}
    for path, tree in modules().items():
        if "desk" not in Path(path).parts:
            continue
        module = dotted(path)
        imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
        known = {alias.name: f"{node.module}.{alias.name}" for node in imports for alias in node.names}
        for function in (node for node in tree.body if isinstance(node, ast.FunctionDef)):
            named = graph[f"{module}.{function.name}"] = set()
            for node in ast.walk(function):
                if isinstance(node, ast.Name):
                    named.add(known.get(node.id, f"{module}.{node.id}"))
                elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                    named.add(f"{known.get(node.value.id)}.{node.attr}")
    return graph


def test_every_write_is_controlled_or_known_to_be_harmless():
    gated = {"edmond_desk.desk.core.controls.conceded"}
    while more := {name for name, named in callees().items() if named & gated} - gated:
        gated |= more
    own = ((path, node.name) for path, node in writes() if "desk" in Path(path).parts)
    ungated = {f"{Path(path).stem}.{name}" for path, name in own if f"{dotted(path)}.{name}" not in gated}
    assert ungated == {name for names in HARMLESS.values() for name in names.split()}


def test_the_manual_lists_every_kind_of_concession():
    page = (ROOT / "docs/manual/controls.md").read_text(encoding="utf-8")
    assert [kind for kind in Concession if f"| {CONCESSIONS[kind].title} |" not in page] == []
