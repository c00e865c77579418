"""The one way in for every file: text, TOML, and tables from CSV or a workbook."""
