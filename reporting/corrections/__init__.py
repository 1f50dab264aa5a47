"""After an upgrade that corrects the method: which submissions would now have other figures."""
