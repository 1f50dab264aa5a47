"""What an ingredient is to the NPI, from its name and CAS number. Absence from the tables never means "nothing".

match = Matcher(library).match("Zinc oxide", "1314-13-2")
match.certainty, match.suggested.label  # Certainty.SUGGESTED, "Zinc and compounds (ZnO: 80.34% Zn)"
rows, remarks = contents_of([Listed(match, match.suggested, "60-80 %")], "Primer", library)
"""

from estimation.readers.ingredients.contents import ListedIngredient, contents_of
from estimation.readers.ingredients.matching import Matcher
from estimation.readers.ingredients.meanings import Certainty, Match, Meaning

__all__ = ["Certainty", "ListedIngredient", "Match", "Matcher", "Meaning", "contents_of"]
