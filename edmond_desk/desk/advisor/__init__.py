"""Whether another rate would be cheaper: for an account, a walk-in, a case or the whole book."""
