"""The reporter's pages: a module for each step, and for each kind of row that the steps share."""
