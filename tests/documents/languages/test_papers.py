"""What a customer reads in Spanish has no English left in it, fits its place, and reprints unchanged."""

from datetime import date
from decimal import Decimal

import pytest
from msgspec.structs import replace

from edmond_desk.desk.accounts.people.credit_reference import WriteReference, write_reference
from edmond_desk.desk.advisor import bill_difference, comparison, estimates
from edmond_desk.desk.advisor.equipment.appraisal import appraise
from edmond_desk.desk.advisor.equipment.form import read_equipment, sections
from edmond_desk.desk.advisor.equipment.paper import appraisal_paper
from edmond_desk.desk.advisor.equipment.shipped_solar import shipped_sunshine
from edmond_desk.desk.core.forms import Reader
from edmond_desk.desk.core.languages import language_of, translation_of
from edmond_desk.desk.core.loader import open_file
from edmond_desk.desk.core.office import current_office
from edmond_desk.desk.corrections.usage.adjustment_form import read_adjustment
from edmond_desk.desk.corrections.usage.adjustments import volume_key
from edmond_desk.desk.letters import rewording
from edmond_desk.desk.letters.own_terms import TranslateTerm, own_terms, translate_term
from edmond_desk.desk.letters.past_due import past_due_notice
from edmond_desk.desk.letters.supplied import supplied_letters
from edmond_desk.desk.letters.writing import supplied_wording
from edmond_desk.desk.money import statements
from edmond_desk.desk.money.bank_drafts.authorization import authorization_document
from edmond_desk.desk.money.cashiering import receipts
from edmond_desk.desk.money.plans.quote_paper import quote_paper
from edmond_desk.desk.output import papers, pdfs, slips
from edmond_desk.desk.pricing.pages import other_usage
from edmond_desk.desk.pricing.quotes import quote_case
from edmond_desk.desk.services.subjects import account_subject
from edmond_desk.documents.bill_pdf import bill_pdf
from edmond_desk.documents.pen import LEFT, Pen
from edmond_desk.ledger.deferred.terms import BudgetMethod, BudgetPlan
from edmond_desk.ledger.issued import CURRENT_EDITION, Letterhead, OlderDebt, Page, Summary
from edmond_desk.ledger.scan_line import grouped, scan_line
from edmond_desk.metering.usage_adjustments import UsageCause
from tests import homes
from tests.clock import clock
from tests.conftest import CASES
from tests.desk_tasks import account_of, bill_month, correct, file_of, is_sound, mistake, open_account, pay, set_terms
from tests.documents.languages.test_catalogs import add_catalog
from tests.money_forms import reverse, send_notices
from tests.plan_forms import make_plan
from tests.sample_files import pdf_text

pytestmark = pytest.mark.sqlite
SOLAR = {"solar_kw": "20", "quote": "40000"}
TOWN_RATES = """Issuer,Schedule,Service,Effective,Charge,Per,Up To,Price
town,R-1,electric,2024-01-01,Service Charge,month,,10
town,R-1,electric,2024-01-01,Energy,kWh,,0.1
town,W-1,water,2024-01-01,Water Usage,1000 gal,2000,3
town,W-1,water,2024-01-01,Water Usage,1000 gal,,5
"""
OWED = Decimal("12345.67")


def text_of(document):
    return " ".join(pdf_text(document.pdf).split())


def test_the_proof_notices_overflow_and_english(proof):
    pen = Pen("", "")
    pen.text(LEFT, 50, "Your bill " * 30)
    pen.text(LEFT + 20, 50, "Demasiado largo", within=20)
    assert sorted(fault.split("' ")[1][:9] for fault in proof.overflows()) == ["has to sh", "runs into", "runs off "]
    assert proof.english()


def test_the_worked_cases_bills_are_all_spanish_and_fit(proof):
    pages, seen = [], set()
    for quote in map(
        quote_case,
        (
            path
            for path in sorted(CASES.glob("*.json"))
            if "refused" not in path.name and '"interval' not in path.read_text()
        ),
    ):
        for bill in quote.bills:
            wording = {getattr(text, "id", text) for line in bill.lines for text in (line.label, *line.working)}
            if new := (wording | {panel.title for panel in bill.panels}) - seen:
                seen |= new
                day, summary = date(2026, 9, 28), Summary(OWED, -OWED, OWED, OWED * 4)
                page = Page(
                    Letterhead("Ciudad"), quote.kind, "0000001", "10001", ("Ana",), "5 Elm St", day, bill, summary
                )
                debt = OlderDebt(OWED, OWED, day, day) if len(pages) % 2 else None
                page = replace(page, due_on=day, late_percent=Decimal("1.5"), late_amount=OWED, older_debt=debt)
                page = replace(
                    page, edition=CURRENT_EDITION, scan_line=scan_line("10001", 1), other_usage=other_usage(bill, set())
                )
                pages.append(replace(page, translation=translation_of(page, language_of("es"))))
    bill_pdf(pages)
    assert len(pages) > 15
    assert (proof.overflows(), proof.english()) == ([], [])


@pytest.mark.parametrize("code", ["en", "es"])
def test_every_letter_fits(desk, proof, code):
    office = current_office(desk)
    for key in supplied_letters():
        rewording.sample_document(desk, office, key, code, supplied_wording(key, office.language(code)))
    assert (len(proof.pages), proof.overflows()) == (len(supplied_letters()) + 1, [])


def test_a_spanish_customer_s_year_is_all_spanish_and_fits(desk, proof):
    set_terms(desk, late_percent="1.5")
    account = open_account(desk, name="Taller {amount}", language="es")
    bill_month(desk, account, "2026-01", kwh=9000, kw=80)
    pay(desk, account, "100", "check", reference="1040")
    bill_month(desk, account, "2026-02", kwh=7000, kw=40)
    office, file = open_file(desk, account)
    pdfs.issued_document(desk, file.headers[-1].id, copy=True)
    statements.statement(desk, account, date(2026, 1, 1), office.today)
    bill_difference.explanation_document(desk, bill_difference.explain_bill(desk, account))
    compared = comparison.compare(account_subject(office, file.first))
    later = replace(office, today=date(2027, 6, 1))
    written = [estimates.estimate_paper(compared, option) for option in compared.options]
    papers.document_of(desk, [*written, past_due_notice(later, file, file.balance, later.today)])
    assert len(proof.pages) > 6
    assert (proof.overflows(), proof.english(office.utility.name)) == ([], [])


def test_a_water_bill_a_receipt_a_correction_and_a_solar_estimate_are_all_spanish_and_fit(desk, proof):
    homes.offer_schedules(desk)
    home = homes.open_home(desk, language="es")
    for term in own_terms(desk, "es"):
        if not term.supplied:
            translate_term(desk, TranslateTerm("es", term.english, "Concepto propio"))
    bill_month(desk, home, "2026-01", kwh=1000, gallons=4500)
    pdfs.issued_document(desk, file_of(desk, home).headers[-1].id, copy=False)
    receipts.receipt(desk, pay(desk, home, "50", "check").id)

    bill_month(desk, shop := open_account(desk, language="es"), "2026-01", kwh=9000, kw=80)
    key = f"{file_of(desk, shop).meters[0].id}/2026-02-01"
    correct(desk, mistake(desk, shop, {"kind": "read", "read": key, f"{key}/kw": "90", "reason": "Slip"}))
    office, file = open_file(desk, shop)
    papers.kept_document(desk, 1)
    pdfs.issued_document(desk, file.headers[-1].id - 1, copy=True)
    equipment = read_equipment(
        Reader({field.key: field.default for part in sections({}) for field in part.fields} | SOLAR)
    )
    appraisal = appraise(account_subject(office, file.first), equipment, shipped_sunshine())
    papers.document_of(desk, [appraisal_paper(appraisal, prospect) for prospect in appraisal.prospects])
    assert len(proof.pages) > 5
    assert (proof.overflows(), proof.english(office.utility.name)) == ([], [])


def test_the_letters_about_money_and_water_are_all_spanish_and_fit(desk, proof):
    clock.go_to("2026-02-02")
    homes.take_in_text(desk, TOWN_RATES)
    home = homes.open_home(desk, services=("W-1",), language="es")
    bill_month(desk, home, "2026-01", kwh=1500, gallons=30000)
    for cause, form in (
        (UsageCause.LEAK, {"period": "water@2026-01-01", volume_key("water", "2026-01-01"): "1500"}),
        (UsageCause.METER_TEST, {"meter": "1", "accuracy": "108", "tested": "2026-02-01"}),
    ):
        correct(desk, read_adjustment(*open_file(desk, home), cause, form | {"reason": "Asked"}))
    slips.slip_of(receipts.receipt_paper(desk, (paid := pay(desk, home, "50", "check")).id, copy=True))
    reverse(desk, home, paid.id)
    clock.go_to("2026-03-20")
    (notice,) = send_notices(desk, [home]).notices
    assert notice.paper.panels[0].rows[0][0] == "Bill 0000003, January 2026", "The first two were canceled"
    make_plan(desk, home, "153.40", 3, "2026-04-20")
    last = write_reference(desk, WriteReference(home, "Example Household")).paper_id
    kept = [papers.kept_document(desk, paper_id) for paper_id in range(1, last + 1)]
    papers.document_of(desk, [quote_paper(*open_file(desk, home), BudgetPlan(BudgetMethod.ROLLING))])
    authorization_document(desk, home)
    pdfs.issued_document(desk, file_of(desk, home).headers[-1].id, copy=False)
    assert (len(kept), proof.overflows(), proof.english(desk.utility().name, "5/8 in")) == (6, [], [])


def test_a_schedule_that_cannot_be_priced_is_explained_in_spanish(demo):
    office, file = open_file(demo, account_of(demo, "blackjack"))
    compared = comparison.compare(account_subject(office, file.first))
    (unpriced,) = (option.outcome.unpriced for option in compared.options if option.outcome.unpriced)
    assert ("Enter the" in unpriced, language_of("es").word(unpriced)[:18]) == (True, "Nuestros registros")


def test_an_issued_bill_keeps_its_spanish_when_a_translation_changes_and_reads_in_english_too(desk):
    account = open_account(desk, language="es")
    bill_month(desk, account, "2026-01", kwh=9000, kw=80)
    first = file_of(desk, account).headers[0].id
    before = pdfs.issued_document(desk, first, copy=False)
    assert all(said in text_of(before) for said in ("Cargo por cliente", "Sus cargos", "enero de 2026", "[GS-M: "))
    assert "Customer charge" in text_of(pdfs.in_english(desk, before))

    heading = 'msgid ""\nmsgstr ""\n"Plural-Forms: nplurals=2; plural=(n != 1);\\n"\n\n'
    add_catalog("es.po", heading + 'msgid "Your charges"\nmsgstr "Sus cobros"\n')
    translate_term(desk, TranslateTerm("es", "Customer charge", "Cargo fijo"))
    bill_month(desk, account, "2026-02", kwh=9000, kw=80)
    second = text_of(pdfs.issued_document(desk, file_of(desk, account).headers[-1].id, copy=False))
    assert ("Cargo fijo" in second, "Sus cobros" in second, "Cargo por energía" in second) == (True, True, True)
    assert pdfs.issued_document(desk, first, copy=False).pdf == before.pdf
    assert is_sound(desk)


def test_an_english_bill_stores_no_translation(desk):
    bill_month(desk, account := open_account(desk), "2026-01", kwh=9000, kw=80)
    document = pdfs.issued_document(desk, bill_id := file_of(desk, account).headers[0].id, copy=False)
    assert (pdfs.issued_page(desk, bill_id).translation, document.translated) == (None, ())


def test_a_notice_says_what_each_amount_is_for_and_its_stub_scans(desk):
    bill_month(desk, account := open_account(desk, name="{pay_by} <b>&"), "2026-01", kwh=9000, kw=80)
    pay(desk, account, "100")
    office, file = open_file(desk, account)
    notice = past_due_notice(replace(office, today=date(2027, 6, 1)), file, file.balance, date(2027, 6, 11))
    text = text_of(papers.document_of(desk, [notice]))
    assert "Bill 0000001, January 2026 (part of $" in text
    assert grouped(scan_line(file.account.number, file.balance)) in text
    assert "Due Jun 11, 2027" in text
    assert "{pay_by} <b>&" in text
