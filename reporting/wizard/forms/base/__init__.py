"""What the wizard's forms are built on: a form of a draft, one made from a declaration, and one of a row."""
