"""What every use case needs: the open database, forms, and the records of an account."""
