"""What an account is served on: its schedule, meters and purchase agreement."""
