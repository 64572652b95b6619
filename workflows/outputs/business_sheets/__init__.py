"""The workbook's live sheets. Their formulas repeat `CashFlow`, which gives the values that are stored with them.

In a formula, {name} is a named cell or the same year's cell of a column. {name_all} is that column in all years, and
{name_before} its cell of the year before.
"""
