"""Which column holds what, for each kind of table.

A column is taken only on good evidence. Where two are as likely as each other, neither is, and so the page asks. Each
module has `guess`, which gives the page's first answers, and `AGAINST`, the words that show a column to be something
other than what is being added up.
"""
