"""The means of reporting: workbooks, pages, figures and terminal text."""
