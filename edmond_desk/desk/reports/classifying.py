"""The revenue class under which a bill is reported."""

from edmond_desk.desk.core.office import Office
from edmond_desk.rating.inputs import BillInputs
from edmond_desk.store.backends.database import Db
from edmond_desk.store.treasury import sales

UNCLASSED = "Warning: Some services have no revenue class. Give their schedules one under Revenue Classes."


class Classifier:
    """A bill keeps the class that it was issued in. One that had none takes the class that its service has now."""

    def __init__(self, db: Db, office: Office) -> None:
        self.premises, self._chosen, self._office = sales.premises(db), sales.chosen_classes(db), office
        self._places = {key: place for place, key in enumerate(office.classes)}

    def class_of(self, account_id: int, inputs: BillInputs) -> str:
        chosen = inputs.revenue_class or self._chosen.get((account_id, inputs.service), "")
        return self._office.class_of(inputs.schedule, self.premises[account_id], chosen)

    def order(self, key: str) -> int:
        return self._places.get(key, len(self._places))
