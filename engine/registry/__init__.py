"""The records with which a method, rule, cut family or solver describes itself."""
