"""What a technique is given: the period, fuels, materials and bills, and how their fields are declared."""
