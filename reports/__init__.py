"""Tables in; workbooks, figures and terminal text out. Imports no other package of hullcal."""
