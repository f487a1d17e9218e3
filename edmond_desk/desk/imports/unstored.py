"""What an import has planned and not yet stored, which its later rows and its rebills must still see."""

from collections import defaultdict

from msgspec.structs import replace

from edmond_desk.desk.core.account_file import AccountFile
from edmond_desk.desk.core.service_file import ReadKey, ServiceFile
from edmond_desk.ledger.issued import OldBill
from edmond_desk.values.accounts import Read


class Unstored:
    def __init__(self) -> None:
        self.reads: defaultdict[int, dict[ReadKey, Read]] = defaultdict(dict)
        self.registers: defaultdict[int, list[str]] = defaultdict(list)
        """These two are by meter, which several tenants may share."""
        self.old_bills: dict[tuple[int, str], list[OldBill]] = {}
        """A service's whole history, by account and service. Only an account that has bills needs it."""
        self.meters: dict[str, str] = {}
        """The number of each new meter, with its account's."""

    def update(self, other: "Unstored") -> None:
        """With those of other premises."""
        self.reads |= other.reads
        self.registers |= other.registers
        self.old_bills |= other.old_bills

    def lay_over(self, file: AccountFile) -> None:
        for service in file.services:
            service.old_bills = self.old_bills.get((file.account.id, service.key), service.old_bills)
            self.lay_over_meters(service)

    def lay_over_meters(self, file: ServiceFile) -> None:
        for place, meter in enumerate(file.meters):
            if added := [name for name in self.registers.get(meter.id, ()) if name not in meter.registers]:
                file.meters[place] = replace(meter, registers=(*meter.registers, *added))
            if reads := self.reads.get(meter.id):
                file.reads = dict(sorted((file.reads | reads).items(), key=lambda item: item[1].day))
