"""Service orders: opening, listing and completing them; booked moves; cutoffs and the weather hold."""
