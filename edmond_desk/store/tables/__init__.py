"""The schema as it is now. The migrations build it, and a test holds the two together."""

from edmond_desk.store.tables.accounts import *
from edmond_desk.store.tables.advisor import *
from edmond_desk.store.tables.audit import *
from edmond_desk.store.tables.bank_drafts import *
from edmond_desk.store.tables.bills import *
from edmond_desk.store.tables.cashiering import *
from edmond_desk.store.tables.columns import *
from edmond_desk.store.tables.controls import *
from edmond_desk.store.tables.imports import *
from edmond_desk.store.tables.layouts import *
from edmond_desk.store.tables.ledger import *
from edmond_desk.store.tables.mail import *
from edmond_desk.store.tables.meters import *
from edmond_desk.store.tables.office import *
from edmond_desk.store.tables.orders import *
from edmond_desk.store.tables.policies import *
from edmond_desk.store.tables.rates import *
from edmond_desk.store.tables.search import *
from edmond_desk.store.tables.services import *
from edmond_desk.store.tables.treasury import *
from edmond_desk.store.tables.usage_adjustments import *
