"""Safety data sheets, read from their PDFs. A value that is in doubt is left blank.

from estimation.readers.sds.reader import page_picture, read_sheet

sheet = read_sheet(content, "thinner.pdf")  # Or a Refusal, if it is scanned, locked, damaged or no such sheet.
for ingredient in sheet.ingredients:
    print(ingredient.name, ingredient.cas, ingredient.share)
png = page_picture(content, "thinner.pdf", sheet.composition_page or 1)
"""
