"""The promises in docs/, as rules over a record. None knows how the product keeps them."""
