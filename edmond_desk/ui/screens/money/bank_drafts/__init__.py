"""Bank drafts: an enrollment, the file for the bank, its returns, and the passphrase."""
