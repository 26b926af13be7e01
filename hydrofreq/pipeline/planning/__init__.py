"""Work out, without touching a result, which tasks an edition needs and which are done."""
