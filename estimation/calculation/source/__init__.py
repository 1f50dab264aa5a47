"""The rules by which one source's figures combine. `emissions.emissions_of` applies them in order."""
