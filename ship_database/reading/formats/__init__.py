"""One module for each kind of workbook. Each gives the cells of the visible sheets, and nothing of their meaning."""
