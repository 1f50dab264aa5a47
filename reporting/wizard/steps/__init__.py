"""The reporter's pages: one module for each step, and for each kind of row that the steps share."""
