"""The wizard's forms. Most are made from the declarations in `estimation`."""
