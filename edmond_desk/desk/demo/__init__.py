"""A made-up utility, billed by the real calculator. The same seed and month give the same one."""
