"""What an office keeps beside its accounts: settings, staff, taxes, orders, contacts and bank details."""
