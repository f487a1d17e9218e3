"""From records to a priced bill and its page. Nothing here is stored."""
