"""Each kind of service has a fund. This is how every entry is shared among them."""
