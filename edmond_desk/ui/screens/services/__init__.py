"""An account's schedule, meters and purchase agreement."""
